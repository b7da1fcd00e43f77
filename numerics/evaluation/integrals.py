"""Integrals in balls: enclosed by Arb where the integrand is analytic, and otherwise estimated.

The estimate is the double-exponential rule of Takahasi & Mori (1974). `mpmath.quad` will not do:
its tolerance is absolute, it returns a number for an integral that diverges, and it rounds its
nodes, so that a singularity at an end costs most of the digits. The integrand must be smooth
between the cuts. Like any rule, this one can miss a narrow spike that lies elsewhere.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from flint import acb, arb, ctx
from gmpy2 import mpq

from numerics.errors import Intractable, Undefined
from numerics.evaluation.balls import Balls, Imprecise, Inexact, NotAnalytic
from numerics.linear_algebra import to_fmpq

Integrand = Callable[[mpq | Inexact], acb]
Term = Callable[[arb], arb]
End: TypeAlias = mpq | float
"""A float is infinite."""

_SAMPLES = 7
_DEEPEST = 60
_MOST_STEPS = 1000
_SPARE_DIGITS, _EXTRA_DIGITS = 10, 20
_ALWAYS_REACHED, _FURTHEST = 3, 10
_FEWEST_HALVINGS, _MOST_HALVINGS = 3, 13
_STEEPEST = 100
"""The integral of x^-0.99 from 0 is so many times the width times the last value."""
_OFF_CENTRE = 1 / 64
"""Keeps the nodes off round numbers, where an integrand may be 0/0."""


class Cut(NamedTuple):
    place: mpq | Inexact
    period: mpq | Inexact
    """With which it comes again, or 0."""

    def between(self, start: acb, stop: acb) -> list[mpq | Inexact]:
        """Its place, or about those between the ends if they are rational and not too many."""
        place, period = self
        if isinstance(place, Inexact) or isinstance(period, Inexact) or not period:
            return [place]
        ends = [(x.real - to_fmpq(place)) / to_fmpq(period) for x in (start, stop)]
        if not abs(ends[1] - ends[0]) < _MOST_STEPS:
            return [place]
        first, last = sorted(int(_exactly(x)) for x in ends)
        return [place + step * period for step in range(first, last + 1)]


def integral(
    function: Integrand,
    start: End | Inexact,
    stop: End | Inexact,
    balls: Balls,
    cuts: Sequence[Cut],
) -> acb:
    """An estimate's nodes crowd at the ends and at the `cuts`, so a peak or a kink may be there."""

    def ball(x: End | Inexact) -> acb:
        if isinstance(x, float):
            return acb(x)
        return x.ball if isinstance(x, Inexact) else balls.rational(x)

    a, b = ball(start), ball(stop)
    backward = b.real < a.real
    places, last = ([stop], start) if backward else ([start], stop)
    found = [mpq(0), *(x for cut in cuts for x in cut.between(a, b))]
    real_cuts = (x for x in found if ball(x).is_finite() and ball(x).imag.is_zero())
    for cut in sorted(real_cuts, key=lambda x: ball(x).real.mid()):
        if ball(places[-1]).real < ball(cut).real < ball(last).real:
            places.append(cut)
    if balls.encloses_integrals and a.is_finite() and b.is_finite():
        with suppress(NotAnalytic):
            if (value := _enclosed(function, a, b, balls, list(map(ball, places[1:])))).is_finite():
                return acb(value.real)
    balls.estimated = True
    at = partial(_at_node, function, ctx.prec)
    pieces = [_estimated(at, *ends, balls.digits) for ends in pairwise([*places, last])]
    return balls.total(list(map(acb, pieces))) * (-1 if backward else 1)


def _short_of(
    end: End | Inexact, other: End | Inexact, function: Callable[[mpq], arb]
) -> tuple[End, arb]:
    """A rational just inside an end, and an estimate of the integral between the two.

    That is far more than the end's own error, where the integrand is infinite at the end.
    """
    if not isinstance(end, Inexact):
        return end, arb(0)
    if not end.ball.imag.is_zero():
        raise NotAnalytic  # This integral lies inside another.
    if not end.ball.is_finite():
        raise Imprecise("an end of an integral has lost its digits")
    middle, gap = _exactly(end.ball.real), 2 * end.ball.real.rad()
    far = _exactly(other.ball.real) if isinstance(other, Inexact) else other
    step = _exactly(gap) if abs(far - middle) > 2 * _exactly(gap) else 0
    inside = middle + (step if middle < far else -step)
    return inside, _STEEPEST * gap * abs(function(inside)).upper()


