"""Drawing stored figures. Margins are fixed, since automatic layout triples the time."""

import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO, StringIO
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator

from verify.reports.storage import OUR_MARK
from verify.reports.stored import (
    Record,
)
from verify.reports.text import one_line, shorten

# Okabe and Ito's palette. Markers differ too, for print in grey.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "os^Dv<>"
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MOST_POINTS = 1000
# Inches.
_WIDTH, _LEFT, _RIGHT, _BOTTOM = 5.4, 0.85, 0.2, 0.52
_MAIN, _STRIP, _GAP, _LEGEND_ROW = 2.3, 1.15, 0.12, 0.21
_STYLE: dict[str, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "avalanche-verify",
    "text.parse_math": False,
    "font.size": 10,
    "legend.fontsize": 9.5,
    "legend.frameon": False,
    "legend.borderaxespad": 0.1,
    "legend.columnspacing": 1.2,
    "legend.labelspacing": 0.4,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#666666",
}


def draw(figure: Record) -> list[str]:
    """One image for each panel with its residual strips, so that a narrow page can stack them."""
    groups: list[list[Record]] = []
    for panel in figure.get("panels") or ():
        if panel.get("residuals") and groups:
            groups[-1].append(panel)
        else:
            groups.append([panel])
    with _styled():
        return [_svg(_laid_out(group)) for group in groups]


def picture(panel: Record, file_format: str) -> bytes:
    """One panel as a file of its own, in any format that matplotlib writes."""
    with _styled():
        _laid_out([panel]).savefig(stream := BytesIO(), format=file_format, dpi=200)
    return stream.getvalue()


@contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # In a report the browser sets the text, so a glyph that matplotlib lacks is no loss.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
        yield


def _laid_out(panels: Sequence[Record]) -> Figure:
    labels = {_label(s.get("label")) for panel in panels for s in panel.get("series") or ()} - {""}
    columns = max(1, min(3, 68 // (max(map(len, labels), default=0) + 6)))
    heights = [_MAIN] + [_STRIP] * (len(panels) - 1)
    top = _BOTTOM + sum(heights) + _GAP * len(panels)
    total = top + _LEGEND_ROW * math.ceil(len(labels) / columns) + 0.08
    figure = Figure(figsize=(_WIDTH, total))
    first = None
    legend: dict[str, Any] = {}
    for panel, height in zip(panels, heights, strict=True):
        top -= height + _GAP
        box = (_LEFT / _WIDTH, top / total, 1 - (_LEFT + _RIGHT) / _WIDTH, height / total)
        axes = figure.add_axes(box, sharex=first)
        if first is None:
            first = axes
            axes.set_xscale(_scale(panel, "x"))
        for handle, name in _fill(axes, panel):
            legend.setdefault(name, handle)
    if legend:
        figure.legend(legend.values(), legend.keys(), loc="upper center", ncols=columns)
    for axes in figure.axes:
        _ticks(axes.yaxis, 6 if axes is first else 4)
        axes.tick_params(labelbottom=axes is figure.axes[-1])
    _ticks(axes.xaxis, 6)
    axes.set_xlabel(_label(panels[-1].get("x_label") or panels[0].get("x_label")))
    axes.xaxis.set_label_coords(0.5, -0.29 / heights[-1])
    return figure


def _svg(figure: Figure) -> str:
    metadata = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    figure.savefig(stream := StringIO(), format="svg", metadata=metadata)
    svg = stream.getvalue()
    svg = svg[svg.index("<svg") :]
    svg = re.sub(r"'DejaVu Sans',[^;\"<>]*sans-serif", "Helvetica, Arial, sans-serif", svg)
    svg = re.sub(r"\s*\n\s*", "\n", svg)
    return f"{OUR_MARK}\n{svg}"


def _label(text: object) -> str:
    return shorten(one_line(text or ""), 64)


def _scale(panel: Record, axis: str) -> str:
    """A logarithmic axis needs a positive value to show."""
    values = (value for series in panel.get("series") or () for value in series.get(axis) or ())
    wanted = panel.get(f"{axis}_scale") == "log"
    return "log" if wanted and any(value and value > 0 for value in values) else "linear"


def _fill(axes: Axes, panel: Record) -> list[tuple[Any, str]]:
    """Draw a panel, and return the entries of its legend."""
    axes.set_yscale(_scale(panel, "y"))
    label = _label(panel.get("y_label"))
    axes.set_ylabel(label, fontsize=9 if len(label) > 12 and panel.get("residuals") else 10)
    axes.yaxis.set_label_coords(-0.63 / (_WIDTH - _LEFT - _RIGHT), 0.5)
    axes.set_title("", y=1)  # A fixed place spares the search for one.
    if panel.get("residuals") and axes.get_yscale() == "linear":
        axes.axhline(0, color="#666666", linewidth=0.6)
    entries = []
    for index, series in enumerate(panel.get("series") or ()):
        colour = series.get("colour")
        handle = _series(axes, series, (index if colour is None else colour) % len(_COLOURS))
        if name := _label(series.get("label")):
            entries.append((handle, name))
    return entries


def _column(series: Record, key: str) -> np.ndarray:
    """Values beside each x, with NaN for gaps."""
    column = np.full(len(series.get("x") or ()), np.nan)
    values = (series.get(key) or ())[: len(column)]
    column[: len(values)] = np.array(values, dtype=float)
    return column


def _series(axes: Axes, series: Record, index: int) -> Any:
    x, y, low, high = (_column(series, key) for key in ("x", "y", "low", "high"))
    if axes.get_xscale() == "log":
        x[x <= 0] = np.nan
    if axes.get_yscale() == "log":
        y[y <= 0] = np.nan
    colour, style = _COLOURS[index], series.get("style")
    if style == "band":
        return axes.fill_between(x, low, high, color=colour, alpha=0.18, linewidth=0)
    many = len(x) > _MOST_POINTS  # As vectors, thousands of markers would swell the file.
    if np.isfinite(low + high).any():
        ends = np.column_stack([low, high, np.full(len(x), np.nan)]).ravel()
        axes.plot(np.repeat(x, 3), ends, color=colour, linewidth=0.8, rasterized=many)
    if style == "points":
        look: dict[str, Any] = {"marker": _MARKERS[index], "markersize": 3.6, "markeredgewidth": 0}
        return axes.plot(x, y, color=colour, linestyle="", zorder=3, rasterized=many, **look)[0]
    dashes = "--" if style == "dashed" else "-"
    return axes.plot(x, y, color=colour, linestyle=dashes, marker="_" if len(x) == 1 else "")[0]


def _ticks(axis: Axis, most: int) -> None:
    low, high = axis.get_view_interval()
    axis.minorticks_off()
    if axis.get_scale() == "log" and high > 8 * low:
        wide = high > 100 * low
        axis.set_major_locator(LogLocator(subs=(1,) if wide else (1, 2, 5), numticks=most + 2))
        axis.set_major_formatter(FuncFormatter(_power if wide else _decimal))
    else:
        whole = high - low > 2
        axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole))
        axis.set_major_formatter(FuncFormatter(_decimal))


def _power(value: float, _position: int) -> str:
    if not 0 < value < math.inf:
        return ""
    exponent = round(math.log10(value))
    return {0: "1", 1: "10"}.get(exponent, "10" + str(exponent).translate(_SUPERSCRIPT))


def _decimal(value: float, _position: int) -> str:
    text = f"{value:.8g}" if abs(value) < 1e5 else f"{value:.5e}"
    return re.sub(r"(\.0*|(?<=[1-9])0*)e\+?(-?)0*", r"e\2", text).replace("-", "−")
