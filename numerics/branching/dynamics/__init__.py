"""The dynamics alone: simulators and enumeration, with no formula."""
