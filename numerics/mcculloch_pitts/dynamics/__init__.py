"""The dynamics alone: enumeration and simulators, which use no formula."""
