"""The front page's figures on how strongly the claims were tested."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from statistics import median

from verify.core.wording import counted
from verify.reports.marks import TRUE
from verify.reports.stored import (
    Record,
    grouped,
)
from verify.reports.text import shorten

_KINDS = {
    "symbolic": "an identity reduced to zero, in general or on stated cases",
    "exact": "equal as rationals to an exhaustive enumeration",
    "numeric": "holds to stated digits, or converges at a stated rate",
    "statistical": "a sample agrees, as closely as its card says",
}
_LAW, _MEAN = "gap between distribution functions", "relative error of a mean"
_OTHER = "errors on other scales"
_PERCENT = re.compile(r"[-+−]?(\d+(?:\.\d+)?) ?%")
_SMALL_MOVES = (1, 10)


def strength_of(report: Record, claims: Sequence[Record]) -> Record | None:
    """Every agreeing sample counts, also on a card whose finding is not that it holds."""
    true = [claim for claim in claims if claim["mark"] in TRUE]
    if not true:
        return None
    tests = [
        item | {"claim": claim}
        for claim in claims
        for item in claim["evidence"]
        if claim["standing"] == item["verdict"] == "agrees" and item["kind"] == "statistical"
    ]
    sized = [test for test in tests if isinstance(test.get("resolution"), int | float)]
    # Errors of different kinds do not compare, so each kind has its own worst.
    scales = grouped(sized, _scale)
    sentences = []
    if unsized := len(tests) - len(sized):
        sentences.append(f"No resolution is stated for {unsized:,} of {len(tests):,} samples.")
    if tests:
        sentences.append(_controls(tests))
    if report.get("statistical_tests") and report.get("error_budget"):
        sentences.append(
            f"The false-alarm budget is {report['error_budget']:g} for the whole run of"
            f" {counted(report['statistical_tests'], 'statistical test')}."
        )
    return {
        "kinds": [(kind, sum(kind in c["kinds"] for c in true), x) for kind, x in _KINDS.items()],
        "resolutions": [_row(x, scales[x]) for x in (_LAW, _MEAN, _OTHER) if x in scales],
        "sentences": sentences,
    }


def _row(scale: str, tests: Sequence[Record]) -> Record:
    worst = max(tests, key=lambda test: test["resolution"])
    row = {"samples": len(tests), "worst": worst["resolution"], "claim": worst["claim"]}
    if scale == _OTHER:
        subject = shorten(worst["summary"].partition(": ")[0], 200)
        return row | {"scale": f"{scale}; the worst is “{subject}”", "median": "–"}
    return row | {"scale": scale, "median": median(test["resolution"] for test in tests)}


def _scale(item: Record) -> str:
    if "mean" in item:
        return _MEAN
    # A tally of sizes or durations says how many were censored, and is tested by mean or by law.
    return _LAW if "censored" in item or "distribution functions" in item["summary"] else _OTHER


def _controls(tests: Sequence[Record]) -> str:
    """Agreement needs a refuted control, so what informs is how far the controls were moved."""
    controls = [t["control"] for t in tests if isinstance(t.get("control"), Mapping)]
    changes = (_PERCENT.fullmatch(str(control.get("change"))) for control in controls)
    moves = [float(found[1]) for found in changes if found]
    largest = max(moves, default=0)
    bounds = [*(bound for bound in _SMALL_MOVES if bound < largest), largest]
    bands = Counter(next(bound for bound in bounds if move <= bound) for move in sorted(moves))
    parts = [f"{count:,} with a value moved by up to {bound:g} %" for bound, count in bands.items()]
    if others := len(controls) - len(moves):
        parts.append(f"{others:,} with another wrong law")
    if missing := len(tests) - len(controls):
        parts.append(f"{missing:,} with no control recorded")
    return (
        "A control is a law made wrong on purpose, which the same sample must refute."
        f" Agreeing samples: {', '.join(parts)}."
    )
