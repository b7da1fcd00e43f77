"""Reading users' files: bytes (`content`), then text cells (`table`) or named arrays (`arrays`)."""
