import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from derivations.branching import laws
from numerics.branching.models import Branching
from numerics.branching.theory.durations import Duration
from numerics.branching.theory.sizes import Size
from numerics.errors import InputError, TooLarge, Undefined
from numerics.evaluation.closed_form import ClosedForm
from numerics.predictions import law, value

POINTS = [1, 2, 3, 12, 45]


@settings(max_examples=12, deadline=None, derandomize=True, database=None)
@given(st.fractions(0, 2, max_denominator=10), st.fractions("1/20", 3, max_denominator=20))
def test_float64_is_within_its_error_bound(sigma, phi):
    for evaluator, record in ((Size, laws.SIZE), (Duration, laws.DURATION)):
        prediction = evaluator(record, {"sigma": sigma, "phi": phi})
        rough = prediction._rough_logs(np.array(POINTS))
        precise = np.array([float(x) for x in prediction.precise(17, POINTS)])
        assert (np.abs(rough.values / precise - 1) <= rough.error).all()


def test_the_fast_recursion_is_the_record():
    model = Branching("inf", "0.9", "0.3")
    (record,) = ClosedForm(laws.SIZE, model.resolved()).precise(30, [15])
    assert abs(law(model).precise(30, [15, 41])[15] / record - 1) < 1e-30


def test_without_offspring_the_duration_is_geometric_far_below_float64():
    log = law(Branching("inf", 0, "0.1"), "duration").log_pmf([5000])
    assert log == pytest.approx(4999 * math.log(-math.expm1(-0.1)) - 0.1, rel=1e-12)


def test_weak_input_approaches_borel():
    weak, none = (law(Branching("inf", "0.8", phi)).pmf(range(1, 200)) for phi in ("1e-12", 0))
    assert weak == pytest.approx(none, rel=1e-8, abs=0)


@pytest.mark.parametrize(("sigma", "ends"), [("0.5", True), ("1.5", False)])
def test_both_laws_hold_the_avalanches_that_end(sigma, ends):
    model = Branching("inf", sigma, "0.3")
    size, duration = (law(model, name).pmf(range(1, 600)).sum() for name in ("size", "duration"))
    assert size == pytest.approx(duration, rel=1e-11)
    assert (size == pytest.approx(1)) == ends


def test_strong_input_keeps_the_duration_law_accurate():
    durations = law(Branching("inf", 1, 3), "duration")
    assert durations.pmf([200]) == pytest.approx(
        float(durations.precise(12, [200])[200]), abs=0, rel=1e-9
    )


@pytest.mark.parametrize("quantity", ["mean-size", "mean-duration"])
def test_critical_means_are_infinite(quantity):
    with pytest.raises(Undefined, match="infinite"):
        value(Branching("inf"), quantity)


def test_the_exponent_has_a_domain():
    assert value(Branching("inf", phi="1/4"), "size-exponent").exact() == 1.25
    for model in (Branching("inf", phi="1/2"), Branching("inf", "0.9"), Branching(100)):
        with pytest.raises(InputError):
            value(model, "size-exponent")


def test_what_cannot_be_resolved_is_refused():
    with pytest.raises(TooLarge, match="cannot resolve"):
        law(Branching("inf", 5, 1)).pmf([5000])
