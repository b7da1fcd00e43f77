import math
from fractions import Fraction
from fractions import Fraction as F

import numpy as np
import pytest

from numerics.errors import TooLarge, Undefined
from numerics.networks.state_chain.chain import StateChain

WEIGHTS = [[0, F(1, 2), F(1, 5)], [F(3, 10), 0, F(3, 5)], [F(2, 5), F(1, 10), 0]]
FIRST = range(1)


def additive(weights):
    return lambda on: [sum(weights[j][i] for j in on) for i in range(len(weights))]


def law(chain, *asked):
    return chain.law(*asked) if chain.exact else np.exp(chain.logs(*asked)).tolist()


@pytest.mark.parametrize("exact", [True, False])
def test_values_computed_elsewhere(exact):
    chain = StateChain(3, additive(WEIGHTS), exact)
    assert law(chain, "size", FIRST, 12)[11] == pytest.approx(0.00787237285337783, rel=1e-13)
    assert law(chain, "survival", FIRST, 12)[12] == pytest.approx(0.00870056067104595, rel=1e-13)
    assert law(chain, "duration", FIRST, 2) == pytest.approx([0.4, 0.1768], rel=1e-13)
    assert chain.number("mean-duration", FIRST) == pytest.approx(2.84558549577985, rel=1e-13)
    assert chain.distribution(FIRST, 1)[0b110] == pytest.approx(0.1)
    assert chain.number("never-ends", FIRST) == 0


@pytest.mark.parametrize("exact", [True, False])
def test_endless_avalanches(exact):
    chain = StateChain(2, additive([[F(1, 4), F(3, 4)], [F(3, 4), F(1, 4)]]), exact)
    assert chain.number("never-ends", range(2)) == F(1, 2)
    with pytest.raises(Undefined, match="never end"):
        chain.number("mean-size", range(2))
    swap = StateChain(2, additive([[0, 1], [1, 0]]), exact)
    assert (swap.number("never-ends", FIRST), law(swap, "size", FIRST, 2)) == (1, [0, 0])


def test_floats_keep_tails_and_long_means():
    chain = StateChain(1, additive([[F(1, 10)]]))
    assert chain.logs("size", FIRST, 500)[-1] == pytest.approx(math.log(9) - 500 * math.log(10))
    assert chain.logs("survival", FIRST, 500)[-1] == pytest.approx(-500 * math.log(10))
    near_one = additive(np.full((4, 4), (1 - F(1, 10**14)) / 4))
    assert StateChain(4, near_one).number("mean-size", FIRST) == pytest.approx(1e14, rel=1e-13)


def test_limits():
    with pytest.raises(TooLarge, match="14 nodes"):
        StateChain(10**6, None)
    with pytest.raises(TooLarge, match="reaches"):
        StateChain(3, additive(WEIGHTS), exact=True).law("size", FIRST, 10**6)


def test_exact_values_on_eight_nodes_match_those_in_floats():
    def chances(on):
        return [Fraction(sum((k + j) % 2 for k in on), 5) for j in range(8)]

    exact, floats, start = StateChain(8, chances, True), StateChain(8, chances), range(8)
    assert exact.number("mean-size", start) == 5  # Each firing causes 4/5 of another.
    assert float(exact.number("mean-duration", start)) == pytest.approx(
        floats.number("mean-duration", start), 1e-12
    )
    assert list(map(float, exact.law("size", start, 5))) == pytest.approx(
        law(floats, "size", start, 5), 1e-12
    )
