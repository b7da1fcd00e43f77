"""Claims as a fragment of HTML that takes a notebook's own style."""

from collections.abc import Mapping
from typing import Any

from markupsafe import Markup

from verify.reports import text, view
from verify.reports.maths import mathml
from verify.reports.writers import environment_for


def claims_html(report: Mapping[str, Any]) -> str:
    environment = environment_for(text.visible, autoescape=True)
    environment.filters["math"] = lambda latex: Markup(mathml(latex))
    environment.filters["counterexample"] = view.counterexample_text
    template = environment.get_template("notebook.html")
    return template.render(claims=view.claims_of(report), notes=report["notes"])
