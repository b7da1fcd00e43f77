"""The dynamics and its branching process, simulated and enumerated without any formula."""
