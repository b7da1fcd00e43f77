"""Where a formula itself hints that it might change: beside its constants and its switches.

No sweep or random draw would find a formula that is wrong at n = 1234 alone.
"""

import math
from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import islice, product
from typing import Any, NamedTuple

from gmpy2 import mpq

from derivations.printing import to_text
from numerics.deadline import time_left, time_limit
from numerics.errors import InputError, TooLarge
from numerics.parameters import Whole
from verify.formulas.crossings import Crossings, Number, crossings, real_grid, whole_grid
from verify.formulas.landmarks import constants
from verify.formulas.search import Search
from verify.formulas.setting import Place, Setting, Values
from verify.formulas.switches import Form, Gauge, Switch, switches_of
from verify.formulas.values import real

MOST_SWITCHES = 100

_MOST_STARTS = 24
_LEAST_LIMIT = 64  # A range of whole numbers that ends sooner ends for the model's own reasons.
_SECONDS_A_LINE = 0.15


class _Line(NamedTuple):
    """A line through a place. Each name that changes along it is x over its divisor."""

    start: Place
    divisors: dict[str, int]
    grid: list[Number]

    def changes(self, x: Number) -> Values:
        return {name: x if by == 1 else x // by for name, by in self.divisors.items()}


@dataclass
class Survey:
    """A region is a side of one switch, or a combination of the sides of all branches."""

    places: dict[Place, frozenset[Hashable]] = field(default_factory=dict)
    """Each with the regions that it lies in."""
    unseen: dict[Switch, Any] = field(default_factory=dict)
    """Switches that seem to have this further side, though no place on it was found."""
    overstepped: dict[Switch, set[str]] = field(default_factory=dict)
    """Equations, with the whole numbers along which their sides passed without meeting."""
    approaches: list[Place] = field(default_factory=list)
    """Where a line came closest to a switch that a line along another name may cross."""
    complete: bool = True


class Suspects:
    def __init__(self, search: Search) -> None:
        formula = search.question.formula
        self._search, self._variable = search, search.question.variable
        self._wholes = {self._variable, *search.question.wholes}
        self.switches = switches_of(formula)
        self._constants = constants(formula)
        self.gauge = Gauge(formula.scope)
        self._first_steps: dict[Switch, Any] = {}

    def survey(self) -> Survey:
        """Follow every parameter from a few places, and again from each region that turns up."""
        survey = Survey(complete=len(self.switches) <= MOST_SWITCHES)
        usual = self._starts if self.switches and survey.complete else []
        urgent, usual = usual[:1], usual[1:]
        seen: set[Hashable] = set()
        for _ in range(_MOST_STARTS):
            if not (urgent or usual) or time_left() < _SECONDS_A_LINE:
                break
            start = (urgent or usual).pop(0)
            approached = len(survey.approaches)
            seen |= survey.places.setdefault(start, self.regions(start))
            for place in self._around(start, survey):
                if place not in survey.places:
                    regions = survey.places[place] = self.regions(place)
                    urgent += [] if regions <= seen else [place]
                    seen |= regions
            usual += survey.approaches[approached:]
        survey.complete &= not urgent
        survey.unseen = {s: side for s, side in survey.unseen.items() if (s, side) not in seen}
        # No line can be relied on to meet the scattered solutions of n·N = 10403.
        for switch, names in survey.overstepped.items():
            if len(names) > 1 and names >= switch.names & self._wholes:
                survey.unseen[switch] = switch.side(0)
        return survey

    def regions(self, place: Place) -> frozenset[Hashable]:
        point = _symbols_at(place)
        sides: dict[Switch, Any] = {}
        on_an_edge = False
        for switch in (s for s in self.switches if s.form is not Form.DOMAIN):
            with suppress(InputError), time_limit(_SECONDS_A_LINE):
                gap = self.gauge.gap(switch, point)
                sides[switch] = self._side(switch, gap)
                on_an_edge |= switch.form is Form.BRANCH and not (switch.is_equation or gap)
        branches = [switch for switch in self.switches if switch.form is Form.BRANCH]
        together = [tuple(map(sides.get, branches))] if sides.keys() >= set(branches) else []
        # On the edge n = 70, Min(n, 70) is still n, so an edge does not stand for its far side.
        inside = [] if on_an_edge else [("inside", each) for each in together if each]
        return frozenset([*sides.items(), *filter(None, together), *inside])

    def _side(self, switch: Switch, gap: Any) -> Any:
        side = switch.side(gap)
        if switch.form is Form.STAIRS:
            return side == self._first_steps.setdefault(switch, side), side > 0, side < 0
        return side

    def domain_points(self, setting: Setting) -> set[int]:
        """The sizes or durations at the edges of where the formula is claimed."""
        edges = [s for s in self.switches if s.form is Form.DOMAIN and self._variable in s.names]
        if not (edges and setting.known.support):
            return set()
        line = self._along_variable(Place(setting, setting.ends[0]))
        return {x for switch in edges for x in self._cross(switch, line).places}

    @cached_property
    def _starts(self) -> list[Place]:
        search = self._search
        spread = [search.first.values, *search.large[::2], *search.small[::-11]]
        starts: list[Place] = []
        for setting in islice(search.settings(spread, infinite=True), 6):
            first, last = setting.ends
            usual = [first + 2 * len(starts), last or first, first]
            inside = (x for x in [*usual, *self.domain_points(setting)] if setting.holds(x))
            starts += [Place(setting, at) for at in islice(inside, 1)]
        return starts

    def _around(self, start: Place, survey: Survey) -> Iterator[Place]:
        for line in self._lines(start):
            for switch in (s for s in self.switches if s.names & line.divisors.keys()):
                found = self._cross(switch, line)
                if switch.form is Form.BRANCH:
                    self._note_misses(switch, line, found, survey)
                if switch.form in (Form.BRANCH, Form.STAIRS) and not found.places:
                    self._look_past_the_end(switch, line, survey)
                for x in dict.fromkeys(found.places):
                    yield from self._places(line, x)

    def _lines(self, start: Place) -> Iterator[_Line]:
        if support := start.setting.known.support:
            yield self._along_variable(start)
            for size, divisor in product(self._search.sizes, (1, 2)):
                if support.last is not None:
                    yield _Line(start, {self._variable: divisor, size: 1}, self._grids[size])
        yield from (_Line(start, {name: 1}, grid) for name, grid in self._grids.items())

    def _along_variable(self, start: Place) -> _Line:
        first, last = start.setting.ends
        grid = whole_grid(first, math.inf if last is None else last, self._constants)
        return _Line(start, {self._variable: 1}, grid)

    @cached_property
    def _grids(self) -> dict[str, list[Number]]:
        grids: dict[str, list[Number]] = {}
        for name, kind in self._search.question.ranges.items():
            if isinstance(kind, Whole):
                grids[name] = whole_grid(kind.least, kind.most, self._constants)
            else:
                grids[name] = real_grid(Fraction(kind.least), kind.most, self._constants)
        return grids

    def _places(self, line: _Line, x: Number) -> Iterator[Place]:
        """The valid ones that are nearest to this point of the line."""
        start, changes = line.start, line.changes(x)
        moves_variable = self._variable not in self._search.question.declared
        at = changes.pop(self._variable, start.at) if moves_variable else start.at
        if setting := self._search.moved(start.setting.values, changes):
            first, last = setting.known.support or (at, at)
            nearest = max(first, at if last is None else min(at, last))
            points = [nearest] if setting.holds(nearest) else sorted(self.domain_points(setting))
            yield from (Place(setting, x) for x in islice(filter(setting.holds, points), 2))

    def _point(self, line: _Line, x: Number) -> dict[Any, mpq]:
        changes, point = line.changes(x), _symbols_at(line.start)
        changes |= self._search.tied(line.start.setting.values | changes)
        return {s: mpq(changes.get(s.name, value)) for s, value in point.items()}

    def _gap(self, switch: Switch, line: _Line, x: Number) -> Any:
        return self.gauge.gap(switch, self._point(line, x))

    def _cross(self, switch: Switch, line: _Line) -> Crossings:
        def gap(x: Number) -> Any:
            value = self._gap(switch, line, x)
            return value if isinstance(value, mpq) else real(value)

        with time_limit(_SECONDS_A_LINE):
            return crossings(gap, line.grid, switch.form is Form.STAIRS)

    def _note_misses(self, switch: Switch, line: _Line, found: Crossings, survey: Survey) -> None:
        if (side := self._missed_side(switch, line, found)) is not None:
            survey.unseen[switch] = side
        if len(line.divisors) > 1 or len(switch.names) < 2:
            return
        if not found.places:
            closest = (place for x in found.dips[:1] for place in self._places(line, x))
            survey.approaches += [place for place in closest if place not in survey.approaches]
        elif switch.is_equation and line.divisors.keys() <= self._wholes:
            with suppress(InputError), time_limit(_SECONDS_A_LINE):
                if all(self._gap(switch, line, x) for x in found.places):
                    survey.overstepped.setdefault(switch, set()).update(line.divisors)

    def _look_past_the_end(self, switch: Switch, line: _Line, survey: Survey) -> None:
        """A model takes sizes up to some limit only, but the formula is claimed beyond it."""
        spec = self._search.question.declared.get([*line.divisors][-1])
        if spec and isinstance(spec.kind, Whole) and _LEAST_LIMIT <= spec.kind.most < math.inf:
            with suppress(InputError), time_limit(_SECONDS_A_LINE):
                grid = whole_grid(int(spec.kind.most), math.inf, self._constants)
                sides = (self._side(switch, self._gap(switch, line, x)) for x in grid)
                last = next(sides)
                if (other := next((side for side in sides if side != last), None)) is not None:
                    survey.unseen[switch] = other

    def _missed_side(self, switch: Switch, line: _Line, found: Crossings) -> Any:
        """The side that lies at an irrational point, or beyond where the switch can be followed."""
        if len(found.reached) < 2:
            return None
        with suppress(InputError), time_limit(_SECONDS_A_LINE):
            if switch.is_equation and isinstance(found.reached[0], Fraction):
                inside = [x for x in found.places if any(self._places(line, x))]
                gaps = [self._gap(switch, line, x) for x in inside]
                if any(x > 0 for x in gaps) and any(x < 0 for x in gaps):
                    return switch.side(0)
            if found.cut_short and not found.places:
                before, last = (self._point(line, x) for x in found.reached[-2:])
                if self._ratio(switch, last) < self._ratio(switch, before):
                    return switch.side(-self.gauge.gap(switch, last))
        return None

    def _ratio(self, switch: Switch, point: dict[Any, mpq]) -> Any:
        """How many times the larger side is the smaller one."""
        sides = (self.gauge.value(side, switch, point) for side in (switch.left, switch.right))
        smaller, larger = sorted(abs(real(side)) for side in sides)
        if not smaller:
            raise TooLarge("a side that is zero is never approached in ratio")
        return larger / smaller


def _symbols_at(place: Place) -> dict[Any, mpq]:
    return place.setting.claimed.parameters | place.setting.claimed.point(place.at)


def in_words(switch: Switch) -> str:
    if switch.form is Form.STAIRS:
        return f"{to_text(switch.left)} takes a step"
    return f"{to_text(switch.left)} = {to_text(switch.right)}"
