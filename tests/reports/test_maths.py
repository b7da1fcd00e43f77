from base64 import b64decode
from io import BytesIO
from xml.etree import ElementTree

import pytest
import sympy as sp
from fontTools.ttLib import TTFont

from verify.reports.font import embedded_font
from verify.reports.maths import github_latex, mathml

n, k, x = sp.symbols("n k x")


def shown(latex):
    root = ElementTree.fromstring(mathml(latex))
    assert root.tag == "math"
    return "".join(root.itertext()).replace("\N{NO-BREAK SPACE}", " ")


@pytest.mark.parametrize(
    "expression",
    [
        sp.Mod(n, 2) + sp.ceiling(x) + sp.KroneckerDelta(n, k) + sp.rf(x, n) + sp.ff(x, n),
        sp.Sum(x, (n, 0, k), (k, 0, sp.oo)),
        sp.LambertW(x) + sp.erfc(x) + sp.zeta(x) + sp.polylog(n, x) + sp.chebyshevu(n, x),
        sp.hyper([n, 1], [k], x) + sp.root(x, 3) + sp.Float("1e-30"),
        sp.Contains(n, sp.FiniteSet(1, k)) | sp.Ne(n, 1),
        sp.ConditionSet(x, x > n, sp.Interval.Ropen(0, 1)),
        sp.Determinant(sp.Identity(n) - sp.MatrixSymbol("W", n, n).T),
        sp.Subs(sp.Derivative(sp.Function("G_0")(x), x), x, 1) + sp.Order(x**2),
        sp.Symbol("alpha_crit") * sp.Symbol("Nhat") * sp.IndexedBase("p")[n, k],
    ],
    ids=str,
)
def test_what_sympy_prints_is_typeset(expression):
    assert not {"\\", "&", "@"} & set(shown(sp.latex(expression)))


def test_text_keeps_every_character():
    assert shown(r"\text{<b>a b</b> \$\{\_ &#x41; {x} \textbackslash{}}") == (
        "<b>a b</b> ${_ &#x41; {x} \\"
    )


@pytest.mark.parametrize("latex", [r"\href{page}{x}", r"\style{color:red}{x}", r"\mbox{<b>}"])
def test_latex_cannot_add_links_styles_or_tags(latex):
    nodes = list(ElementTree.fromstring(mathml(latex)).iter())
    assert not any(node.tag == "b" or {"href", "style"} & set(node.attrib) for node in nodes)


def test_what_cannot_be_typeset_is_shown_as_source():
    assert ElementTree.fromstring(mathml(r"\unknown <b>")).text == r"\unknown <b>"


def test_github_gets_no_command_or_character_that_it_refuses():
    latex = github_latex(r"\operatorname{tr} W < \text{a<b>$}")
    assert latex == r"\mathop{\mathrm{tr}}\nolimits  W \lt  {\text{a}\lt \text{b}\gt \$}"


def test_the_font_has_italics_layout_tables_and_its_licence():
    font = TTFont(BytesIO(b64decode(embedded_font(mathml(r"\sum \alpha h N \epsilon")))))
    assert set(map(ord, "∑𝛼ℎ𝑁𝜖")) <= set(font.getBestCmap())
    assert font.getBestCmap()[ord("∑")] in font["MATH"].table.MathVariants.VertGlyphCoverage.glyphs
    assert "Open Font License" in font["name"].getDebugName(13)
