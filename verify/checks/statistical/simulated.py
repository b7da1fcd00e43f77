"""A law or a mean of a model against its simulator."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from numerics.errors import InputError
from numerics.evaluation.prediction import Prediction
from numerics.model import Model
from numerics.parameters import MAX_POINTS
from numerics.simulation.simulator import Simulator
from verify.checks.statistical.controls import Predict, coupling_of, ladder, moved
from verify.checks.statistical.judge import judge
from verify.checks.statistical.tallies import Drawn, estimate_for
from verify.checks.subject import Case, OfSubject
from verify.core.claim import Context, Profile
from verify.core.evidence import Evidence

TOLERANCE = 0.05
"""The coarsest resolution that counts as agreement, unless the user gives another."""


@dataclass(frozen=True)
class Simulated(OfSubject):
    """One test for each of the subject's trials."""

    simulator: Callable[[Any, int | None], Simulator] = lambda model, cap: model.simulator(cap)
    longest: int = MAX_POINTS
    """Values past this many are pooled, for a law that is costly to tabulate."""

    def statistical_tests(self, profile: Profile) -> int:
        return len(self.subject.cases(profile).trials)

    def compares(self, profile: Profile) -> bool:
        return self.statistical_tests(profile) > 0

    def run(self, context: Context) -> Iterator[Evidence]:
        subject, variable = self.subject, str(self.subject.asked.observable)

        def predict(model: Model) -> Prediction:
            return subject.predict(Case(model))

        for model, avalanches, parameter, change, cap in subject.cases(context.profile).trials:
            sample = context.sample(self.simulator(model, cap), avalanches, str(model))
            point = subject.point(Case(model))
            drawn = Drawn(getattr(sample, variable), variable, context.level, point)
            if change is None:
                yield judge_sample(drawn, model, predict)
                continue
            if (parameter := parameter or coupling_of(model)) is None:
                raise InputError(f"{model} has no coupling for a control to move")
            claimed = predict(model)
            estimate = estimate_for(claimed, drawn, model.support(variable).last, self.longest)
            yield judge(estimate, claimed, moved(model, predict, parameter, change))


def judge_sample(
    drawn: Drawn,
    model: Model,
    predict: Predict,
    tolerance: float = TOLERANCE,
    longest: int | None = None,
    **shown: Any,
) -> Evidence:
    """For a sample of any length: the evidence names the nearest control that it refutes."""
    claimed = predict(model)
    estimate = estimate_for(claimed, drawn, model.support(drawn.variable).last, longest)
    return judge(estimate, claimed, ladder(model, predict), tolerance=tolerance, **shown)
