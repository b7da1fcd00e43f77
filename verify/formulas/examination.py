"""The exact comparisons made for one question, and what they have shown."""

import math
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

from numerics.deadline import time_left
from numerics.errors import InputError, Intractable, InvalidDraw
from numerics.evaluation.prediction import Prediction
from verify.core.claim import Profile
from verify.formulas import bounds, landmarks
from verify.formulas.attained import rules_out
from verify.formulas.comparer import Comparer
from verify.formulas.points import stages
from verify.formulas.search import Search
from verify.formulas.setting import Place, Setting, Values
from verify.formulas.suspects import Suspects
from verify.formulas.truth import kept
from verify.formulas.values import Refutation

SECONDS = {"quick": 2.5, "full": 30.0}
"""CPU time for a rung. The other limits are shares of it."""
USUAL_CASE, FIRST_VALUE, DEEP_CASE = 0.006, 0.03, 0.08

_EVERY_POINT_IN_FLOATS = 20_000


def cost(setting: Setting) -> float:
    return 0 if setting.size == math.inf else setting.size


class Examination:
    """It ends at the first refutation."""

    def __init__(self, search: Search, profile: Profile) -> None:
        self.search, self.profile, self.seconds = search, profile, SECONDS[profile]
        self.suspects = Suspects(search)
        self.constants = landmarks.constants(search.question.formula)
        self.constants += sorted(bounds.numbers_in_statement(search) - {*self.constants})
        self.points = sorted({int(x) + step for x in self.constants for step in (-1, 0, 1)})
        """The sizes or durations beside the formula's constants."""
        self.refutation: Refutation | None = None
        self.obstacle: str | None = None
        """Why the formula could not be evaluated somewhere."""
        self.untested: str | None = None
        """A part that the formula treats apart, and that was not reached."""
        self.past_the_end: Place | None = None
        """Where the formula differs, but a user's model has no such size or duration."""
        self.invalid: list[Setting] = []
        """Where a model that states no DOMAIN makes an invalid draw."""
        self._comparers: dict[tuple[Setting, bool], Comparer | None] = {}
        self._undecided: dict[Setting, None] = {}
        self._simulated: list[Place] = []
        self._largest_enumerated = 4.0

    def unfelt_bound(self) -> str | None:
        """Where a bound of the statement matters that no comparison and no simulation has felt."""
        compared = (Place(x.setting, at) for x in self.results() for at in x.points)
        if place := bounds.beyond_reach(self.search, chain(self._simulated, compared)):
            where = self.search.describe(*place)
            return f"A bound on its left side matters only beyond reach, as at {where}."
        return None

    def note_simulated(self, setting: Setting, tested: Mapping[str, tuple[Any, Any]]) -> None:
        """A simulation at the setting's model agreed over these ranges of the letters."""
        for end in (0, 1):
            ends = {name: pair[end] for name, pair in tested.items()}
            own = {x: ends[x] for x in setting.case.extras if x in ends and x in setting.values}
            if moved := self.search.setting(setting.values | own):
                self._simulated.append(Place(moved, ends.get(self.search.question.variable, 0)))

    def results(self, enumerated: bool | None = None) -> list[Comparer]:
        """The cases in which the two sides were found equal, each once for each kind of truth."""
        return [
            comparer
            for (_, kind), comparer in self._comparers.items()
            if comparer and comparer.points and enumerated in (None, kind)
        ]

    @property
    def reached(self) -> list[Setting]:
        return [result.setting for result in self.results()]

    @property
    def skipped(self) -> list[Setting]:
        reached = set(self.reached)
        return [setting for setting in self._undecided if setting not in reached]

    @property
    def outlying(self) -> list[Setting]:
        """Skipped cases of a user's model with a real parameter past all those that were reached.

        Its avalanches may well change their nature there, as at a critical point.
        """
        question, reached = self.search.question, [x.values for x in self.reached]
        if not (self.search.has_users_model and reached):
            return []
        reals = [name for name in question.searched if name not in question.wholes]
        most = {name: max(values[name] for values in reached) for name in reals}
        return [x for x in self.skipped if any(x.values[name] > most[name] for name in reals)]

    @property
    def narrow(self) -> str | None:
        """A searched parameter of which one or two values were within reach, and others not."""
        reached = list(map(self.search.coordinates, self.reached))
        skipped = list(map(self.search.coordinates, self.skipped))
        for name in self.search.question.searched:
            values, others = ({x[name] for x in cases if name in x} for cases in (reached, skipped))
            if len(values) <= 2 and others - values:
                return name
        return None

    def while_time(self, candidates: Iterable[Values]) -> Iterator[Setting]:
        seen = set()
        for setting in self.search.settings(candidates, infinite=True):
            if self.refutation or time_left() < 0:
                return
            if setting not in seen:
                seen.add(setting)
                yield setting

    def affordable(self, setting: Setting) -> bool:
        """An enumerator may be slow to refuse a large network, so its sizes rise step by step."""
        return not setting.known.enumerated or cost(setting) <= 2 * self._largest_enumerated + 2

    def sweep_each(self, candidates: Iterable[Values], share: float = USUAL_CASE) -> None:
        for setting in filter(self.affordable, self.while_time(candidates)):
            self.sweep(setting, share)

    def sweep(self, setting: Setting, share: float, enumerate: bool = False) -> bool:
        """From the first value outwards for a share of the time. False if more time might help."""
        if not (comparer := self._comparer(setting, enumerate)):
            return True
        seconds, started, previous = share * self.seconds, time.process_time(), math.inf
        for points in stages(setting, {*self.points, *self.suspects.domain_points(setting)}):
            before, is_new = time.process_time(), points[-1] not in comparer.points
            # A case is not given up for want of a moment's patience with its first value.
            patience = share if comparer.points else max(share, FIRST_VALUE)
            if not self.compare(setting, comparer, points, patience) or self.refutation:
                return bool(self.refutation)
            took = time.process_time() - before
            if is_new:  # A value kept from another formula comes at once, but the next will not.
                took = max(took, comparer.truth.seconds.setdefault(points[-1], took))
            # Some laws cannot be interrupted, so a stage that would be far too long is not begun.
            expected = took * min(took / previous, 30) / 4
            if time.process_time() - started + expected > seconds:
                return False
            previous = max(took, 1e-4)
        first, last = setting.ends
        if last and len(comparer.points) < last <= _EVERY_POINT_IN_FLOATS:
            if others := setting.allowed(sorted({*range(first, last + 1)} - {*comparer.points})):
                comparer.scan_in_floats(others, seconds)
            self.note(setting, comparer)
        return True

    def at(self, setting: Setting, point: int, share: float) -> bool:
        """Whether the two sides could be compared there."""
        comparer = self._comparer(setting, False)
        return bool(comparer and self.compare(setting, comparer, [point], share))

    def compare(
        self, setting: Setting, comparer: Comparer, points: Sequence[int], share: float
    ) -> bool:
        if self.refutation:
            return False
        if not setting.model.states_support:
            points = list(filter(setting.holds, points))
        try:
            decided = comparer.compare(points, share * self.seconds)
        except Intractable as error:
            where = self.search.describe(setting)
            self.obstacle = self.obstacle or f"It cannot be evaluated at {where}: {error}."
            decided = False
        if not decided:
            self._undecided[setting] = None
        if self.note(setting, comparer):
            return decided
        return self.compare(setting, comparer, points, share)

    def note(self, setting: Setting, comparer: Comparer) -> bool:
        """False if it differs only past the model's last value, where nothing is claimed."""
        if found := comparer.mismatch:
            if rules_out(self.search.question.quantity, setting, found):
                self.past_the_end = self.past_the_end or Place(setting, found.at)
                comparer.mismatch = None
                return False
            self.refutation = Refutation(setting, found, comparer.truth.enumerated)
        elif comparer.truth.enumerated and comparer.points:
            self._largest_enumerated = max(self._largest_enumerated, cost(setting))
        return True

    def _comparer(self, setting: Setting, enumerate: bool) -> Comparer | None:
        """None if the model cannot be enumerated there."""
        key = (setting, enumerate or setting.known.enumerated)
        if key not in self._comparers:
            quantity, (model, extras) = self.search.question.quantity, setting.case
            counted = enumerate and not setting.known.enumerated
            asked = (model, quantity.build, *extras.items(), counted) if setting.portable else None

            def find() -> Prediction:
                return quantity.enumerate(model, **extras) if counted else setting.known

            try:
                model.try_out()
                self._comparers[key] = self.search.comparer(setting, kept(asked, find))
            except InputError as error:
                self._comparers[key] = None
                self.invalid += [setting] if isinstance(error, InvalidDraw) else []
        return self._comparers[key]
