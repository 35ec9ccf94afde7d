"""The types of file that are not read, so that each can be called what it is."""

import re
import zipfile
from typing import NamedTuple

from qse_shadow.readers.source import Source


class FileType(NamedTuple):
    name: str
    cure: str

    @property
    def cause(self) -> str:
        return f"It is {self.name}, a type of file that QSE Shadow cannot read."


_UNPACK = "Unpack it, and import the files or a zip of them."
_ORIGINAL = "Import the data as CSV, Excel or XML instead."
_ATTACHMENTS = "Save its attachments, and import those."
_WORD, _SLIDES = FileType("a Word document", _ORIGINAL), FileType("a PowerPoint presentation", _ORIGINAL)
BINARY = FileType("binary data of an unknown kind", _ORIGINAL)

_BY_START = {
    rb"\s*%PDF-": FileType("a PDF document", f"{_ORIGINAL} ERCOT issues statements and invoices as XML too."),
    rb"7z\xbc\xaf\x27\x1c": FileType("a 7z archive", _UNPACK),
    rb"Rar!\x1a\x07": FileType("a RAR archive", _UNPACK),
    rb".{257}ustar(?:\x00|  \x00)": FileType("a tar archive", _UNPACK),
    rb"BZh[1-9]1AY&SY": FileType("a bzip2 archive", _UNPACK),
    rb"\xfd7zXZ\x00": FileType("an xz archive", _UNPACK),
    rb"\x28\xb5\x2f\xfd": FileType("a Zstandard archive", _UNPACK),
    rb"\x89PNG": FileType("a PNG image", _ORIGINAL),
    rb"\xff\xd8\xff": FileType("a JPEG image", _ORIGINAL),
    rb"GIF8[79]a": FileType("a GIF image", _ORIGINAL),
    rb"II\*\x00|MM\x00\*": FileType("a TIFF image", _ORIGINAL),
    rb"BM.{4}\x00{4}": FileType("a BMP image", _ORIGINAL),
    rb"RIFF.{4}WEBP": FileType("a WebP image", _ORIGINAL),
    rb"\x00.{3}ftyp": FileType("a video or HEIC image", _ORIGINAL),
    rb"\{\\rtf": FileType("an RTF document", _ORIGINAL),
    rb"From: <Saved by|MIME-Version:": FileType("a mail or single-file web page (MHTML)", "Save it as HTML only."),
    rb"SQLite format 3\x00": FileType("an SQLite database", _ORIGINAL),
    rb".{8}DUCK.\x00": FileType("a DuckDB database", _ORIGINAL),
    rb"\x00\x01\x00\x00Standard (?:Jet|ACE) DB": FileType("an Access database", _ORIGINAL),
    rb"ARROW1\x00": FileType("an Arrow (Feather) table", "Save it as Parquet or CSV."),
    rb"\x89HDF": FileType("an HDF5 file", "Save it as Parquet or CSV."),
    rb"\x80[\x04\x05]\x95": FileType("a Python pickle", "Save it as Parquet or CSV."),
    rb"MZ.\x00|\x7fELF": FileType("a program", _ORIGINAL),
    rb"L\x00\x00\x00\x01\x14\x02\x00": FileType("a Windows shortcut", "Import the file that it points to."),
}
_STARTS = [(re.compile(start, re.DOTALL), kind) for start, kind in _BY_START.items()]
# Old Office files all begin alike.
_BY_SUFFIX = {".doc": _WORD, ".ppt": _SLIDES, ".msg": FileType("an Outlook message", _ATTACHMENTS)}


def unread_type(source: Source) -> FileType | None:
    return next((kind for start, kind in _STARTS if start.match(source.head)), None)


def compound_type(source: Source) -> FileType:
    return _BY_SUFFIX.get(source.suffix, FileType("an Office file that is not named as a workbook", _ORIGINAL))


def zipped_type(archive: zipfile.ZipFile) -> FileType | None:
    """For a zip that is no workbook: None unless it is really a document."""
    parts = archive.NameToInfo
    if "word/document.xml" in parts:
        return _WORD
    if "ppt/presentation.xml" in parts:
        return _SLIDES
    is_document = "[Content_Types].xml" in parts or "mimetype" in parts
    return FileType("an office document that is not a workbook", _ORIGINAL) if is_document else None
