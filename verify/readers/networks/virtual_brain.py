"""The Virtual Brain's zip of a connectivity: weights.txt, and the labels in centres.txt."""

import re
import zipfile
from dataclasses import replace

from numerics.errors import InputError, excerpt
from verify.readers.content import TVB_WEIGHTS, Content, open_zip, read_member, unpacked
from verify.readers.decoding import decode
from verify.readers.networks.draft import Draft, Reading, numbered_note
from verify.readers.networks.tables import read_delimited

_CENTRES = re.compile(r"(?i)(?:.*/)?(?!\.)[^/]*cent(?:re|er)s[^/]*\.txt(?:\.bz2)?")


def read_virtual_brain(content: Content, reading: Reading) -> Draft:
    with open_zip(content.open(), content.name) as archive:
        weights = _member(archive, content.name, TVB_WEIGHTS)
        centres = _member(archive, content.name, _CENTRES)
    draft = read_delimited(weights, replace(reading, layout="matrix"))
    size = len(draft.labels)
    # A line is a label, which may hold spaces, and three coordinates.
    lines = [line.strip() for line in centres.split("\n")]
    labels = tuple(line.rsplit(None, 3)[0] for line in lines if line and line[0] != "#")
    if labels and len(labels) != size:
        raise InputError(f"{content.name} has {len(labels):,} centres for {size:,} regions")
    if len(set(labels)) == size:
        reading.notes[:] = [note for note in reading.notes if note != numbered_note(size)]
        draft = replace(draft, labels=labels)
    reading.notes.append(
        "The Virtual Brain sums along a row for a region's input, so --rows does not apply. "
        "If the sources are in the rows all the same, unpack the weights and give that file."
    )
    return replace(draft, form="a connectivity of The Virtual Brain", rows="target")


def _member(archive: zipfile.ZipFile, file: str, pattern: re.Pattern[str]) -> str:
    found = [item for item in archive.infolist() if pattern.fullmatch(item.filename)]
    if len(found) > 1:
        names = " and ".join(excerpt(item.filename) for item in found[:5])
        raise InputError(f"{file} holds {names}. Unpack it, and give the one that you mean.")
    if not found:
        return ""
    return decode(unpacked(read_member(archive, found[0], file), file), file)[0]
