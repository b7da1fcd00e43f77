"""Integrate-and-fire networks (Schünemann, Ernst & Kesseböhmer 2022)."""

from numerics.family import Family

FAMILY = Family(
    "ehe",
    models="numerics.ehe.models:MODELS",
    quantities="numerics.ehe.theory.quantities:QUANTITIES",
    simulator="numerics.ehe.dynamics.simulator:simulator_for",
    truth="numerics.ehe.dynamics.enumeration:enumerated",
    courses="numerics.ehe.dynamics.enumeration:chain_of",
    moments="numerics.ehe.theory.moments:sources_of",
    cases="verify.claims.ehe.cases:CASES",
    claims="verify.claims.ehe",
    network_claims="verify.claims.ehe.on_network:claims_for_network",
    place=1,
)
