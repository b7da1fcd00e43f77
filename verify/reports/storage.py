"""Putting a rendered report on disk: everything is staged before anything is replaced."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from numerics.files import write_together

FIGURE_FOLDER = "report-figures"
PAGE_FOLDER = "report-pages"
OUR_MARK = "<!-- drawn by avalanche-verify -->"
"""Opens each file in those folders. Only files that open with it are ever removed."""


def store(documents: Mapping[str, str], attachments: Mapping[str, str], folder: Path) -> None:
    """Write the texts under their paths, and remove the figures and pages of an earlier report."""
    texts = {folder / name: text for name, text in {**documents, **attachments}.items()}
    write_together(texts, unsynced={folder / name for name in attachments})
    mark = OUR_MARK.encode()
    for path in (*folder.glob(f"{FIGURE_FOLDER}/*.svg"), *folder.glob(f"{PAGE_FOLDER}/*.md")):
        if path in texts or not path.is_file():
            continue
        with suppress(OSError):  # The report is whole even if an old file stays.
            with path.open("rb") as stream:
                ours = stream.read(len(mark)) == mark
            if ours:
                path.unlink()
