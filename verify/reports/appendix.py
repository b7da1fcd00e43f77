"""A short appendix in LaTeX for each paper, or one for a user's report."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from markupsafe import Markup

from verify.reports.atoms import atoms
from verify.reports.groups import Family
from verify.reports.overview import SECTIONS
from verify.reports.papers import Paper
from verify.reports.stored import (
    Record,
    reference,
)
from verify.reports.templating import tex_environment
from verify.reports.tex import tex_maths, tex_text
from verify.reports.text import one_line, shorten, slug, tidied, unique

_MOST_DERIVATIONS = 4
_MOST_CLAIMS = 200
_LINE_SYMBOLS = 60
_BREAKS = ("=", "+", "-", r"\quad")


def appendices(values: Record) -> dict[str, str]:
    """Documents that compile on their own, by file name."""
    environment = tex_environment(values | {"headings": SECTIONS, "most_claims": _MOST_CLAIMS})
    environment.filters.update(displayed=_displayed, inline=_inline, breakable=_breakable)
    template = environment.get_template("appendix.tex.jinja")
    papers = values["papers"] or [Paper((), (), ())]
    documents = (
        template.render(
            paper=paper,
            texts=[reference(text) for text in paper.texts],
            notation=_notation(paper, values["families"]),
            derived=_headline_derivations(paper),
        )
        for paper in papers
    )
    names = (f"{name}.tex" for name in unique(map(_file_name, papers)))
    return dict(zip(names, map(tidied, documents), strict=True))


def _file_name(paper: Paper) -> str:
    if not paper.texts:
        return "appendix"
    return f"appendix-{slug(str(paper.texts[0].get('key') or paper.name))}"


def _notation(paper: Paper, families: Sequence[Family]) -> str:
    own = {claim["family"] for claim in paper.claims}
    return " ".join(f.outline.notation for f in families if f.key in own).strip()


def _headline_derivations(paper: Paper) -> Sequence[Record]:
    """Those of the main results, in turn with the corrections of the weightiest errors."""
    main = [claim for result in paper.holds for claim in result.claims]
    faults = paper.faults["error"] or paper.faults["refuted"]
    corrections = [fault.claim["corrected"] for fault in faults if fault.claim["corrected"]]
    in_turn = zip_longest(filter(_is_derived, main), filter(_is_derived, corrections))
    # A run of a few claims may have neither.
    chosen = [claim for pair in in_turn for claim in pair if claim] or filter(
        _is_derived, paper.claims
    )
    return list({claim["anchor"]: claim for claim in chosen}.values())[:_MOST_DERIVATIONS]


def _is_derived(claim: Record) -> bool:
    return claim["standing"] == "agrees" and bool(claim["formula"]["steps"])


def _displayed(latex: str) -> Markup:
    if (safe := tex_maths(latex)) is None:
        return Markup(rf"\begin{{flushleft}}{_source(latex)}\end{{flushleft}}")
    lines = [tex_maths(line) for line in _lines(latex)]
    whole = len(lines) == 1 or None in lines
    broken = "" if whole else r"\\&\quad{}".join(map(str, lines))
    return Markup(rf"\fitted{{{safe}}}{{{broken}}}")


def _lines(latex: str) -> list[str]:
    """The equation cut before signs that stand outside all brackets."""
    terms = [""]
    for atom in atoms(one_line(latex)):
        if atom.key in _BREAKS:
            terms.append("")
        terms[-1] += str(atom)
    lines = terms[:1]
    for term in terms[1:]:
        if len(re.sub(r"\\[A-Za-z]+|[{}^_ ]", "", lines[-1] + term)) > _LINE_SYMBOLS:
            lines.append("")
        lines[-1] += term
    return lines


def _inline(latex: str) -> Markup:
    safe = tex_maths(latex)
    return Markup(_source(latex) if safe is None else rf"\({safe}\)")


def _source(latex: str) -> str:
    return rf"{{\small {_breakable(shorten(latex, 600))}}}"


def _breakable(text: object) -> Markup:
    """An id, a command or a long number, which TeX would not break by itself."""
    words = (re.findall(r"[^/]{1,24}/?|/", word) for word in one_line(text).split(" "))
    return Markup(" ".join(r"\allowbreak{}".join(map(tex_text, pieces)) for pieces in words))
