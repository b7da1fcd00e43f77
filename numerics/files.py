"""Reading small files, and writing files so that a failure leaves the earlier version whole."""

import os
import secrets
import zlib
from collections.abc import Container, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from platform import python_version
from tempfile import TemporaryFile
from typing import BinaryIO

from numerics.errors import InputError, TooLarge

_RECORDED_PACKAGES = ("avalanche-verify", "sympy", "mpmath", "numpy", "scipy", "numba")


def read_small(path: Path, kind: str, most_bytes: int) -> bytes:
    """The content of a `kind` of file, such as a "claim file", that has a limit on its size."""
    try:
        with path.open("rb") as stream:
            data = stream.read(most_bytes + 1)
    except OSError as error:
        raise InputError(f"cannot read the {kind} {path}: {error.strerror}") from None
    if len(data) > most_bytes:
        raise TooLarge(f"{path} is larger than a {kind}'s limit of {most_bytes:,} bytes")
    return data


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Open a stream whose content replaces `path` atomically if the block succeeds."""
    with _drafted(path) as draft, draft.open("xb") as stream:
        yield stream
        stream.flush()
        os.fsync(stream.fileno())


def write_together(texts: Mapping[Path, str], unsynced: Container[Path] = ()) -> None:
    """Replace no file until all are written. Only the `unsynced` need not have reached the disk."""
    with ExitStack() as staged:
        for path, text in texts.items():
            draft = staged.enter_context(_drafted(path))
            draft.write_bytes(text.encode())
            if path not in unsynced:  # A full disk must show now, while nothing has been replaced.
                with draft.open("ab") as stream:
                    os.fsync(stream.fileno())


@contextmanager
def _drafted(path: Path) -> Iterator[Path]:
    """A new name beside `path`, whose file takes its place if the block succeeds."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise InputError(f"cannot write {path}: it exists and is not a regular file")
    draft = target.with_name(f"{_draft_prefix(target)}{secrets.token_hex(6)}.partial")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error


def discard_drafts(path: Path) -> None:
    """Remove what a killed run left of its attempt to write `path`."""
    target = Path(os.path.realpath(path))
    for draft in target.parent.glob(f"{_draft_prefix(target)}*.partial"):
        draft.unlink(missing_ok=True)


def _draft_prefix(target: Path) -> str:
    return f".{zlib.crc32(os.fsencode(target.name)):08x}."


def require_writable(folder: Path) -> None:
    """Find out before a long job, not after it, that its results cannot be stored."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except FileExistsError:
        raise InputError(f"cannot write into {folder}: it is a file, not a folder") from None
    except OSError as error:
        reason = error.strerror or error
        raise InputError(
            f"cannot write into {folder}: {reason}; choose another with --out"
        ) from None


def versions() -> dict[str, str]:
    """The versions that a stored result records."""
    found = {"python": python_version()}
    for package in _RECORDED_PACKAGES:
        try:
            found[package] = version(package)
        except PackageNotFoundError:
            found[package] = "not installed"
    return found
