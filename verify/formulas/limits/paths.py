"""One way to a limit: what stays fixed, what moves, and both sides at each step."""

import gc
import math
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import count, takewhile
from typing import Any, NamedTuple

from mpmath.libmp import to_rational
from sympy import Expr, Integral, oo

from derivations.record import Formula
from numerics.deadline import OutOfTime, time_limit
from numerics.errors import InputError, TooLarge
from numerics.evaluation.prediction import Prediction, to_mpf
from numerics.evaluation.records import value_of
from numerics.parameters import Whole
from verify.formulas.landmarks import parts_of
from verify.formulas.limits.reading import Limit
from verify.formulas.limits.trend import CONTEXT
from verify.formulas.search import Search
from verify.formulas.setting import Setting, Values
from verify.formulas.values import WORK

DIGITS = 50
FURTHEST = 3 * 10**14
_GRACE = 1.0  # seconds, for a step that has begun
_NEIGHBOURS = 60
_FAR_POINT = 10**12
_FAR_REAL = 10**45
_TIE_DIGITS = 250


class Row(NamedTuple):
    scale: int
    setting: Setting
    at: int
    claimed: Any
    actual: Any
    noise: Any
    """A bound on the relative error of their ratio."""

    @property
    def differs(self) -> bool:
        return bool(abs(self.claimed - self.actual) > 1000 * self.noise * abs(self.actual))


