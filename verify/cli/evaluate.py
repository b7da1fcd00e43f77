"""`verify eval`."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from numerics.errors import Impossible, InputError, TooLarge
from numerics.parameters import DIGITS, as_text
from verify.cli import options
from verify.cli.plotting import plot_option, save_plot, values_panel
from verify.cli.reading import network_options, read_files
from verify.cli.terminal import notice, print_json, say

if TYPE_CHECKING:
    from numerics.evaluation.prediction import Prediction

_DEFAULT_DIGITS = 15
_MOST_POINTS_IN_MPMATH = 2000
_FIRST_POINTS = 20
_UNDEFINED = "undefined"


@click.command("eval", short_help="Evaluate a law or a number.")
@click.argument("model_name", metavar="MODEL")
@click.argument("quantity_name", metavar="QUANTITY")
@options.assignments_argument
@click.option(
    "--at", metavar="POINTS", help="Sizes or durations, such as 1:10,500.  [default: all]"
)
@click.option("--exact", is_flag=True, help="Give exact values.")
@click.option(
    "--digits", metavar="D", callback=options.reading(DIGITS), help="Give D correct digits."
)
@click.option("--enumerate", "by_enumeration", is_flag=True, help="Count states; use no formula.")
@plot_option
@options.json_option
@network_options
def eval_command(
    model_name: str,
    quantity_name: str,
    assignments: dict[str, str],
    at: str | None,
    exact: bool,
    digits: int | None,
    by_enumeration: bool,
    plot: Path | None,
    as_json: bool,
) -> None:
    """Evaluate a QUANTITY of a MODEL; `verify list --models` names them.

    \b
      verify eval ehe-homogeneous size N=4 alpha=2/3 --exact
      verify eval ehe-ring size N=1000 alpha=0.9999 --at 70:72 --digits 40
      verify eval ehe-homogeneous 'E[S|T=t]' N=4 alpha=1/2 --at 1:4 --exact

    A QUANTITY is a name or a statement. NAME=VALUE pins a statement's letter, and --at ranges
    over the one that is left.
    By default a few values come to 15 digits, and many come from float64, each to the digits
    that its error bound leaves.
    """
    from numerics.catalogue import quantity_named
    from verify.models.naming import model_for

    if exact and digits:
        raise InputError("give --exact or --digits, not both")
    model_class = model_for(model_name)
    quantity = quantity_named(model_class, quantity_name, assignments)
    symbols = dict.fromkeys(model_class.left_as_symbols(assignments))
    model, extras = quantity.split(model_class, read_files(assignments) | symbols)
    prediction = (quantity.enumerate if by_enumeration else quantity.build)(model, **extras)
    # In symbols, the value is a formula.
    in_symbols = symbols or getattr(getattr(model, "network", None), "symbols", None)
    exact = exact or (bool(by_enumeration or in_symbols) and not digits)
    points = _points(prediction, at, quantity.name)
    is_number = prediction.support is None and prediction.labels is None
    if plot and is_number:
        raise InputError(f"{quantity.name} is one number, so there is nothing to plot")
    texts = _texts_where_defined(prediction, points, exact, digits)
    keys = map(str, points) if prediction.labels is None else prediction.labels
    rows = list(zip(keys, texts, strict=True))
    if as_json:
        given = (model.parameters | extras).items()
        used = {name: as_text(value) for name, value in given if name not in quantity.unused}
        about = {"model": model.name, "quantity": quantity.name, "parameters": used}
        values = {"value": texts[0]} if is_number else {"values": dict(rows)}
        print_json(about | {"method": prediction.method} | values)
    else:
        notice(f"{quantity.name} of {model.name}, from {prediction.method}")
        say(*(texts if is_number else map("\t".join, rows)))
    if plot:
        defined = [point for point, text in zip(points, texts, strict=True) if text != _UNDEFINED]
        title = " ".join([model.name, *map("=".join, assignments.items())])
        label = "probability" if quantity.is_law else quantity.name
        variable = quantity.observable or quantity.variable
        save_plot(values_panel(prediction, defined, variable, label, title), plot)


def _points(prediction: Prediction, at: str | None, name: str) -> Sequence[int]:
    from numerics.evaluation.derived import whole_support
    from numerics.evaluation.prediction import NUMBER

    if prediction.support is None:
        if at is not None:
            raise InputError(f"{name} is not a distribution, so --at does not apply")
        return NUMBER if prediction.labels is None else range(len(prediction.labels))
    if at is not None:
        return options.read_points(at)
    prediction.narrow()
    if prediction.support.last is None:
        notice(f"No largest value is known, so it is shown up to {_FIRST_POINTS}; --at gives more.")
        return range(prediction.support.first, _FIRST_POINTS + 1)
    try:
        return whole_support(prediction)
    except TooLarge as error:
        raise TooLarge(f"{error}. Choose some with --at") from None


def _texts_where_defined(
    prediction: Prediction, points: Sequence[int], exact: bool, digits: int | None
) -> list[str]:
    try:
        return _texts(prediction, points, exact, digits)
    except Impossible as reason:
        if not (rest := [point for point in points if point not in reason.points]):
            raise
        notice(f"{reason}.")
    texts = dict(zip(rest, _texts_where_defined(prediction, rest, exact, digits), strict=True))
    return [texts.get(point, _UNDEFINED) for point in points]


def _texts(
    prediction: Prediction, points: Sequence[int], exact: bool, digits: int | None
) -> list[str]:
    from numerics.budget import BRISK, OverBudget
    from numerics.evaluation.text import exact_text, log_texts, precise_text

    try:
        if exact:
            return [exact_text(value) for value in prediction.exact(points)]
        if digits:
            return [precise_text(value, digits) for value in prediction.precise(digits, points)]
        if len(points) <= _MOST_POINTS_IN_MPMATH:
            with suppress(TooLarge):
                values = prediction.precise(_DEFAULT_DIGITS, points, BRISK)
                return [precise_text(value, _DEFAULT_DIGITS) for value in values]
        return log_texts(prediction.logs(points))
    except OverBudget as error:
        ways = ["fewer points with --at"] if len(points) > 1 else []
        ways.append("a smaller model")
        if exact or digits:
            ways.append("leaving out --exact and --digits")
        raise TooLarge(f"{error}. Try {', or '.join(ways)}") from None
