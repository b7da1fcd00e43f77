"""A user's model simulates the same avalanches compiled as in Python, and hides no fault."""

import pickle
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import numerics
from numerics import BrokenModel, InputError, TooLarge, simulate
from numerics.programs.simulating import plain
from numerics.programs.simulating import simulator as simulators
from numerics.programs.simulating.burn_in import burn_in
from numerics.simulation.simulator import Block
from verify import user_model

FOLDER = Path(__file__).parents[2] / "examples/models"

EVERY_DRAW = """
    import math
    WEIGHTS = (0.25, 0.5, 0.25)
    def scaled(x, by=2):
        return x * by
    def start(rng, N: int, p: float):
        return rng.integers(3), (0, 0)
    def step(rng, state, p, N):
        counts = [0, 0]
        counts[rng.integers(0, 2)] += rng.binomial(N, p) + rng.binomial(3, 1 - p)
        total = sum(x for x in counts) + rng.poisson(scaled(N)) + rng.poisson()
        total += rng.geometric(p) + rng.geometric(p=0.01) + rng.negative_binomial(N, p)
        total += rng.choice(3, p=WEIGHTS) + rng.choice((2, 7)) + rng.binomial(2, p, size=3).sum()
        real = rng.uniform(1, 2) + rng.normal() + rng.exponential(2) + rng.gamma(2) + rng.random()
        real += rng.beta(1, 2) + rng.pareto(3) + rng.lognormal()
        return (total + math.floor(real)) % 4, (state[0] + 1, real)
"""

# The parameter picks a fault, which shows in one avalanche of a thousand.
TRAPS = """
    import math
    import numpy as np
    def start(rng, trap: int):
        return 1, trap if rng.random() < 0.001 else 0
    def step(rng, k, trap):
        if k == 1: return rng.binomial(5, 1.5), 0
        if k == 2: return -1, 0
        if k == 3: return 1 / 2, 0
        if k == 4: return (1, 2)[k], 0
        if k == 5: return rng.random() < math.sqrt(-k), 0
        if k == 6: return rng.poisson(-k), 0
        if k == 7: return k ** 40 % 5 + k * 2**62 % 3, 0
        if k == 8: return 16 * k ** -1, 0
        while k == 9: pass
        return 0, 0
"""


def drawn(simulator, avalanches=3000):
    return Block.joined(list(simulator.chunk(np.random.default_rng(1), avalanches)))


def assert_same_in_python(simulator, avalanches=3000):
    assert simulator.remark is None
    compiled = drawn(simulator, avalanches)
    assert not simulator.build.has_fallen_back
    simulator.build = simulators.Build(obstacle="")
    np.testing.assert_equal(tuple(drawn(simulator, avalanches)), tuple(compiled))
    return compiled


@pytest.mark.parametrize("units", [4, 500])
def test_compiled_draws_are_those_of_numpy(every_draw, units):
    assert assert_same_in_python(every_draw(N=units, p="0.4").simulator()).size.max() > 20


@pytest.fixture(scope="module")
def loaded(tmp_path_factory):
    def load(text, name):
        path = tmp_path_factory.mktemp("models") / name
        path.write_text("\n".join(line[4:] for line in text.splitlines()[1:]))
        return user_model(path)

    return load


@pytest.fixture(scope="module")
def every_draw(loaded):
    return loaded(EVERY_DRAW, "draws.py")


@pytest.fixture(scope="module")
def traps(loaded):
    return loaded(TRAPS, "traps.py")


@pytest.mark.parametrize(
    ("trap", "message"),
    [
        (1, "line 6 .*p > 1"),
        (2, "gave -1 firings"),
        (3, "not whole"),
        (4, "line 9 .*IndexError"),
        (5, "line 10 .*ValueError"),
        (6, "line 11 .*lam < 0"),
        (9, "line 14: a loop has not ended"),
    ],
)
def test_a_rare_fault_in_compiled_code_is_named(traps, trap, message):
    with pytest.raises(BrokenModel, match=f"traps.py.*{message}.*trap={trap}"):
        assert traps(trap=trap).simulator().remark is None
        simulate(traps(trap=trap), 20_000, jobs=2)