@dataclass(eq=False)
class Path:
    """The last limit's letter is `start`·`factor`^step, or the inverse of that from its target."""

    search: Search
    limits: Sequence[Limit]
    base: Values
    at: int | Expr
    """The size or duration, or what it is tied to. Its own limit overrides it."""
    followers: Sequence[str] = ()
    """Whole parameters that keep their distance from the network's size, as M must."""
    start: int = 1
    factor: int = 4
    obstacle: InputError | None = None
    """Why the formula had no value at the last step tried, if it had none."""
    _rows: dict[int, Row | None] = field(default_factory=dict)
    _out_of_reach: float = math.inf
    _floats_from: float = math.inf
    _float_costs: dict[int, float] = field(default_factory=dict)

    def scales(self, factor: int | None = None) -> list[int]:
        rising = (self.start * (factor or self.factor) ** step for step in count(1))
        return list(takewhile(lambda scale: scale <= FURTHEST, rising))

    @cached_property
    def moving(self) -> set[str]:
        question = self.search.question
        names = {limit.name for limit in self.limits} | set(self.followers)
        ties = dict(question.ties)
        if isinstance(self.at, Expr):
            ties[question.variable] = self.at
        for name, tie in ties.items():
            if names & {symbol.name for symbol in question.formula.scope.free(tie)}:
                names.add(name)
        return names

    @property
    def fixed(self) -> Values:
        """The searched parameters that stay as they are."""
        return {name: value for name, value in self.base.items() if name not in self.moving}

    def point(self, scale: int, nearer: int = 1) -> Values:
        """Every letter's value, valid or not. The earlier limits stand `nearer` times less far."""
        question, values = self.search.question, dict(self.base)
        distances = [far if far == math.inf else far // nearer for far in self._earlier_limits]
        for limit, distance in zip(self.limits, [*distances, scale], strict=True):
            if limit.grows:
                values[limit.name] = distance
            else:
                side = 1 if self.base[limit.name] > limit.target else -1
                values[limit.name] = limit.target + Fraction(side, int(distance))
        for name in self.followers:
            size = question.wholes[0]
            values[name] += values[size] - self.base[size]
        values |= question.pins
        values |= {name: _tied(tie, values) for name, tie in question.ties.items()}
        at = _tied(self.at, values) if isinstance(self.at, Expr) else self.at
        return {question.variable: at} | values

    @cached_property
    def _earlier_limits(self) -> list[int | float]:
        """Each is taken as far as it can be, and far beyond the next."""
        question, found = self.search.question, list[int | float]()
        for limit in self.limits[:-1]:
            kind = question.declared[limit.name].kind if limit.name in self.base else None
            far: int | float = _FAR_POINT if limit.grows else _FAR_REAL
            if isinstance(kind, Whole):
                is_open = kind.infinite and limit.name not in question.mentioned
                far = math.inf if is_open and not self.followers else kind.most
            found.append(min([far, *(round(x ** (1 / 3)) for x in found if x < math.inf)]))
        return found

    def setting_at(self, scale: int, nearer: int = 1, infinite: bool = False) -> Setting | None:
        with suppress(InputError):
            point = self.point(scale, nearer)
            return self.search.setting({name: point[name] for name in self.base}, infinite)
        return None

    def place(
        self, scale: int, nearer: int = 1, infinite: bool = False
    ) -> tuple[Setting, int, Values] | None:
        """The setting, the size or duration, and the point, if the formula is claimed there."""
        with suppress(InputError):
            point, setting = self.point(scale, nearer), self.setting_at(scale, nearer, infinite)
            at = point[self.search.question.variable]
            if setting and at == int(at) and setting.allows(int(at)):
                first, last = setting.known.support or (at, None)
                if first <= at and (last is None or at <= last or isinstance(self.at, Expr)):
                    return setting, int(at), point
        return None

    def walk(self, scales: Sequence[int], seconds: float) -> list[Row]:
        """The last unbroken run of rows. It stops before a step that would take too long."""
        runs: list[list[Row]] = [[]]
        for row in self._steps(scales, time.process_time() + seconds):
            if row:
                runs[-1].append(row)
            elif runs[-1]:
                runs.append([])
        return next((run for run in reversed(runs) if run), [])

    def _steps(self, scales: Sequence[int], deadline: float) -> Iterator[Row | None]:
        for scale in takewhile(lambda scale: scale < self._out_of_reach, scales):
            if scale not in self._rows:
                if time.process_time() + self._next_cost(scale) > deadline:
                    return
                try:
                    with time_limit(deadline - time.process_time() + _GRACE):
                        self._rows[scale] = self._row(scale)
                except TooLarge:
                    self._out_of_reach = scale
                    return
            yield self._rows[scale]

    def jumps(self, rows: Sequence[Row], seconds: float) -> bool:
        """Whether the ratio of the two sides jumps about between the steps, as under Mod(N, 7)."""
        before, last = rows[-2:]
        if not (before.actual and last.actual and last.claimed):
            return False
        ratio = last.claimed / last.actual
        calm = 10 * abs(before.claimed / before.actual / ratio - 1) + 1000 / last.scale
        beside = [last.scale - self.start * step for step in range(_NEIGHBOURS, 0, -1)]
        steps = self._steps([x for x in beside if x > before.scale], time.process_time() + seconds)
        return any(
            abs(row.claimed / row.actual / ratio - 1) > calm + 10 * row.noise
            for row in steps
            if row and row.actual
        )

    def _next_cost(self, scale: int) -> float:
        """A float64 kernel cannot be interrupted, so its time is foretold from the last two."""
        known = sorted(pair for pair in self._float_costs.items() if pair[0] < scale)[-2:]
        if len(known) < 2:
            return 0
        (near, less), (far, more) = known
        power = max(math.log(max(more, 0.01) / max(less, 0.01)) / math.log(max(far / near, 2)), 0)
        return float(more * (scale / far) ** (1.3 * power))

    def _row(self, scale: int) -> Row | None:
        row = self._compared(scale)
        if row is None or all(far == math.inf for far in self._earlier_limits):
            return row
        # What the earlier limits have still to go counts as noise.
        other = self._compared(scale, nearer=4)
        if other is None or not (row.claimed and other.actual and row.actual):
            return None
        drift = abs(other.claimed / other.actual * row.actual / row.claimed - 1)
        return row._replace(noise=row.noise + 3 * drift)

    def _compared(self, scale: int, nearer: int = 1) -> Row | None:
        if (place := self.place(scale, nearer)) is None:
            return None
        setting, at, point = place
        try:
            actual, noise = self._truth(setting.known, at, scale)
        except TooLarge:
            raise
        except InputError:
            return None
        try:
            claimed, more = _precise(setting.claimed, at, _work_for(setting.claimed.formula))
        except InputError as error:
            self.obstacle = None if isinstance(error, OutOfTime) else error
            if isinstance(error, TooLarge):
                raise
            return None
        self.obstacle = None
        noise += more + scale * self._rounding_of_ties(setting, point)
        return Row(scale, setting, at, claimed, actual, noise)

    def _truth(self, known: Prediction, at: int, scale: int) -> tuple[Any, Any]:
        if scale < self._floats_from:
            with suppress(TooLarge):
                return _precise(known, at)
            self._floats_from = scale
        began, collections = time.process_time(), gc.get_stats()[-1]["collections"]
        sign, log, error = (float(field[0]) for field in known.logs([at]))
        if gc.get_stats()[-1]["collections"] == collections:  # which would pass for steep growth
            self._float_costs[scale] = time.process_time() - began
        if not error < 1e-3:
            raise TooLarge("the true value has too few digits here")
        return sign * CONTEXT.exp(log), CONTEXT.mpf(error)

    def _rounding_of_ties(self, setting: Setting, point: Values) -> Any:
        """The model takes a tied parameter as a fraction, which may miss its distance to 0 or 1."""
        used = setting.resolved
        shares = (
            abs(used[name] - point[name]) / min(abs(point[name]), abs(1 - point[name]))
            for name in self.search.question.ties
            if point[name] not in (0, 1, used[name])
        )
        return to_mpf(sum(shares, Fraction(0)), CONTEXT)


def _precise(prediction: Prediction, at: int, work: float = WORK / 4) -> tuple[Any, Any]:
    return CONTEXT.mpf(prediction.precise(DIGITS, [at], work)[0]), CONTEXT.mpf(10) ** -DIGITS


def _work_for(formula: Formula) -> float:
    """An integral or a series takes thousands of terms, already at the first step."""
    is_endless = any(part.has(Integral, oo) for part in parts_of(formula))
    return 10 * WORK if is_endless else WORK / 4


def _tied(tie: Expr, values: Values) -> Fraction:
    if any(values.get(symbol.name, math.inf) == math.inf for symbol in tie.free_symbols):
        raise InputError("a tie needs finite values")
    value = value_of(tie, values, _TIE_DIGITS)
    if isinstance(value, Fraction):
        return value
    if value and not abs(value.context.mag(value)) < 10**4:
        raise TooLarge("a tied value is too large or too small")
    exact = Fraction(*map(int, to_rational(value._mpf_)))
    is_whole = abs(exact - round(exact)) * 10 ** (_TIE_DIGITS - 20) < abs(exact) - 1
    return Fraction(round(exact)) if is_whole else exact
