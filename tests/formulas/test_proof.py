"""When a verdict may say `proved`, and how the prover ends."""

import os
import subprocess
import sys

import pytest
from sympy import Dummy

from derivations.branching.laws import DURATION
from derivations.ehe.all_to_all import ABELIAN_MEAN, NO_SELF_MEAN
from verify import check_formula
from verify.core.evidence import Evidence
from verify.formulas.examination import Examination
from verify.formulas.proof import attempt, proof
from verify.formulas.prover import Outcome
from verify.formulas.question import pose
from verify.formulas.search import Search

SYMBOLS = {name: Dummy(positive=True) for name in ("N", "alpha", "sigma", "phi", "")}
IN_A_SMALL_WORKER = """
import multiprocessing, resource
from test_proof import ABELIAN_MEAN, SYMBOLS, attempt

with multiprocessing.get_context("fork").Pool(1) as pool:
    pool.apply(resource.setrlimit, (resource.RLIMIT_AS, (3 << 30, 3 << 30)))
    print(pool.apply(attempt, (ABELIAN_MEAN, ABELIAN_MEAN, SYMBOLS, 60))[0])
"""


def test_the_prover_tells_its_outcomes_apart():
    assert attempt(ABELIAN_MEAN, NO_SELF_MEAN, SYMBOLS, 1e-4)[0] is Outcome.OUT_OF_TIME
    assert attempt(ABELIAN_MEAN, NO_SELF_MEAN, SYMBOLS, 60)[0] is Outcome.NOT_FOUND
    assert attempt(ABELIAN_MEAN, ABELIAN_MEAN, {}, 60) == (Outcome.CRASHED, "KeyError")
    assert attempt(ABELIAN_MEAN, ABELIAN_MEAN, SYMBOLS, 60)[0] is Outcome.PROVED


def test_two_recursions_are_not_equal_by_their_name():
    assert attempt(DURATION, DURATION, SYMBOLS, 60)[0] is Outcome.NOT_FOUND


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork and a limit on memory")
def test_a_pool_worker_with_little_memory_still_proves():
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    command = [sys.executable, "-c", IN_A_SMALL_WORKER]
    here = os.path.dirname(__file__)
    ran = subprocess.run(command, capture_output=True, text=True, env=environment, cwd=here)
    assert ran.stdout == "proved\n", ran.stderr


@pytest.mark.parametrize(
    ("model", "quantity", "formula", "proved"),
    [
        ("ehe-homogeneous", "mean-size", "1/(1 - alpha + alpha/N)", True),
        ("ehe-homogeneous", "mean-size", "Sum(((N-1) alpha/N)^k, (k, 0, oo))", True),
        ("ehe-homogeneous", "mean-size", "Integral((1 + x (N-1) alpha/N)^-2, (x, -1, 0))", False),
        ("branching", "size", "exp(-sigma - phi)", False),
    ],
)
def test_a_proof_must_cover_the_whole_question(model, quantity, formula, proved):
    options = {"N": "inf", "assume": "n == 1"} if model == "branching" else {}
    result = check_formula(model, quantity, formula, **options)
    assert (result.verdict, result.scope["proved"]) == ("agrees", proved)
    ending = "agrees, proved" if proved else "agrees, tested for N = "
    assert repr(result).splitlines()[-1].startswith(f"Verdict: {ending}")


MEAN = "N/(N - (N-1) alpha)"
LAW = "C(N,{n}) ({n} alpha/N)^({n}-1) (1 - {n} alpha/N)^(N-{n}-1) (1-alpha)/(N - (N-1) alpha)"
VANDERMONDE = "Sum(C(N,j) C(n,n-j), (j,0,n))/C(N+n,n)"
DIXON = "Sum((-1)^j C(2N,j)^3, (j,0,2N)) (-1)^N factorial(N)^3/factorial(3N)"


def proof_alone(quantity, formula):
    """What the proof rung finds before any other rung has run."""
    question = pose("ehe-homogeneous", quantity, formula, {})
    examination = Examination(Search(question), "quick")
    return list(proof(examination, 60)), examination.refutation


@pytest.mark.parametrize(
    ("quantity", "formula"),
    [
        ("mean-size", f"Sum(k {LAW.format(n='k')}, (k,1,N))"),
        ("mean-size", f"{MEAN} * {DIXON}"),
        ("size", f"{LAW.format(n='n')} * {VANDERMONDE}"),
    ],
)
def test_a_sum_is_proved_by_a_certificate(quantity, formula):
    (evidence,), refutation = proof_alone(quantity, formula)
    assert evidence.scope.proved
    assert refutation is None
    assert set(evidence.to_json()["certificate"]) == {"says", "latex"}


def test_a_formula_that_is_wrong_only_where_its_proof_stops_is_refuted():
    dip = "(N - 23)^2 - 1"
    formula = f"{MEAN} * (1 + C({dip}, 2) - C({dip}, {dip} - 2))"
    found, refutation = proof_alone("mean-size", formula)
    assert not any(isinstance(item, Evidence) for item in found)
    assert refutation.setting.values["N"] == 23
