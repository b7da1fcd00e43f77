"""Rendering a report into the text of each of its files."""

import json
import math
import re
from base64 import b64encode
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from jinja2 import ChainableUndefined, Environment, PackageLoader
from markupsafe import Markup

from verify.reports import text, view
from verify.reports.junit import junit
from verify.reports.maths import github_latex, mathml
from verify.reports.storage import FIGURE_FOLDER
from verify.reports.view import Record

MARKDOWN_BYTES = 2**20
"""What a step summary on GitHub holds."""
_MARKDOWN_ROWS = 20
_PAGE_CELLS = 60_000


def render(report: Mapping[str, Any]) -> tuple[dict[str, str], dict[str, str]]:
    """The four documents and the figures, each by its file name."""
    stored = _finite(report)
    claims = view.claims_of(stored)
    figures = _draw_figures(claims)
    values = view.overview(stored, claims)
    documents = {
        "report.json": json.dumps(stored, indent=1, allow_nan=False) + "\n",
        "report.html": _page(values, figures),
        "report.md": _markdown(values),
        "junit.xml": junit(stored, claims),
    }
    return documents, figures


def _finite(value: Any) -> Any:
    """JSON has no NaN or infinity; they become null."""
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    return [_finite(item) for item in value] if isinstance(value, list | tuple) else value


def _draw_figures(claims: Sequence[Record]) -> dict[str, str]:
    """Draw each figure once, and list its files under `images` in its evidence."""
    figures: dict[str, str] = {}
    for claim in claims:
        count = 0
        for item in claim["evidence"]:
            if not item.get("figure"):
                continue
            from verify.reports.plots import draw

            for svg in draw(item["figure"]):
                count += 1
                item["images"].append(name := f"{claim['anchor']}.{count}.svg")
                figures[name] = svg
    return figures


def environment_for(escape: Callable[[object], str], autoescape: bool) -> Environment:
    """Whatever a template prints is escaped, unless it is `Markup`."""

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
    environment.filters.update(
        number=text.number, counted=text.counted, shorten=text.shorten, point=view.point_text
    )
    return environment


def _page(values: Record, figures: Mapping[str, str]) -> str:
    environment = environment_for(text.visible, autoescape=True)
    environment.filters["math"] = lambda latex: Markup(mathml(latex))
    environment.filters["embedded"] = lambda name: Markup(
        "data:image/svg+xml;base64," + b64encode(figures[name].encode()).decode()
    )
    tables = [e["table"] for claim in values["claims"] for e in claim["evidence"] if "table" in e]
    columns = sum(len(table.get("columns") or ()) for table in tables)
    environment.globals.update(values, most_rows=max(20, _PAGE_CELLS // max(1, columns)))
    body = environment.get_template("body.html").render()
    font = ""
    if formulas := "".join(re.findall("<math.*?</math>", body)):
        from verify.reports.font import embedded_font

        font = embedded_font(formulas)
    return environment.get_template("page.html").render(body=Markup(body), font=Markup(font))


def _markdown(values: Record) -> str:
    """The fullest version that GitHub will show."""
    environment = environment_for(text.markdown_text, autoescape=False)
    environment.filters["math"] = lambda latex: Markup(text.fenced(github_latex(latex), "math"))
    environment.filters["fenced"] = lambda content: Markup(text.fenced(content))
    environment.globals.update(values, most_rows=_MARKDOWN_ROWS, folder=FIGURE_FOLDER)
    template = environment.get_template("report.md.jinja")
    for detail in ("everything", "evidence", "verdicts", "totals"):
        document = re.sub(r"\n{3,}", "\n\n", template.render(detail=detail)).strip() + "\n"
        if len(document.encode()) < MARKDOWN_BYTES:
            break
    return document
