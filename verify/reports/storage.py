"""Putting a rendered report on disk: everything is staged before anything is replaced."""

import os
from collections.abc import Collection, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from numerics.errors import InputError
from numerics.files import replacing

FIGURE_FOLDER = "report-figures"
FIGURE_MARK = "<!-- drawn by avalanche-verify -->"
"""Opens each figure file. Only files that open with it are ever removed."""


def store(documents: Mapping[str, str], figures: Mapping[str, str], folder: Path) -> None:
    """Write the texts under their file names."""
    figure_folder = folder / FIGURE_FOLDER
    try:
        with ExitStack() as staged:
            for name, text in documents.items():
                stream = staged.enter_context(replacing(folder / name))
                stream.write(text.encode())
                # A full disk must show now, while nothing has been replaced.
                stream.flush()
                os.fsync(stream.fileno())
            if figures:
                _replace_figures(figures, figure_folder)
    except OSError as error:
        raise InputError(f"cannot write to {folder}: {error.strerror or error}") from error
    _remove_stale(figure_folder, figures)


def _replace_figures(figures: Mapping[str, str], folder: Path) -> None:
    # Staged in a folder, since a stream for each would exceed the limit on open files.
    try:
        folder.mkdir(exist_ok=True)
        with TemporaryDirectory(".partial", ".", folder) as drafts:
            for name, svg in figures.items():
                Path(drafts, name).write_bytes(svg.encode())
            for name in figures:
                Path(drafts, name).replace(folder / name)
    except OSError as error:
        raise InputError(f"cannot write to {folder}: {error.strerror or error}") from error


def _remove_stale(folder: Path, current: Collection[str]) -> None:
    mark = FIGURE_MARK.encode()
    for path in folder.glob("*.svg"):
        if path.name in current or not path.is_file():
            continue
        with suppress(OSError):  # The report is whole even if an old figure stays.
            with path.open("rb") as stream:
                ours = stream.read(len(mark)) == mark
            if ours:
                path.unlink()
