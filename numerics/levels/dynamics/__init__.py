"""What the levels dynamics does, found without any formula."""
