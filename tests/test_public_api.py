"""Released names keep working, so one may be added here but never taken away."""

from importlib import import_module

import pytest

RELEASED = {
    "derivations": "Formula formulas",
    "numerics": """
        Branching EHE EHEHomogeneous EHELine EHENoSelf EHERing EHETorus EHETwoSubnets Excitable
        Levels McCullochPitts Network InputError TooLarge law per_node simulate value
    """,
    "verify": """
        Verdict assert_agrees check_file check_formula check_network check_samples fit
        read_network run
    """,
}


@pytest.mark.parametrize("package", RELEASED)
def test_the_public_names(package):
    module = import_module(package)
    assert sorted(module.__all__) == sorted(RELEASED[package].split())
    assert all(callable(getattr(module, name)) for name in module.__all__)
