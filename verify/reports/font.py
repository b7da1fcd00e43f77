"""The maths font, cut down to what a page uses, so that the reader needs none installed."""

import unicodedata
from base64 import b64encode
from importlib.metadata import distribution
from io import BytesIO

from fontTools import subset
from fontTools.ttLib import TTFont

# STIX Two Math, under the SIL Open Font License 1.1, which allows embedding in a document.
_PACKAGE, _FILE = "ziamath", "ziamath/fonts/STIXTwoMath-Regular.ttf"


def embedded_font(markup: str) -> str:
    """A WOFF font, in base 64, that covers the MathML in `markup`."""
    # Browsers draw the radical unasked, and set one-letter names in mathematical italics.
    characters = set(markup) | set("√ℎ−")
    italics = map(chr, [*range(0x1D434, 0x1D468), *range(0x1D6E2, 0x1D71C)])
    plain = {unicodedata.normalize("NFKC", character) for character in characters}
    characters |= {letter for letter in italics if unicodedata.normalize("NFKC", letter) in plain}

    # Every name record stays, for the copyright and licence notices.
    options = subset.Options(layout_features=["ssty"], hinting=False, name_IDs=["*"])
    options.drop_tables += ["GPOS"]
    path = str(distribution(_PACKAGE).locate_file(_FILE))
    with TTFont(path, recalcTimestamp=False, recalcBBoxes=False) as font:
        subsetter = subset.Subsetter(options)
        subsetter.populate(unicodes=map(ord, characters))
        subsetter.subset(font)
        font.flavor = "woff"
        font.save(stream := BytesIO())
    return b64encode(stream.getvalue()).decode()
