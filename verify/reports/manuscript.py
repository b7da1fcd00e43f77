"""A claim as LaTeX, to paste into a manuscript."""

from collections.abc import Iterator, Sequence

from verify.reports.marks import MEANINGS, words_of
from verify.reports.stored import Record, citation
from verify.reports.support import basis_words
from verify.reports.tex import tex_prose
from verify.reports.text import capitalised


def claim_latex(claim: Record) -> str:
    """From a built-in claim in its stored form, before a run has found any certificate."""
    return "\n".join(_lines(claim))


def _lines(claim: Record) -> Iterator[str]:
    yield rf"% {claim['id']}, from avalanche-verify. Needs \usepackage{{amsmath,amssymb}}."
    yield tex_prose(claim["statement"])
    if claim["source"]:
        yield tex_prose(f"Source: {citation(claim['source'], claim['finding'])}.")
    if finding := claim["finding"]:
        yield rf"\textbf{{Finding: {words_of(finding)}.}} {MEANINGS[finding]}"
    elif claim["expected"] == "refuted":
        yield r"\textbf{This does not hold.}"
    if claim["correction"]:
        yield tex_prose(f"See {claim['correction']}.")
    if not (formula := claim["formula"]):
        return
    yield from _displayed([formula["latex"]], "equation")
    yield from _clauses(formula["definitions"], formula["domain"])
    if formula["steps"]:
        yield "\n\\paragraph{Derivation.}\n\\begin{enumerate}"
        for step in formula["steps"]:
            basis = tex_prose(f"{capitalised(basis_words(step))}.")
            yield rf"\item{{}} {tex_prose(step['says'])} \emph{{{basis}}}"
            yield from _displayed([step["latex"]], "equation*")
            yield from _clauses(step["definitions"], step["given"])
        yield r"\end{enumerate}"


def _clauses(definitions: Sequence[str], conditions: Sequence[str]) -> Iterator[str]:
    if definitions:
        yield "where"
        yield from _displayed(definitions, "gather*")
    if conditions:
        yield f"for {', '.join(f'${condition}$' for condition in conditions)}."


def _displayed(equations: Sequence[str], environment: str) -> list[str]:
    return [rf"\begin{{{environment}}}", " \\\\\n".join(equations), rf"\end{{{environment}}}"]
