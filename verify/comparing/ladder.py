"""The rungs that two models climb, and what each of them has to say."""

from collections.abc import Iterator

from verify.comparing.search import PairSearch
from verify.comparing.simulation import simulation
from verify.core.claim import Context
from verify.core.evidence import Evidence
from verify.formulas.examination import Examination
from verify.formulas.ladder import Ladder, agreements, doubts, refuting, remarks
from verify.formulas.rungs import climb, whole_laws
from verify.formulas.shrinking import smallest


class ModelLadder(Ladder):
    def run(self, context: Context) -> Iterator[Evidence | str]:
        search = PairSearch(self.question, context)
        examination = climb(Examination(search, context.profile))
        whole_laws(examination)
        if examination.refutation:
            first, second = (model.name for model in search.classes)
            sides = f"The claimed value is that of {first}, and the actual one of {second}."
            refutation = smallest(search, examination.refutation, context.profile)
            yield refuting(search, refutation, [], f"They differ. {sides}")
        else:
            found = [*agreements(examination), *simulation(examination, context)]
            yield from [*found, *doubts(examination, found), *remarks(examination)]
