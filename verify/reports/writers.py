"""Rendering a report into the text of each of its files, or for a notebook."""

import json
import re
from base64 import b64encode
from collections.abc import Mapping, Sequence
from itertools import count

from markupsafe import Markup

from verify.reports.junit import junit
from verify.reports.markdown import markdown_pages
from verify.reports.overview import overview
from verify.reports.storage import FIGURE_FOLDER
from verify.reports.stored import (
    Record,
    plain,
)
from verify.reports.templating import html_environment

_PAGE_CELLS = 60_000


def render(report: Record, latex: bool = False) -> tuple[dict[str, str], dict[str, str]]:
    """The documents, and the figures and further pages, each by its path in the folder."""
    stored = plain(report)
    values = overview(stored)
    figures = _draw_figures(values["claims"])
    front, pages = markdown_pages(values)
    documents = {
        "report.json": json.dumps(stored, indent=1, allow_nan=False) + "\n",
        "report.html": _page(values, figures),
        "report.md": front,
        "junit.xml": junit(stored, values["claims"]),
    }
    if latex:
        from verify.reports.appendix import appendices

        documents |= appendices(values)
    return documents, pages | {f"{FIGURE_FOLDER}/{name}": svg for name, svg in figures.items()}


def claims_html(report: Record) -> str:
    """A fragment that takes a notebook's own style."""
    environment = html_environment(overview(report))
    return environment.get_template("notebook.html").render(notes=report["notes"])


def _draw_figures(claims: Sequence[Record]) -> dict[str, str]:
    """Draw each figure once, and list its files under `images` in its evidence."""
    figures: dict[str, str] = {}
    for claim in claims:
        numbers = count(1)
        for item in claim["evidence"]:
            if item.get("figure"):
                from verify.reports.plots import draw

                drawn = {f"{claim['anchor']}.{next(numbers)}.svg": x for x in draw(item["figure"])}
                item["images"] = list(drawn)
                figures |= drawn
    return figures


def _page(values: Record, figures: Mapping[str, str]) -> str:
    environment = html_environment(values)
    environment.filters["embedded"] = lambda name: Markup(
        "data:image/svg+xml;base64," + b64encode(figures[name].encode()).decode()
    )
    tables = [e["table"] for claim in values["claims"] for e in claim["evidence"] if "table" in e]
    columns = sum(len(table.get("columns") or ()) for table in tables)
    environment.globals["most_rows"] = max(20, _PAGE_CELLS // max(1, columns))
    body = environment.get_template("body.html").render()
    font = ""
    if formulas := "".join(re.findall("<math.*?</math>", body)):
        from verify.reports.font import embedded_font

        font = embedded_font(formulas)
    return environment.get_template("page.html").render(body=Markup(body), font=Markup(font))
