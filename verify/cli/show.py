"""`verify show`."""

from __future__ import annotations

from collections.abc import Iterator
from textwrap import fill
from typing import TYPE_CHECKING, Any

import click

from numerics.errors import InputError
from verify.cli import options
from verify.cli.terminal import print_json, say

if TYPE_CHECKING:
    from verify.core.claim import Claim

_WIDTH = 100


@click.command("show", short_help="Show one claim: its formula, domain and derivation.")
@click.argument("name", metavar="CLAIM")
@click.option(
    "--latex", is_flag=True, help="Print it as LaTeX for a manuscript; needs amsmath and amssymb."
)
@options.json_option
def show_command(name: str, latex: bool, as_json: bool) -> None:
    """Show a claim's statement, source, finding, formula, domain and derivation.

    It checks nothing; `verify run CLAIM` does.
    """
    from verify.claims.catalogue import claim_named
    from verify.running.results import claim_json

    if latex and as_json:
        raise InputError("give --latex or --json, not both")
    claim = claim_named(name)
    stored = claim_json(claim)
    if as_json:
        print_json(stored)
    elif latex:
        from verify.reports.manuscript import claim_latex

        say(claim_latex(stored))
    else:
        say(*_lines(claim, stored))


def _lines(claim: Claim, stored: dict[str, Any]) -> Iterator[str]:
    from derivations.printing import conditions, to_text
    from verify.checks.symbolic import scope_of
    from verify.claims.catalogue import all_claims
    from verify.reports.marks import MEANINGS, words_of
    from verify.reports.stored import citation

    yield f"{claim.id}\n{fill(claim.statement, _WIDTH)}\n"
    if claim.cited:
        yield f"Source:    {citation(stored['source'], claim.finding)}"
    if claim.finding:
        yield f"Finding:   {words_of(claim.finding)}. {MEANINGS[claim.finding]}"
    if claim.repeats:
        yield f"Repeats:   {claim.repeats}"
    if errata := [other.id for other in all_claims().values() if other.correction == claim.id]:
        yield f"Answers:   {', '.join(errata)}"
    yield f"Expected:  {claim.expected}" + (
        f"; {claim.correction} holds" if claim.correction else ""
    )
    if stored["rests_on"]:
        yield f"Rests on:  {', '.join(stored['rests_on'])}"
    if formula := claim.formula:
        yield f"Formula:   {to_text(formula.expression)}"
        for defined, value in formula.definitions:
            yield f"  where    {to_text(defined)} = {to_text(value)}"
        if domain := conditions(formula):
            yield f"Domain:    {', '.join(map(to_text, domain))}"
        for number, step in enumerate(formula.steps, 1):
            says = f"{number}. {step.says} Checked {scope_of(step)}."
            yield "\n" + fill(says, _WIDTH, subsequent_indent="   ")
            yield f"     {to_text(step.left)}\n   = {to_text(step.right)}"
            for defined, value in formula.introduced_by(number):
                yield f"     where {to_text(defined)} = {to_text(value)}"
            if step.given:
                yield f"     for {', '.join(map(to_text, step.given))}"
