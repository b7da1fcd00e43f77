"""The Eurich–Herrmann–Ernst model (Schünemann, Ernst & Kesseböhmer 2022)."""
