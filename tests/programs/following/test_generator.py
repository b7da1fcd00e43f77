"""Each method of the following `rng`, against NumPy's own."""

from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from flint import arb
from scipy import stats

from numerics.errors import TooLarge
from numerics.precision import working
from numerics.programs.following.chain import ProgramChain
from numerics.programs.following.generator import EveryOutcome
from numerics.programs.following.laws import Laws
from numerics.programs.following.paths import Paths
from numerics.programs.program import ModelFault, OnlySimulation

DRAWS = """
rng.binomial(4, p)
rng.binomial(n=3, p=p, size=2)
rng.binomial([1, 2], [[p], [0.9]])
rng.binomial(np.int64(3), 1)
rng.binomial(np.array(3), p)
rng.binomial(2, p, size=())
rng.binomial(2, p, 0)
rng.binomial(3.7, p)
rng.integers(4)
rng.integers(-1, 3, size=(1, 2))
rng.integers(low=1, high=3, endpoint=True)
rng.integers(2, endpoint=True, size=2)
rng.integers([0, 1], [[2], [3]])
rng.integers(3, dtype=np.uint8)
rng.integers(3, dtype=int)
rng.integers(2, size=2, dtype=bool)
rng.integers(np.int64(3))
rng.integers(-1.5, 2.5)
rng.choice(3)
rng.choice(3, size=())
rng.choice([5, 7, 7])
rng.choice(range(2, 5), 2)
rng.choice(4, size=2, replace=False)
rng.choice((1, 2, 3), p=[p, 0, 1 - p])
rng.choice(3, 2, False, [0.6, p, 0.1])
rng.choice(3, size=(2, 1), p=np.array([1, 2, 3]) / 6)
rng.choice([[1, 2], [3, 4], [5, 6]])
rng.choice([[1, 2], [3, 4]], size=2, axis=1)
rng.choice([], size=0).astype(int)
rng.multinomial(3, [p, 0.5, 0.2])
rng.multinomial(2, [p, 0.1, 0.1], size=2)
rng.multinomial(n=[1, 2], pvals=[[p, 1 - p], [1, 0]])
rng.multinomial(2, np.ones(3) / 3)
rng.hypergeometric(3, 4, 5)
rng.hypergeometric(ngood=[1, 3], nbad=2, nsample=2)
rng.hypergeometric(0, 2, 0)
rng.poisson()
rng.poisson(lam=5 * p)
rng.poisson([0, p])
rng.poisson(p, 2)
rng.geometric(0.6)
rng.geometric(p=[1, 0.9])
rng.negative_binomial(2, 0.7)
rng.negative_binomial(n=1.5, p=0.8, size=1)
rng.permutation(3)
rng.permutation([[1, 2, 3], [4, 5, 6]], axis=1)
[x := [1, 2, 3], rng.shuffle(x)][0]
[x := np.eye(3, dtype=int), rng.shuffle(x)][0]
rng.random() < p
rng.random(3) >= p
rng.random(size=(2, 1)) < np.array([p, 0.8])
p > rng.uniform()
rng.uniform(-1, 2) < p
rng.uniform(low=[0, -1], high=1) < p
rng.uniform(0, 2, size=2) > 1.5
[(u := rng.random()) < p, u < 0.8, u < p, 0.5 < u <= 0.9]
1 - 2 * rng.random() < p
int(rng.uniform(-2, 2.5))
round(3 * rng.random())
math.ceil(3 * rng.random())
rng.random() - p < 0
-rng.random() < -p
max(0, 3 - rng.geometric(p))
[(k := rng.geometric(p)) <= 2, k >= 2, k == 2]
(rng.random((2, 2)) > p).sum()
(3 * rng.random(2)).astype(int)
np.searchsorted(np.cumsum([p, 0.5, 0.2]), rng.random())
rng.poisson(p, size=3).sum()
np.sum(rng.poisson([p, 1]))
sum(rng.geometric(0.7, 3))
rng.negative_binomial([1, 2], 0.8).sum()
rng.geometric([0.9, 0.95]).sum()
rng.binomial([1, 2], p).sum()
rng.binomial([1, 2], [p, 0.9]).sum()
sum(rng.binomial(1, p, (2, 2)))
np.count_nonzero(rng.binomial(2, p, 3))
(rng.random(5) < p).sum()
np.count_nonzero(rng.random(3) > np.array([p, 0.9, 2]))
sum(rng.integers(3) for k in range(5) if rng.random() < k * p)
""".strip().splitlines()

