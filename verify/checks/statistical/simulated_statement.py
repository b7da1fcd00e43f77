"""A statement of a model against its simulator."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from numerics.errors import Impossible, Infinite
from numerics.evaluation.prediction import NUMBER, Prediction
from numerics.model import Model
from verify.checks.cases import Trial
from verify.checks.statistical.judge import Unusable, judge
from verify.checks.statistical.points import Point
from verify.checks.statistical.statements import simulated_statement
from verify.checks.subject import Case, OfSubject
from verify.core.claim import Context, Profile
from verify.core.evidence import Evidence
from verify.statistics.proportions import Floats


@dataclass(frozen=True)
class SimulatedStatement(OfSubject):
    """One test for each trial, over all of the subject's extras and the points `at`.

    The subject's quantity is a statement, or a name that `states` one.
    """

    at: Sequence[int] | Callable[[Model], Sequence[int]] = NUMBER
    """The values of the letter that ranges over points, if there is one."""
    trials: Sequence[Trial] | None = None
    """By default the subject's. The control is always the nearest that the sample refutes."""

    def statistical_tests(self, profile: Profile) -> int:
        return len(self._trials(profile))

    def compares(self, profile: Profile) -> bool:
        return self.statistical_tests(profile) > 0

    def run(self, context: Context) -> Iterator[Evidence]:
        statement = self.subject.asked.stated
        assert statement, f"{self.subject.quantity} states nothing"
        for trial in self._trials(context.profile):
            model = trial.model
            at = self.at(model) if callable(self.at) else self.at
            points: list[Point] = []
            claimed: list[float] = []
            try:
                for extras in self.subject.extras(model):
                    given = {**model.resolved(), **extras}
                    free = [letter for letter in statement.letters if letter not in given]
                    prediction = self.subject.predict(Case(model, extras))
                    claimed += list(values_at(prediction, at if free else NUMBER))
                    points += [{**extras, free[0]: x} for x in at] if free else [extras]
            except Infinite as reason:
                yield judge(Unusable(f"No sample of {model}", context.level, str(reason)), None, ())
                continue
            size = trial.avalanches, trial.cap
            yield simulated_statement(context, model, statement, points, *size).judged(claimed)

    def _trials(self, profile: Profile) -> Sequence[Trial]:
        return self.subject.cases(profile).trials if self.trials is None else self.trials


def values_at(prediction: Prediction, points: Sequence[int]) -> Floats:
    """As floats, with NaN where a condition has probability zero."""
    at = np.asarray(points, np.int64)
    values, possible = np.full(len(at), np.nan), np.ones(len(at), bool)
    while possible.any():
        try:
            values[possible] = prediction.logs(at[possible]).values
        except Impossible as error:
            if not (found := possible & np.isin(at, list(error.points))).any():
                raise
            possible &= ~found
        else:
            break
    return values