@pytest.mark.parametrize(("trap", "size"), [(7, 1 + 7**40 % 5 + 7 * 2**62 % 3), (8, 3)])
def test_integers_mean_what_they_do_in_python(traps, trap, size):
    simulator = traps(trap=trap).simulator()
    block = drawn(simulator, 5000)
    assert set(block.size) == {1, size}
    simulator.build = simulators.Build(obstacle="")
    np.testing.assert_equal(drawn(simulator, 5000).size, block.size)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("np.random.poisson(1)", "np.random.poisson brings in chance from elsewhere"),
        ("SEEN.append(1)", "SEEN changes"),
        ("while True: pass", "a loop has not ended"),
    ],
)
def test_a_rare_fault_in_python_is_named(write, monkeypatch, body, message):
    looks = []

    def clock():
        """It runs only while a thread is on the faulty line, however slow the others are."""
        places = [(x.f_code.co_name, x.f_lineno) for x in sys._current_frames().values()]
        looks.append(("step", 7) in places)
        return sum(looks) / 100

    monkeypatch.setattr(plain, "time", SimpleNamespace(process_time=clock))
    monkeypatch.setattr(plain, "SECONDS_A_GENERATION", 0.2)
    text = f"""
        import numpy as np
        SEEN = []
        def start(rng):
            return 1, 0
        def step(rng, state):
            if rng.hypergeometric(1, 999, 1):
                {body}
            return 0, 0
    """
    notices = []
    with pytest.raises(BrokenModel, match=f"mine.py, line 7.*{message}"):
        simulate(user_model(write(text))(), 20_000, notice=notices.append)
    assert all("line 6: rng.hypergeometric is not compiled" in notice for notice in notices)
    assert notices or "np.random" in body  # That one is seen before any run.


def test_a_loop_is_broken_into_once(monkeypatch):
    """The watcher looks many times while the thread sleeps, and sees no new CPU time."""
    monkeypatch.setattr(plain, "SECONDS_A_GENERATION", 0.1)
    with plain._watched(lambda: 0):
        with pytest.raises(plain._Stuck):
            while True:
                pass
        time.sleep(0.1)


def test_a_sandpile_is_compiled_and_stationary_from_the_first_avalanche():
    pile = user_model(FOLDER / "sandpile.py")(L=3)
    simulator = pile.simulator(4)
    assert not simulator.independent
    capped = assert_same_in_python(simulator)
    whole = drawn(pile.simulator())
    np.testing.assert_equal(capped.size, np.minimum(whole.size, 4))
    np.testing.assert_equal(capped.censored, whole.size >= 4)
    # From the full grid of `rest`, no first avalanche would have the size 0.
    simulator = pile.simulator()
    runs = (simulator.chunk(np.random.default_rng(seed), 1) for seed in range(400))
    zeros = np.mean([Block.joined(list(run)).size[0] == 0 for run in runs])
    assert zeros == pytest.approx(533 / 784, abs=5 * np.sqrt(0.25 / 400))


@pytest.mark.parametrize("full", [10, 50_000, None])
def test_the_burn_in_outlasts_a_state_that_fills_up_in_silence(full):
    level = 0

    def run(avalanches):
        nonlocal level
        level = min(level + avalanches, full or 10**9)
        return 0.0, (level, 0)

    if full:
        assert burn_in(run, (0, 0)) >= 3 * full
    else:
        with pytest.raises(TooLarge, match="still drift"):
            burn_in(run, (0, 0))


@pytest.mark.usefixtures("uncompiled")
def test_an_endless_avalanche_is_censored_unless_its_state_is_needed(monkeypatch):
    def step(rng, state):
        return 1, 0

    assert simulate(user_model(lambda rng: (1, 0), step)(), 100, cap=9).censored == 100
    monkeypatch.setattr(simulators, "MOST_GENERATIONS_PAST_CAP", 100)
    with pytest.raises(TooLarge, match="has not ended"):
        simulate(user_model(step, step, lambda: 0)(), 100, cap=9)


