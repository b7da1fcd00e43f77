"""Making a counterexample as small as bisection can."""

import math

from numerics.deadline import time_left, time_limit
from verify.core.claim import Profile
from verify.formulas.examination import Examination
from verify.formulas.search import Search
from verify.formulas.setting import Setting
from verify.formulas.values import Refutation

_SHARE_A_CASE = 0.04


def smallest(search: Search, found: Refutation, profile: Profile) -> Refutation:
    """Bisect each whole parameter, and then the size or duration."""
    examination = Examination(search, profile)

    def refuted(setting: Setting | None, at: int, sweep: bool) -> Refutation | None:
        examination.refutation = None
        if setting and sweep:
            examination.sweep(setting, _SHARE_A_CASE)
        if setting and setting.holds(at):
            examination.at(setting, at, _SHARE_A_CASE)
        return examination.refutation

    with time_limit(examination.seconds):
        for name in search.wholes:
            passes = 0
            while math.inf > found.setting.values[name] > passes + 1 and time_left() > 0:
                middle = (passes + found.setting.values[name]) // 2
                values = search.with_value(found.setting.values, name, middle)
                smaller = search.setting(values, infinite=True)
                if again := refuted(smaller, found.mismatch.at, sweep=True):
                    found = again
                    if again.setting.values[name] > middle:
                        break  # The parameter changes nothing here.
                else:
                    passes = middle
        support = found.setting.known.support
        passes = support.first - 1 if support else found.mismatch.at
        while found.mismatch.at > passes + 1 and time_left() > 0:
            middle = (passes + found.mismatch.at) // 2
            examination = Examination(search, profile)
            if again := refuted(found.setting, middle, sweep=False):
                found = again
            else:
                passes = middle
    return found
