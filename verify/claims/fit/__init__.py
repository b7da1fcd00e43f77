"""Claims about fitted power laws."""
