"""Which recursions give the levels model's moments."""

from functools import partial

from derivations.levels.cascades import NO_INPUT
from numerics.courses.moment import Source
from numerics.courses.solver import Solver
from numerics.evaluation.quantity import from_record
from numerics.levels.models import Levels
from numerics.levels.theory.courses import Lumped
from numerics.levels.theory.joint import Joint
from numerics.levels.theory.limit.law import limit_size_law
from numerics.levels.theory.limit.moments import TwoCascades
from numerics.statements.trees import Trees


def sources_of(model: Levels) -> list[Source]:
    sources: list[Source] = []
    if not model.phi:
        law = limit_size_law(model.phi, model.input) if model.infinite else None
        sources.append(Trees(law or from_record(NO_INPUT)(model), hidden=True))
    if not model.infinite:
        return [*sources, Joint(model), Solver(partial(Lumped, model), Joint.method)]
    if model.input == "binomial" or model.phi in (0, 1):
        sources.append(TwoCascades(model.phi))
    return sources