INVALID = """
rng.binomial(-1, p)
rng.binomial(2, 4 * p)
rng.binomial(2, -p)
rng.binomial([1, 2], p, size=3)
rng.binomial(2, p, size=-1)
rng.integers(0)
rng.integers(3, 2, endpoint=True)
rng.integers(300, dtype=np.uint8)
rng.choice([])
rng.choice(2, 3, replace=False)
rng.choice(2, p=[p, p])
rng.choice(3, p=[p, 1 - p])
rng.choice(3, 3, replace=False, p=[p, 0, 1 - p])
rng.multinomial(2, [0.9, p, 0])
rng.multinomial(-1, [p, 1 - p])
rng.hypergeometric(1, 1, 3)
rng.poisson(-p)
rng.geometric(0)
rng.negative_binomial(0, p)
rng.uniform(1, p) < p
rng.random(-1)
rng.rand()
""".strip().splitlines()

FLAT = "return 1, tuple((1 * np.ravel({})).tolist())"


@pytest.mark.parametrize("draw", DRAWS)
def test_the_law_is_that_of_numpy(written, draw):
    program, rng, runs = written(FLAT.format(draw)), np.random.default_rng(1), 1500
    with working(20):
        step = ProgramChain(program, {"p": Fraction(3, 10)}, 8).step(3, None)
        assert (sum(move.chance for move in step.moves) + step.lost).contains(1)
    assert step.lost < 1e-8
    law = {move.state: float(move.chance) for move in step.moves}
    seen = Counter(program.step(rng, 3, 0.3)[1] for _ in range(runs))
    assert set(seen) <= set(law)
    for state, chance in law.items():
        counts = stats.binom.cdf([seen[state] - 1, seen[state]], runs, min(chance, 1))
        assert counts[1] > 1e-7 and counts[0] < 1 - 1e-7, state


@pytest.mark.parametrize("draw", [x for x in DRAWS if x.startswith("rng") and "sum" not in x])
def test_the_type_and_shape_are_those_of_numpy(draw):
    def look(rng):
        drawn = eval(draw, {"rng": rng, "p": 0.3, "np": np})
        return type(drawn).__name__, np.shape(drawn), np.asarray(drawn).dtype

    paths = Paths(Laws(3))
    looks, _ = paths.follow(lambda: look(EveryOutcome(paths)))
    assert {x for x in looks if x[0] != "Tail"} == {look(np.random.default_rng(0))}


@pytest.mark.parametrize("draw", INVALID)
def test_invalid_arguments_raise_as_in_numpy(written, draw):
    program = written(FLAT.format(draw))
    with pytest.raises((ValueError, AttributeError)) as expected:
        program.step(np.random.default_rng(0), 3, 0.3)
    with pytest.raises(ModelFault, match=f"line 3 .*{expected.typename}"):
        ProgramChain(program, {"p": Fraction(3, 10)}, 10).step(3, None)


@pytest.mark.parametrize(
    ("draw", "law"),
    [
        ("binomial(9, p)", stats.binom(9, 0.3)),
        ("hypergeometric(5, 7, 8)", stats.hypergeom(12, 5, 8)),
        ("poisson(40 * p)", stats.poisson(12)),
        ("geometric(p)", stats.geom(0.3)),
        ("negative_binomial(4, p)", stats.nbinom(4, 0.3)),
        ("negative_binomial(p, p)", stats.nbinom(0.3, 0.3)),
    ],
)
def test_chances_and_tails_are_those_of_scipy(followed, draw, law):
    step = followed(f"return rng.{draw}, 0", digits=20)
    for firings, _, chance in step.moves:
        assert float(chance) == pytest.approx(law.pmf(firings), rel=1e-11)
    left = law.sf(max(move.firings for move in step.moves))
    assert left <= arb(step.lost).upper() < 1e-20


@pytest.mark.parametrize(
    "draw",
    [
        "rng.normal() > 0",
        "rng.exponential() < p",
        "rng.random() < rng.random()",
        "rng.random() ** 2 < p",
        "math.log(rng.random()) < -1",
        "rng.random() + rng.random() < 1",
        "rng.binomial(2, rng.random())",
        "rng.random()",
        "rng.choice(3, 2, replace=False, shuffle=False)",
    ],
)
def test_a_continuous_draw_leaves_only_simulation(followed, draw):
    with pytest.raises(OnlySimulation, match="simulation is the only evidence"):
        followed(FLAT.format(draw), digits=10)


def test_a_draw_with_too_many_outcomes_is_refused_at_once(followed):
    with pytest.raises(TooLarge, match="100,000 outcomes"):
        followed("return rng.integers(10**9), 0")
