"""The branching model in the limit N → ∞."""
