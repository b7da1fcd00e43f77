"""Printing: results to standard output, progress and notices to standard error."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from verify.cli.forecast import Forecast
from verify.reports.text import visible

if TYPE_CHECKING:
    from rich.progress import Progress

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

    def __init__(self, progress: Progress, unit: str, total: int) -> None:
        self._progress, self._unit, self._forecast = progress, unit, Forecast(total)
        self._task = progress.add_task(unit, total=total, left="")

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


@contextmanager
def progress_bar(unit: str, total: int) -> Iterator[Bar]:
    """The bar is gone when done."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    progress = Progress(
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.fields[left]}"),
        TextColumn("{task.description}", markup=False),
        console=Console(stderr=True),
        transient=True,
        disable=not sys.stderr.isatty(),
    )
    try:
        yield Bar(progress, unit, total)
    finally:
        if progress.live.is_started:
            progress.stop()
