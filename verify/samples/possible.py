"""The test of a sample for a value or a pair that cannot occur, or hardly can."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from numerics.evaluation.quantity import LETTERS
from verify.checks.statistical.judge import Control, Measurement, judge
from verify.checks.statistical.tallies import Drawn
from verify.core.evidence import Counterexample, Evidence
from verify.core.scope import Scope
from verify.samples.exact import SECONDS, log_far_out
from verify.samples.posed import Posed
from verify.samples.question import Question

_PAIRS_LOOKED_UP = (30, 300, 3000)
_OUTLIER_SHARE = 1e-6
"""Of the level: too little to count in the error budget."""
_NEVER = "which the model cannot give."


@dataclass(frozen=True, eq=False, kw_only=True)
class _Stray(Drawn):
    """The sample holds `found`, `count` times. What is claimed is the chance of such a sample."""

    found: Mapping[str, int]
    count: int
    probability: str = "0"

    def p_value(self, claimed: float) -> float:
        return claimed

    def measure(self, claimed: float) -> Measurement:
        point = self.point | {name: str(value) for name, value in self.found.items()}
        miss = Counterexample(point, self.probability, f"{self.count:,} of {self.tally.total:,}")
        return Measurement(1.0, "nothing in it is too rare", miss)

    def refutation(self, chance: float, control: Control, why: str) -> Evidence:
        held = " with ".join(f"the {name} {value}" for name, value in self.found.items())
        at = {LETTERS[name]: value for name, value in self.found.items()}
        remark, scope = f"The sample holds {held}, {why}", Scope.spanning([self.parameters, at])
        return judge(self, chance, control, remark=remark, scope=scope)


def impossible_value(question: Question, level: float) -> Evidence | None:
    """The least value outside the support. A censored one is only a lower bound."""
    (ended, censored), (least, last) = question.tally.whole, question.support
    for (values, counts), first in ((ended, least), (censored, 0)):
        wrong = (values < first) | (values > (np.inf if last is None else last))
        if wrong.any():
            value, count = int(values[wrong][0]), int(counts[wrong][0])
            stray = _Stray(*question.drawn(level), found={question.variable: value}, count=count)
            zero = " An input that starts no avalanche is not counted as one." if value == 0 else ""
            return stray.refutation(0.0, Control(0.0, "the least value", "+1"), _NEVER + zero)
    return None


def outlier(question: Question, level: float) -> Evidence | None:
    """A value far past the exact head, such as an overflow, which no simulation could judge.

    Each value v has the share 1/((v + 1)(v + 2)) of the level. The shares add up to 1, so the
    union bound holds under any correlation, and needs the law at this one value only.
    """
    value, tally, level = question.largest, question.tally, level * _OUTLIER_SHARE
    if (log := log_far_out(question.quantity.predict(question.model), value)) is None:
        return None
    log_tries = math.log(tally.total * (value + 1) * (value + 2))
    chance, rarer = (math.exp(min(x + log_tries, 0)) for x in (log, log - 1))
    if chance >= level:
        return None
    stray = _Stray(
        *question.drawn(level),
        found={question.variable: value},
        count=tally.counts[value],
        probability=f"about 1e{log / math.log(10):.0f}",
    )
    return stray.refutation(chance, Control(rarer, "a rarer value still"), "which is far too rare.")


def impossible_pair(sizes: Question, durations: Question, level: float) -> Evidence | None:
    """Every generation has a firing. The joint law, as far as it reaches, may forbid more."""
    counts = sizes.samples.weights
    ended = (counts > 0) & ~sizes.samples.cut
    (size, at_size), (duration, at_duration) = (
        np.unique(x.samples.values[ended], return_inverse=True) for x in (sizes, durations)
    )
    keys, owner = np.unique(at_size * len(duration) + at_duration, return_inverse=True)
    size, duration = size[keys // max(len(duration), 1)], duration[keys % max(len(duration), 1)]
    wrong = (duration > size) | ((duration == 0) & (size > 0))
    law = Posed.of(sizes.model, "P(S=n_, T=t_)", {})
    for length in _PAIRS_LOOKED_UP if len(keys) else ():
        pairs = zip(size[:length].tolist(), duration[:length].tolist(), strict=True)
        points = [{"n_": n, "t_": t} for n, t in pairs]
        if wrong.any() or (chances := law.exact(points, SECONDS / 3)) is None:
            break
        wrong[:length] = chances == 0
    if not wrong.any():
        return None
    place = int(wrong.argmax())
    pair = {"size": int(size[place]), "duration": int(duration[place])}
    stray = _Stray(*sizes.drawn(level), found=pair, count=int(counts[ended][owner == place].sum()))
    return stray.refutation(0.0, Control(1.0, "a pair that can occur"), _NEVER)
