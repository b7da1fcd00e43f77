"""The bytes of a file or of standard input: unpacked, recognised by content, and decoded."""

import bz2
import gzip
import io
import lzma
import os
import re
import struct
import sys
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, Literal

from numerics.errors import InputError, TooLarge

MAX_BYTES = 2**30

Kind = Literal["text", "npy", "npz", "mat", "hdf5", "octave", "parquet", "xlsx", "tvb"]

_READ_IN_PARTS = ("npz", "mat", "hdf5", "parquet")

TVB_WEIGHTS = re.compile(r"(?i)(?:.*/)?(?!\.)[^/]*weights?[^/]*\.txt(?:\.bz2)?")

_PACKINGS: dict[str, tuple[bytes, Callable[..., Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh\d1AY", bz2.open),
    "xz": (rb"\xfd7zXZ", lzma.open),
}

_SPREADSHEET = "is a spreadsheet of a kind that is not read. Save it as xlsx or CSV"
_PICKLE = "is a pickle, which can run code and is never opened. Save the numbers as CSV or NPY"
_REFUSED = (
    (rb"\xd0\xcf\x11\xe0", _SPREADSHEET),
    (rb"\x80[\x02-\x05]|\([ld]p\d+\n|c[\w.]+\n_reconstruct\w*\n", _PICKLE),
    (rb"\x28\xb5\x2f\xfd|7z\xbc\xaf", "is compressed, not by gzip, bzip2, xz or zip. Unpack it"),
    (b"|".join(mark for mark, _ in _PACKINGS.values()), "is compressed twice. Unpack it"),
    (rb'(?:\xef\xbb\xbf)?\s*(?:\[\s*)?\{\s*"', "is JSON, which is not read. Export it as CSV"),
    (rb"ARROW1|RD[XA]\d\n|%PDF-", "is in a format that is not read. Export it as CSV"),
)
_OCTAVE = re.compile(
    rb"(?m)^[#%] name: \w+\r?\n[#%] type: [\w ]*(?:matrix|scalar|string|struct|cell|bool|range)\r?$"
)


@dataclass(frozen=True)
class Content:
    """With a `path`, the file is too large to hold, and its arrays are read from there."""

    name: str
    data: bytes
    kind: Kind
    path: Path | None = None

    def open(self) -> IO[bytes]:
        return self.path.open("rb") if self.path else io.BytesIO(self.data)


@dataclass(frozen=True, kw_only=True)
class Source:
    """What is being read. `notes` gathers what was chosen or skipped in it."""

    name: str
    notes: list[str] = field(default_factory=list)

    def error(self, message: str, line: int = 0) -> InputError:
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {message}")


def load(source: str | os.PathLike[str]) -> Content:
    """Read a path, or standard input for "-"."""
    name = "standard input" if source == "-" else os.fspath(source)
    try:
        if source == "-":
            data = _standard_input()
        else:
            path = _path(name)
            with path.open("rb") as file:
                size = path.stat().st_size
                if size > MAX_BYTES and (kind := _kind(file, name)) in _READ_IN_PARTS:
                    return Content(name, b"", kind, path)
                limit_unpacked(size, name)
                data = bounded(file, name)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror or error}") from None
    data = unpacked(_out_of_zip(data, name), name)
    return Content(name, data, _kind(io.BytesIO(data), name))


def unpacked(data: bytes, name: str) -> bytes:
    """What gzip, bzip2 or xz has packed. Other data stay as they are."""
    for packing, (mark, opened) in _PACKINGS.items():
        if re.match(mark, data):
            with damage_reported(name, f"{packing} file"), opened(io.BytesIO(data)) as stream:
                return bounded(stream, name)
    return data


@contextmanager
def open_zip(stream: IO[bytes], name: str) -> Iterator[zipfile.ZipFile]:
    with damage_reported(name, "zip archive"), zipfile.ZipFile(stream) as archive:
        yield archive


def read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str) -> bytes:
    limit_unpacked(member.file_size, name)
    with archive.open(member) as stream:
        return bounded(stream, name)


@contextmanager
def damage_reported(name: str, what: str) -> Iterator[None]:
    """Around a library's reading of a file, whose warnings are of no use to the user."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:  # The libraries raise nearly every type on a damaged file.
        raise InputError(f"{name} is a damaged {what}: {error}") from None


def _out_of_zip(data: bytes, name: str) -> bytes:
    """The only file in a zip archive, unless the archive is a format of its own."""
    if not data.startswith(b"PK\x03\x04") or _zip_kind(io.BytesIO(data), name) != "npz":
        return data
    with open_zip(io.BytesIO(data), name) as archive:
        # macOS adds hidden files of its own.
        files = [x for x in archive.infolist() if not re.search(r"/$|(?:^|/)\.\w", x.filename)]
        if len(files) != 1 or files[0].filename.endswith(".npy"):
            return data
        return read_member(archive, files[0], name)


def _standard_input() -> bytes:
    if sys.stdin is None:
        raise InputError("standard input is closed")
    if not hasattr(sys.stdin, "buffer"):
        return bounded(io.BytesIO(sys.stdin.read(MAX_BYTES + 1).encode()), "standard input")
    return bounded(sys.stdin.buffer, "standard input")


def _path(name: str) -> Path:
    if "\0" in name or "\n" in name:
        raise InputError("a text is taken as the name of a file; give values as a list")
    return Path(os.path.expanduser(name))


def limit_unpacked(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise TooLarge(f"{name} is past the limit of {MAX_BYTES // 2**20:,} MiB, once unpacked")


def bounded(stream: IO[bytes] | io.BufferedIOBase, name: str) -> bytes:
    """All of a stream, up to the limit for a file."""
    whole = io.BytesIO()
    while piece := stream.read(2**20):
        whole.write(piece)
        limit_unpacked(whole.tell(), name)
    return whole.getvalue()


def _kind(stream: IO[bytes], name: str) -> Kind:
    data = stream.read(1024)
    for pattern, refusal in _REFUSED:
        if re.match(pattern, data[:100]):
            raise InputError(f"{name} {refusal}.")
    if data.startswith(b"\x93NUMPY"):
        return "npy"
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zip_kind(stream, name)
    if data.startswith(b"PAR1\x15"):
        return "parquet"
    if data.startswith(b"\x89HDF") or data.startswith(b"\x89HDF", 512):
        return "hdf5"
    if data[124:128] in (b"\0\1IM", b"\1\0MI") or _is_matlab_4(data):
        return "mat"
    return "octave" if _OCTAVE.search(data) else "text"


def _zip_kind(stream: IO[bytes], name: str) -> Kind:
    with open_zip(stream, name) as archive:
        members = archive.namelist()
    if "xl/workbook.xml" in members:
        return "xlsx"
    if {"xl/workbook.bin", "content.xml", "Index/Document.iwa"}.intersection(members):
        raise InputError(f"{name} {_SPREADSHEET}.")
    return "tvb" if any(map(TVB_WEIGHTS.fullmatch, members)) else "npz"


def _is_matlab_4(data: bytes) -> bool:
    """Version 4 has no signature: it opens with a type, a shape, a flag and a variable's name."""
    for order in "<>" if len(data) > 20 else "":
        kind, _, _, imaginary, length = struct.unpack_from(f"{order}5I", data)
        if kind < 1053 and imaginary < 2 and re.fullmatch(rb"\w+\0", data[20 : 20 + length]):
            return True
    return False
