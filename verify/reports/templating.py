"""Template environments in which whatever is printed is escaped, unless it is `Markup`."""

import html
from collections.abc import Callable
from functools import partial

from jinja2 import ChainableUndefined, Environment, PackageLoader
from markupsafe import Markup

from verify.core.wording import counted
from verify.reports import marks, text
from verify.reports.maths import github_latex, mathml
from verify.reports.prose import typeset
from verify.reports.stored import (
    Record,
    counterexample_text,
    point_text,
)

_Writer = Callable[[object], str]

_SCRIPTS = {"^": "<sup>{}</sup>", "_": "<sub>{}</sub>"}
_LONGEST_TEXT = 20_000


def html_environment(values: Record) -> Environment:
    prose = partial(typeset, escape=html.escape, scripts=_SCRIPTS)
    environment = _environment(values, text.visible, prose, autoescape=True)
    environment.filters["math"] = lambda latex: Markup(mathml(latex))
    return environment


def markdown_environment(values: Record) -> Environment:
    prose = partial(typeset, escape=text.markdown_text, scripts=_SCRIPTS)
    environment = _environment(values, lambda value: text.markdown_text(_cut(value)), prose)
    environment.filters["math"] = lambda latex: Markup(text.fenced(github_latex(latex), "math"))
    environment.filters["fenced"] = lambda content: Markup(text.fenced(_cut(content)))
    return environment


def tex_environment(values: Record) -> Environment:
    """Braces and per cent signs are TeX's, so these templates use <<, <% and <#."""
    from verify.reports.tex import tex_prose, tex_text

    environment = _environment(values, lambda value: tex_text(_cut(value)), tex_prose)
    return environment.overlay("<%", "%>", "<<", ">>", "<#", "#>")


def _cut(value: object) -> str:
    return text.shorten(value, _LONGEST_TEXT)


def _environment(
    values: Record, escape: _Writer, prose: _Writer, autoescape: bool = False
) -> Environment:
    def finalize(value: object) -> str:
        return value if isinstance(value, Markup) else escape("" if value is None else value)

    environment = Environment(
        loader=PackageLoader("verify.reports"),
        autoescape=autoescape,
        finalize=finalize,
        undefined=ChainableUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(values)
    environment.filters.update(
        # A user's sentences are left as they were written.
        prose=lambda value: Markup(prose(value or "")) if values["built_in"] else value,
        number=text.number,
        capitalised=text.capitalised,
        counted=counted,
        shorten=text.shorten,
        point=point_text,
        counterexample=counterexample_text,
        words=marks.words_of,
    )
    return environment
