"""What the EHE dynamics does, found without any formula."""
