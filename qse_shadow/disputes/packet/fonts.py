"""The PDF's type. Bitstream Vera comes with ReportLab and is embedded, so pages look the same on any machine."""

import unicodedata
from functools import cache
from pathlib import Path
from xml.sax.saxutils import escape

import reportlab
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

REGULAR, BOLD = "Packet", "PacketBold"
# Vera has the summation sign but not the Greek letter that formulas write it with.
_STAND_INS = {"Σ": "∑", "→": "->", "←": "<-", "\t": "    ", "\n": "\n"}


@cache
def _characters() -> frozenset[int]:
    """Registers the fonts, and gives the characters that they have."""
    folder = Path(reportlab.__file__).with_name("fonts")
    fonts = [TTFont(name, str(folder / file)) for name, file in ((REGULAR, "Vera.ttf"), (BOLD, "VeraBd.ttf"))]
    for font in fonts:
        pdfmetrics.registerFont(font)
    pdfmetrics.registerFontFamily(REGULAR, normal=REGULAR, bold=BOLD, italic=REGULAR, boldItalic=BOLD)
    return frozenset(code for code in fonts[0].face.charToGlyph if code >= 32 and code in fonts[1].face.charToGlyph)


def register() -> None:
    _characters()


def printable(text: str) -> str:
    """Where the font lacks a character: the letter without its accent, or else its code, but never a blank."""
    return "".join(map(_printable, unicodedata.normalize("NFC", text)))


@cache
def _printable(character: str) -> str:
    if ord(character) in _characters():
        return character
    if character in _STAND_INS:
        return _STAND_INS[character]
    plain = "".join(part for part in unicodedata.normalize("NFKD", character) if ord(part) in _characters())
    return plain or ("" if unicodedata.category(character) in ("Cc", "Cf", "Mn") else f"[U+{ord(character):04X}]")


def markup(text: str) -> str:
    """For a Paragraph, in which any text must stay text."""
    return escape(printable(text)).replace("\n", "<br/>")