@pytest.fixture(scope="module")
def epidemic():
    return user_model(FOLDER / "reed_frost.py")(N=20, p="0.06")


def test_generations_add_up_to_the_same_avalanches(epidemic):
    block = drawn(epidemic.simulator(generations=20))
    np.testing.assert_equal(tuple(block), tuple(drawn(epidemic.simulator())))
    np.testing.assert_equal(block.generations.sum(axis=1), block.size)
    np.testing.assert_equal((block.generations > 0).sum(axis=1), block.duration)


def test_counts_fit_the_exact_mean_on_any_number_of_threads(epidemic):
    one, three = (simulate(epidemic, 10**5, jobs=jobs).size.counts for jobs in (1, 3))
    assert one == three
    mean, variance = (float(numerics.value(epidemic, x)) for x in ("E[S]", "Var[S]"))
    found = np.average(list(one), weights=list(one.values()))
    assert found == pytest.approx(mean, abs=5 * np.sqrt(variance / 10**5))


def test_a_worker_needs_no_file(write):
    path = write((FOLDER / "reed_frost.py").read_text())
    simulator = user_model(path)(N=20, p="0.06").simulator()
    Path(path).unlink()
    code = """import pickle, sys, numpy
simulator = pickle.load(sys.stdin.buffer)
print(sum(block.size.sum() for block in simulator.chunk(numpy.random.default_rng(1), 3000)))"""
    sent = pickle.dumps(simulator)
    root = FOLDER.parents[1]
    done = subprocess.run([sys.executable, "-c", code], input=sent, capture_output=True, cwd=root)
    assert int(done.stdout) == drawn(simulator).size.sum(), done.stderr


@pytest.mark.usefixtures("uncompiled")
def test_a_checkpoint_notices_a_change_that_no_chunk_has_shown(write, monkeypatch, tmp_path):
    monkeypatch.setattr("numerics.simulation.checkpoints.SECONDS_BETWEEN", 0)
    text = """
        RARE = {}
        def extra(rng):
            return int(rng.random() < RARE)
        def start(rng):
            return 1 + rng.integers(3) + extra(rng), 0
        def step(rng, state):
            return 0, 0
    """

    def run(rare, **options):
        model = user_model(write(text.format(rare)))()
        return simulate(model, 5000, jobs=1, checkpoints=tmp_path, **options).size.counts

    def interrupt(count):
        raise KeyboardInterrupt

    whole = run("1e-9")
    with pytest.raises(KeyboardInterrupt):
        run("1e-9", progress=interrupt)
    with pytest.raises(InputError, match=r"another run.*code"):
        run("2e-9", resume=True)
    notices = []
    assert run("1e-9  # a comment", resume=True, notice=notices.append) == whole
    assert any("Going on" in notice for notice in notices)


def test_code_that_numba_reads_otherwise_runs_as_python(loaded):
    text = """
    def start(rng):
        hits = rng.random(2) < 0.5
        return hits[0] + hits[1], 0
    def step(rng, state):
        return 0, 0
    """
    simulator = loaded(text, "either.py")().simulator()
    assert "other avalanches from the same random numbers" in simulator.remark
    assert drawn(simulator, 100).size.max() == 1


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("return K + sum([K for K in range(2)]), 0", "uses K for two things"),
        ("return step(rng, 0) if state else (0, 0)", "calls itself"),
        ("return len(list(map(start, []))), 0", "the function start is used as a value"),
        ("return rng.choice(2, 2).sum(), 0", "compiled only for one item"),
    ],
)
def test_what_is_not_compiled_is_named(write, body, reason):
    text = f"K = 0\ndef start(rng): return 1, 0\ndef step(rng, state): {body}"
    assert reason in user_model(write(text))().simulator().remark
