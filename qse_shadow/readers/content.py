"""What kind of file some bytes are, judged by how they begin."""

import re
import zipfile
from enum import Enum, auto

from qse_shadow.readers.archives import read_member
from qse_shadow.readers.decoding import decode
from qse_shadow.readers.source import Source

_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
_HTML = re.compile(
    r"(?>\s+|<\?.*?\?>|<!--.*?-->)*+<(?:!doctype\s+html|html|head|body|meta|div|table)[\s>]", re.IGNORECASE | re.DOTALL
)


class Content(Enum):
    ZIP = auto()  # workbooks too
    COMPOUND = auto()  # .xls, any workbook with a password, and other old Office files
    PARQUET = auto()
    HTML = auto()
    XML = auto()
    JSON = auto()
    TEXT = auto()
    BINARY = auto()


def content_of(source: Source) -> Content:
    if source.head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return Content.ZIP
    if source.head.startswith(b"\xd0\xcf\x11\xe0"):
        return Content.COMPOUND
    if source.head.startswith(b"PAR1") and source.head[4:5] < b" ":
        return Content.PARQUET
    start = decode(source.head[:2048]).lstrip()
    if len(_CONTROL.findall(start[:100])) > 3:
        return Content.BINARY
    if _HTML.match(start):
        return Content.HTML
    return {"<": Content.XML, "{": Content.JSON, "[": Content.JSON}.get(start[:1], Content.TEXT)


def is_workbook(archive: zipfile.ZipFile, name: str) -> bool:
    parts = archive.NameToInfo
    if "mimetype" in parts:
        return parts["mimetype"].file_size < 100 and b"spreadsheet" in read_member(archive, "mimetype", name)
    return "xl/workbook.xml" in parts or "xl/workbook.bin" in parts
