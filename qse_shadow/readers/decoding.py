"""From bytes to text, whatever saved the file."""

import codecs
import io
from typing import IO

from qse_shadow.readers.source import Source

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "qse_shadow_western"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# ERCOT's names and numbers are ASCII, which all of Windows' code pages share. So bytes that are not UTF-8 can be taken
# for the Western code page wherever they turn up, and no file needs a second pass.
codecs.register_error(_WESTERN, _as_western)


def encoding_of(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    start = head[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) * 0.4 and min(even, odd) < len(start) * 0.05:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def decode(data: bytes, encoding: str = "") -> str:
    encoding = encoding or encoding_of(data)
    return data.decode(encoding, _WESTERN if encoding.startswith("utf-8") else "replace")


def open_text(source: Source) -> IO[str]:
    """The text with its line endings as they are, which is what the csv module wants."""
    encoding = encoding_of(source.head)
    errors = _WESTERN if encoding.startswith("utf-8") else "replace"
    return io.TextIOWrapper(source.open(), encoding, errors, newline="")
