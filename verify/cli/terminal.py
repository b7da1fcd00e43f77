"""Printing: results to standard output, progress and notices to standard error."""

import json
import sys
from collections.abc import Iterable, Sequence
from typing import Any, Self

import click

from verify.cli.forecast import Forecast
from verify.reports.text import visible

_STYLES = {"agrees": "green", "refuted": "red", "inconclusive": "yellow"}


def say(*lines: object) -> None:
    """What a terminal would obey in a user's text is spelt out."""
    click.echo("\n".join(map(visible, lines)))


def notice(text: object) -> None:
    click.echo(visible(text), err=True)


def print_json(content: Any) -> None:
    click.echo(json.dumps(content, allow_nan=False))


def print_table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    from rich.box import SIMPLE_HEAD
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for place, column in enumerate(columns):
        table.add_column(column, no_wrap=place == 0, overflow="fold")
    for row in rows:
        table.add_row(*(Text(visible(cell), _STYLES.get(str(cell), "")) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else 1000)
    with console.capture() as captured:
        console.print(table)
    click.echo("\n".join(line.rstrip() for line in captured.get().splitlines()))


class Bar:
    """Progress on a terminal. Off one, a long run says now and then how long it will take."""

    def __init__(self, unit: str, total: int) -> None:
        from rich import progress
        from rich.console import Console

        self._unit, self._forecast = unit, Forecast(total)
        self._progress = progress.Progress(
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TimeElapsedColumn(),
            progress.TextColumn("{task.fields[left]}"),
            progress.TextColumn("{task.description}", markup=False),
            console=Console(stderr=True),
            transient=True,
            disable=not sys.stderr.isatty(),
        )
        self._task = self._progress.add_task(unit, total=total, left="")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """The bar is gone when done."""
        if self._progress.live.is_started:
            self._progress.stop()

    def advance(self, amount: int, description: str | None = None) -> None:
        forecast = self._forecast
        forecast.advance(amount)
        if self._progress.disable:
            if forecast.take_turn_to_speak():
                notice(f"{forecast.done:,} of {forecast.total:,} {self._unit} done; {forecast}.")
            return
        # It starts a thread, and so must not start before the runner has forked.
        self._progress.start()
        self._progress.update(
            self._task,
            advance=amount,
            description=description and visible(description),
            left=str(forecast),
        )
