"""Which paths to a limit are tried: mild and far ones, and some in every case of the formula."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain, cycle, islice
from typing import Any

from gmpy2 import mpq
from sympy import Expr, Rational

from numerics.deadline import time_limit
from numerics.errors import InputError
from numerics.model import Role
from numerics.parameters import Real
from verify.formulas.landmarks import beside, constants
from verify.formulas.limits.paths import Path, Row
from verify.formulas.limits.reading import Limit
from verify.formulas.search import Search
from verify.formulas.setting import Values
from verify.formulas.suspects import Suspects
from verify.formulas.switches import Form
from verify.formulas.ties import tie_of_variable

Branch = tuple[int | None, ...]
"""The side of each switch of the formula."""

_POINTS = (0, 1, 4, 2, 11, 40, 300, 2500)  # beyond the first
_FACTORS = (4, 3, 5, 8, 9)  # Odd ones show a formula that is wrong for odd sizes alone.
_FOR_EACH_BRANCH = 3
_MOST_FIRST_TRIES = 4
_SURVEY_SECONDS = 4
_REMOTE_POINT = 10**60
_BEYOND_REACH = (20, 28, 200, 20_000)  # powers of ten


class Choice:
    def __init__(self, search: Search, limits: Sequence[Limit]) -> None:
        self.search, self.limits, self._question = search, limits, search.question
        self._suspects = Suspects(search)
        self._switches = [s for s in self._suspects.switches if s.form is not Form.DOMAIN]
        self._tie = tie_of_variable(self._question)
        self._factors = cycle(_FACTORS[:3])
        self._branches: dict[Path, Branch] = {}
        self.is_complete = True
        """Whether every place beside a switch was looked at."""

    def paths(self, wanted: int) -> tuple[list[Path], list[Path]]:
        """Some for each branch of the formula, and about `wanted` more. Both start mildly."""
        search = self.search
        random = [search.with_random_reals(search.first.values) for _ in range(3 * wanted)]
        usual = [search.first.values, *search.simulated, *search.large]
        mixed = chain.from_iterable(zip(cycle(usual), random, cycle(search.small or usual)))
        near = beside(self._question, constants(self._question.formula))
        narrow = [search.first.values | {name: value} for name, value in near]
        bases = {self._key(x): x for x in [*mixed, *narrow, *islice(search.random(), 100)]}
        spread = list(islice(self._spread(bases.values()), wanted))
        spread += self._on_edges(spread[0]) if spread else []
        groups: dict[Branch, list[Path]] = {}
        for path in sorted([*spread, *self._beside_switches(spread)], key=self._order):
            groups.setdefault(self.branch(path), []).append(path)
        needed = [group[0] for group in groups.values()]
        further = [
            path
            for group in groups.values()
            for path in group[1 :: max(1, len(group) // _FOR_EACH_BRANCH)]
            if path not in spread
        ]
        others = [path for path in (*spread, *further) if path not in needed]
        # One path on each edge comes early, so that the time limit does not cut them all.
        edges = {edge: path for path in reversed(others) for edge in self.on_edge(path)}
        varied = self._varied(needed[0]) if needed else ()
        return needed, list(dict.fromkeys([*varied, *others[:1], *edges.values(), *others]))

    def _varied(self, path: Path) -> Iterator[Path]:
        """One real parameter or count at a time, since the truth may not reach a random draw."""
        for name, value in path.fixed.items():
            if name in self._question.counting_letters:
                yield from self._moved(path, name, value + 1)
            elif name not in self._question.wholes:
                yield from self._moved(path, name, value * Fraction(2, 3) or Fraction(1, 5))

    def _on_edges(self, path: Path) -> Iterator[Path]:
        """The same path with each real parameter at an end of its range."""
        for name in path.fixed:
            kind = self._question.ranges[name]
            for end in (kind.least, kind.most):
                if isinstance(kind, Real) and end in (0, 1):
                    yield from self._moved(path, name, Fraction(end))

    def _moved(self, path: Path, name: str, value: Any) -> Iterator[Path]:
        if moved := self._path(path.base | {name: value}, path.at):
            yield moved

    def _order(self, path: Path) -> tuple[bool, float]:
        return bool(self.on_edge(path)), self.difficulty(path)

    def _key(self, values: Values) -> str:
        sides = {name: values[name] > x for name, x in self.limits if name in values}
        return str(values | sides)

    def _spread(self, bases: Iterable[Values]) -> Iterator[Path]:
        """Every size with the first parameters that fit, and then two with each of the others."""
        fitting = filter(self._fits, bases)
        for base in islice(fitting, _MOST_FIRST_TRIES):
            if found := [path for at in self._points(base) if (path := self._path(base, at))]:
                break
        else:
            return
        found = found[:: 1 + len(found) // 12]
        yield from found
        turns = cycle(path.at for path in found)
        for base in fitting:
            for at in islice(turns, min(len(found), 2)):
                if path := self._path(base, at):
                    yield path

    def _beside_switches(self, spread: list[Path]) -> Iterator[Path]:
        if not self._switches:
            return
        with time_limit(_SURVEY_SECONDS):
            survey = self._suspects.survey()
        self.is_complete = survey.complete and not survey.unseen
        pairs: dict[str, tuple[Values, int | Expr]] = {}
        for setting, at in survey.places:
            base = setting.values
            for point in [at] if self._has_fixed_points else self._points(base)[:1]:
                pairs[f"{self._key(base)} {point}"] = base, point
        yield from filter(None, (self._path(base, at) for base, at in pairs.values()))
        # A case that begins at a size beyond every network must still count as untried.
        for path in spread:
            if path.at and self._question.variable not in path.moving and self._tie is None:
                setting = path.setting_at(path.scales()[-1]) or self.search.first
                if setting.allows(_REMOTE_POINT):
                    yield Path(self.search, self.limits, path.base, _REMOTE_POINT, path.followers)

    @property
    def _has_fixed_points(self) -> bool:
        moves = self._question.variable in [limit.name for limit in self.limits]
        return self.search.first.known.support is not None and self._tie is None and not moves

    def _points(self, base: Values) -> list[int | Expr]:
        known = self.search.first.known
        if self._tie is not None:
            return [self._tie]
        if known.support is None or not self._has_fixed_points:
            return list(range(len(known.labels or "0")))[:: 1 + len(known.labels or ()) // 12]
        first = known.support.first
        usual = [first + step for step in _POINTS]
        if not self._question.formula.domain:
            return list(usual)
        # A condition such as n < N/2 moves off with N, and only one that stays has a far side.
        staying: set[int] = set()
        for path, scales in self._grids(base, first, _FACTORS[0]):
            if len(settings := list(filter(None, map(path.setting_at, scales)))) == 2:
                staying = set.intersection(*map(self._suspects.domain_points, settings))
                break
        beyond = {3 * max(staying, default=0)} if staying else set()
        return [*usual, *sorted((staying | beyond) - set(usual))]

    def _path(self, base: Values, at: int | Expr) -> Path | None:
        """On steps at which the ties are whole numbers and the conditions hold."""
        for path, scales in self._grids(base, at, next(self._factors)):
            if all(map(path.place, scales)):
                return path
        return None

    def _fits(self, base: Values) -> bool:
        """Whether these parameters are valid on the way, whatever the size or duration."""
        grids = self._grids(base, 0, _FACTORS[0])
        return any(all(map(path.setting_at, scales)) for path, scales in grids)

    def _grids(self, base: Values, at: int | Expr, usual: int) -> Iterator[tuple[Path, list[int]]]:
        """Paths with various steps, each with two steps to try it at."""
        ties = [*self._question.ties.values(), *([at] if isinstance(at, Expr) else [])]
        start = math.lcm(*(number.q for tie in ties for number in tie.atoms(Rational)))
        is_plain = not ties and not self._question.formula.domain
        factors = [usual, *(() if is_plain else _FACTORS)]
        wholes, names = self._question.wholes, [limit.name for limit in self.limits]
        can_follow = wholes[1:] and wholes[0] in names and base[wholes[0]] < math.inf
        for followers in [(), wholes[1:]] if can_follow else [()]:
            for first, factor in dict.fromkeys((s, f) for s in (1, start) for f in factors):
                path = Path(self.search, self.limits, base, at, followers, first, factor)
                for least in (10**4, 10**8, 10**13):
                    if scales := [scale for scale in path.scales() if scale >= least][:2]:
                        yield path, scales

    def branch(self, path: Path) -> Branch:
        """Where the path ends up, however far off that is."""
        if path not in self._branches:
            sides: list[int | None] = [None] * len(self._switches)
            for power in _BEYOND_REACH[: 3 if self._question.ties else None] if sides else ():
                steps = 12 * int(power / math.log10(path.factor) / 12)
                with suppress(InputError):
                    found = self._sides(path.point(path.start * path.factor**steps))
                    sides = [a if b is None else b for a, b in zip(sides, found, strict=True)]
            self._branches[path] = tuple(sides)
        return self._branches[path]

    def past_switches(self, path: Path, rows: list[Row]) -> list[Row]:
        """The rows beyond the last switch on the way."""
        for at in reversed(range(len(rows) if self._switches else 0)):
            if self._sides(path.point(rows[at].scale)) != self.branch(path):
                return rows[at + 1 :]
        return rows

    def _sides(self, point: Values) -> Branch:
        formula = self._question.formula
        values = {s: mpq(point[s.name]) for s in formula.symbols if s.name in point}
        sides: list[int | None] = []
        for switch in self._switches:
            sides.append(None)
            with suppress(InputError), time_limit(_SURVEY_SECONDS / 20):
                side = switch.side(self._suspects.gauge.gap(switch, values))
                sides[-1] = (side > 0) - (side < 0)
        return tuple(sides)

    def difficulty(self, path: Path) -> float:
        """A scale below which the limit may not have set in, such as n² or 1/(1 − alpha)²."""
        found = [1.0 if isinstance(path.at, Expr) else float(path.at) ** 2, 1.0]
        for name, value in (path.fixed | dict(self._question.pins)).items():
            spec = self._question.declared.get(name)
            if not (spec and isinstance(value, int | Fraction)):
                continue
            if not isinstance(spec.kind, Real):
                found.append(float(value))
            elif spec.role is not Role.INERT:
                marks: list[Any] = [spec.kind.least, 1]  # near which a real one is delicate
                gap = min((abs(value - mark) for mark in marks if mark != value), default=1)
                found.append(float(max(gap, Fraction(1, 10**100))) ** -2)
        return max(found)

    def on_edge(self, path: Path) -> list[str]:
        """Conditions that would leave out the edges on which its searched couplings lie."""
        found = []
        for name, value in path.fixed.items():
            kind, role = self._question.ranges[name], self._question.declared[name].role
            is_at_an_end = isinstance(kind, Real) and value in (kind.least, kind.most)
            if is_at_an_end and role is Role.COUPLING:
                found.append(f"{name} {'>' if value == kind.least else '<'} {value}")
        return found
