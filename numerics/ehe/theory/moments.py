"""Which recursions give the moments of an EHE network."""

from functools import partial

from derivations.ehe.all_to_all import ABELIAN, NO_SELF
from numerics.courses.moment import Source
from numerics.courses.solver import Solver
from numerics.ehe.general import EHE
from numerics.ehe.models import EHEHomogeneous, EHEModel, EHENoSelf
from numerics.ehe.theory.abelian import Abelian, NoSelf
from numerics.ehe.theory.courses import Lumped
from numerics.model import Support
from numerics.statements.trees import Trees


def sources_of(model: EHEModel | EHE) -> list[Source]:
    recursion = Solver(partial(Lumped, model), "Eq. 19, summed generation by generation")
    if not isinstance(model, EHEHomogeneous | EHENoSelf):
        return [recursion]
    sizes = Support(1, model.N if model.alpha else 1)
    evaluator, record = (NoSelf, NO_SELF) if isinstance(model, EHENoSelf) else (Abelian, ABELIAN)
    return [Trees(evaluator(record, model.resolved(), sizes)), recursion]
