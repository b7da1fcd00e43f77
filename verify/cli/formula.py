"""`verify formula`."""

import re
from pathlib import Path
from typing import Any

import click

from numerics.errors import InputError, excerpt
from verify.cli import options
from verify.cli.reading import network_options, network_reading, read_files
from verify.cli.run import prepare_folder, present, print_summary, run_and_write
from verify.cli.terminal import notice, print_json

_RELATIONS = (*"=~≈≃∼∝→", r"\sim", r"\simeq", r"\approx", r"\propto", r"\to", r"\rightarrow")


class _TakesLeadingMinus(click.Command):
    """A formula may start with a minus sign, and is no option then."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        def shielded(word: str) -> str:
            return f" {word}" if word[:1] == "-" and word[:2] != "--" and word != "-h" else word

        return super().parse_args(ctx, list(map(shielded, args)))


@click.command("formula", cls=_TakesLeadingMinus, short_help="Judge your own formula.")
@click.argument(
    "words", nargs=-1, metavar="MODEL [QUANTITY] 'EXPRESSION' [NAME=VALUE]... | FILE.toml"
)
@click.option(
    "--where", multiple=True, metavar="'NAME=EXPRESSION'", help="Define a name or a function."
)
@options.assume_option
@click.option("--asymptotic", is_flag=True, help="Judge a limit by how its error falls.")
@click.option(
    "--limit",
    multiple=True,
    metavar="NAME[=VALUE]",
    help="The limit meant, such as n or alpha=1.  [default: the network grows]",
)
@click.option(
    "--plugin", "plugins", multiple=True, metavar="FILE.py", help="A model that a claim file names."
)
@options.profile_option
@options.result_options
@network_options
def formula_command(
    words: tuple[str, ...],
    where: tuple[str, ...],
    assume: tuple[str, ...],
    asymptotic: bool,
    limit: tuple[str, ...],
    plugins: tuple[str, ...],
    out: Path | None,
    as_json: bool,
    **run: Any,
) -> int:
    """Judge whether a formula, in plain text or LaTeX, gives a QUANTITY of a MODEL.

    \b
      verify formula ehe-homogeneous mean-size 'N/(N-(N-1)alpha)'
      verify formula ehe-homogeneous critical-alpha 'alpha_c ~ 1-1/sqrt(N)'
      verify formula branching 'P(T>t) ~ 2/t' N=inf phi=0 sigma=1
      verify formula claims.toml

    A QUANTITY is a name or a statement, and may be left out if the left side is a statement.
    The size is n and the duration t, unless a left side such as P(L) = names another letter.
    Conditions and limits may follow the formula.
    NAME=VALUE pins a parameter; the others are searched.
    """
    from verify.models.naming import is_model_file, supplied

    alone = words[0] if len(words) == 1 and not is_model_file(words[0]) else ""
    if alone.lower().endswith(".toml") or Path(alone).is_file():
        if where or assume or asymptotic or limit or network_reading():
            raise InputError(
                "options about one formula or its network belong inside the claim file"
            )
        return _judge_file(
            Path(alone), supplied(plugins), out or Path(options.LATEST), as_json, run
        )
    quantity: str | None = None
    if len(words) > 1 and _is_equation(words[1]):
        model, expression, *rest = words
    elif len(words) > 2:
        model, quantity, expression, *rest = words
    else:
        raise click.UsageError(
            "Give MODEL QUANTITY 'EXPRESSION', MODEL 'STATEMENT = EXPRESSION', or a .toml file."
        )
    if stray := [word for word in rest if "=" not in word]:
        raise InputError(
            f"{excerpt(stray[0])} is not name=value. Is the formula in 'single quotes'?"
        )
    parameters = read_files(options.read_assignments(rest))
    prepare_folder(out)

    from verify.formulas.api import judge_formula
    from verify.formulas.question import pose

    definitions = list(options.read_assignments(where).items())
    limits = list(limit) if limit or asymptotic else None
    named = supplied(plugins).get(model, model)
    question = pose(named, quantity, expression, parameters, definitions, assume, limits)
    return present(judge_formula(question, **run), out, as_json)


def _is_equation(text: str) -> bool:
    """Whether a relation follows the closing bracket of a statement."""
    depth, closed = 0, False
    for part in re.findall(r"\\[A-Za-z]+|\S", text):
        if closed and not depth and part in _RELATIONS:
            return True
        depth += (part in (*"([{⟨", r"\langle")) - (part in (*")]}⟩", r"\rangle"))
        closed |= part in (*")]}⟩>", r"\rangle")
    return False


def _judge_file(
    path: Path, models: dict[str, Any], out: Path, as_json: bool, run: dict[str, Any]
) -> int:
    from verify.core.evidence import combine
    from verify.formulas.claim_file import read_claim_file

    file = read_claim_file(path, models)
    for note in file.notes:
        notice(note)
    report, content = run_and_write(file.claims, out, title=file.title, notes=file.notes, **run)
    if as_json:
        evidence = [item for claim in content["claims"] for item in claim["evidence"]]
        print_json(content | {"verdict": combine(report.verdicts.values()), "evidence": evidence})
    else:
        print_summary(report)
    return report.status
