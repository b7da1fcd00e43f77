"""The bytes of a file or of standard input: unpacked, recognised by content, and decoded."""

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Literal

from numerics.errors import InputError, TooLarge

MAX_BYTES = 2**30

Kind = Literal["text", "npy", "npz", "mat", "hdf5"]

_SPREADSHEET = "is a spreadsheet. Save the sheet as CSV and give that file"
_PICKLE = "is a pickle, which can run code and is never opened. Save the numbers as CSV or NPY"
_REFUSED = (
    (rb"\xd0\xcf\x11\xe0", _SPREADSHEET),
    (rb"\x80[\x02-\x05]|\([ld]p\d+\n|c[\w.]+\n_reconstruct\w*\n", _PICKLE),
    (rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf", "is compressed, not by gzip. Unpack it"),
    (rb"\x1f\x8b", "is compressed twice. Unpack it"),
    (rb"PAR1\x15|ARROW1|RD[XA]\d\n|%PDF-", "is in a format that is not read. Export it as CSV"),
)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Byte by byte, so that in a file of mixed origin the UTF-8 letters survive.
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


@dataclass(frozen=True)
class Content:
    name: str
    data: bytes
    kind: Kind


def load(source: str | os.PathLike[str]) -> Content:
    """Read a path, or standard input for "-"."""
    name = "standard input" if source == "-" else os.fspath(source)
    try:
        data = _standard_input() if source == "-" else _file(name)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror or error}") from None
    if data.startswith(b"\x1f\x8b"):
        try:
            with gzip.open(io.BytesIO(data)) as stream:
                data = _bounded(stream, name)
        except (OSError, EOFError, zlib.error) as error:
            raise InputError(f"{name} is a damaged gzip file: {error}") from None
    return Content(name, data, _kind(data, name))


def decode(content: Content) -> tuple[str, list[str]]:
    """The text, with every line ending in a bare newline, and notes on any guess."""
    encoding, notes = _encoding(content.data), []
    try:
        text = content.data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(f"{content.name} is cut short or is not {encoding} text") from None
        # Digits and delimiters are the same in every code page, so only names can suffer.
        text = content.data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
        notes.append("The file is not UTF-8; its letters were read as Western European.")
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if "\0" in text or re.search(r"[\x01-\x08\x0e-\x19]", text[:4096]):
        raise InputError(f"{content.name} is not text, NPY, NPZ or MAT (version 5 or later)")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text, notes


def _standard_input() -> bytes:
    if sys.stdin is None:
        raise InputError("standard input is closed")
    if not hasattr(sys.stdin, "buffer"):
        return _bounded(io.BytesIO(sys.stdin.read(MAX_BYTES + 1).encode()), "standard input")
    return _bounded(sys.stdin.buffer, "standard input")


def _file(name: str) -> bytes:
    if "\0" in name or "\n" in name:
        raise InputError("a text is taken as the name of a file; give values as a list")
    path = Path(os.path.expanduser(name))
    if path.stat().st_size > MAX_BYTES:
        raise _too_large(name)
    with path.open("rb") as stream:
        return _bounded(stream, name)


def _bounded(stream: IO[bytes] | gzip.GzipFile, name: str) -> bytes:
    whole = io.BytesIO()
    while piece := stream.read(2**20):
        whole.write(piece)
        if whole.tell() > MAX_BYTES:
            raise _too_large(name)
    return whole.getvalue()


def _too_large(name: str) -> TooLarge:
    return TooLarge(f"{name} is past the limit of {MAX_BYTES // 2**20:,} MiB, once unpacked")


def _kind(data: bytes, name: str) -> Kind:
    for pattern, refusal in _REFUSED:
        if re.match(pattern, data[:100]):
            raise InputError(f"{name} {refusal}.")
    if data.startswith(b"\x93NUMPY"):
        return "npy"
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        if re.search(rb"xl/workbook|content\.xml|Index/Document\.iwa", data[-(2**16) :]):
            raise InputError(f"{name} {_SPREADSHEET}.")
        return "npz"
    if data.startswith(b"\x89HDF") or data.startswith(b"\x89HDF", 512):
        return "hdf5"
    if data[124:128] in (b"\0\1IM", b"\1\0MI"):
        return "mat"
    return "text"


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    even, odd = data[0:2000:2], data[1:2000:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) and 20 * letters.count(0) < len(letters):
            return encoding
    return "utf-8"