def _enclosed(function: Integrand, start: acb, stop: acb, balls: Balls, cuts: list[acb]) -> acb:
    failures: list[BaseException] = []

    def at(x: acb, analytic: bool = False) -> acb:
        try:
            return acb("nan") if failures else function(balls.bind(x))
        except (Imprecise, Undefined, ZeroDivisionError):
            pass
        except BaseException as error:  # It cannot pass through Arb, and is raised after it.
            failures.append(error)
        return acb("nan")

    width = stop - start
    around = abs(width) * acb(arb(0, 1e-15), arb(0, 1e-15))
    places = [start + width * place / _SAMPLES for place in range(_SAMPLES + 1)]
    # Arb takes long to give up on a 0/0, and one is most likely at a cut.
    samples = [at(place + around) for place in places + cuts]
    found = acb("nan")
    if all(sample.is_finite() for sample in samples):
        scale = max(abs(sample * width).upper() for sample in samples)
        found = acb.integral(at, start, stop, abs_tol=scale / 2**ctx.prec, depth_limit=_DEEPEST)
    if failures:
        raise failures[0]
    return found


def _at_node(function: Integrand, bits: int, x: mpq) -> arb:
    """Near an end the integrand may cancel, so a node gets the digits that it needs."""
    value = acb("nan")
    for times in (1, 2, 4, 8):
        with ctx.workprec(bits * times + 100), suppress(Imprecise):
            value = function(x)
        if not value.imag.is_zero() and value.is_finite():
            raise NotAnalytic  # This integral lies inside another.
        if value.is_finite() and value.rel_accuracy_bits() >= bits - 20:
            break
    if not value.is_finite():
        raise Imprecise("an integrand has lost its digits")
    return value.real


def _estimated(
    function: Callable[[mpq], arb], start: End | Inexact, stop: End | Inexact, digits: int
) -> arb:
    first, before = _short_of(start, stop, function)
    last, after = _short_of(stop, start, function)
    if first == last:
        return arb(0, before + after)
    term = partial(_substituted, function, min(first, last), max(first, last))
    tolerance = arb(10) ** -max(digits - _SPARE_DIGITS, digits // 2)
    # Rounding in an integrand that cancels would keep the sums from settling.
    with ctx.workdps(digits + _EXTRA_DIGITS):
        return _rule(term, tolerance, 2 * (before + after)) * (1 if first < last else -1)


def _exactly(ball: arb) -> mpq:
    mantissa, exponent = map(int, ball.mid().man_exp())
    if abs(exponent) > 10**6:
        raise Intractable("an integral with an end that is too large or too small")
    return mantissa * mpq(2) ** exponent


def _substituted(function: Callable[[mpq], arb], start: End, stop: End, t: arb) -> arb:
    """The integrand over the whole line, where it decays doubly exponentially."""
    ratio = (2 * t.sinh() + _OFF_CENTRE).exp().mid()
    x, slope = _exactly(ratio), 2 * t.cosh() * ratio
    if isinstance(start, mpq) and isinstance(stop, mpq):
        width = stop - start
        return function(start + width * x / (1 + x)) * slope * to_fmpq(width) / (1 + ratio) ** 2
    if isinstance(start, mpq):
        return function(start + x) * slope
    return function(mpq(stop) - x) * slope


def _rule(term: Term, tolerance: arb, slack: arb) -> arb:
    """The radius includes `tolerance` times the integral of the absolute value, and `slack`."""
    step, terms = arb(0.5), [term(arb(0))]
    left, right = (_walk_out(term, side * 0.5, terms, tolerance) for side in (-1, 1))
    total, size = sum(terms) * step, sum(map(_size, terms)) * step
    for halving in range(1, _MOST_HALVINGS + 1):
        step, left, right = step / 2, 2 * left, 2 * right
        terms = [term(place * step) for place in range(1 - left, right, 2)]
        before, total = total, total / 2 + sum(terms) * step
        size = size / 2 + sum(map(_size, terms)) * step
        allowed = tolerance * size + slack
        if halving >= _FEWEST_HALVINGS and _size(total - before) <= allowed:
            return total + arb(0, allowed)
    raise Intractable("an integral that does not settle; split it where it is not smooth")


def _walk_out(term: Term, step: float, terms: list[arb], tolerance: arb) -> int:
    """Add terms until they no longer count, and return their number."""
    for place in range(1, int(_FURTHEST / abs(step)) + 1):
        terms.append(term(arb(place * step)))
        negligible = _size(terms[-1]) <= tolerance * max(map(_size, terms))
        if negligible and place * abs(step) >= _ALWAYS_REACHED:
            return place
    raise Intractable("an integral that diverges at an end, or converges too slowly there")


def _size(ball: arb) -> arb:
    return abs(ball.mid())
