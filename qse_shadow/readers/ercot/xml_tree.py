"""XML by local name and in any letter case. Entities are never expanded and nothing is fetched."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, lru_cache
from typing import Any

from lxml import etree

from qse_shadow.readers import limits
from qse_shadow.readers.decoding import open_text
from qse_shadow.readers.ercot.fields import AS_SENT, FieldColumn, Fields, NamedRow, Result
from qse_shadow.readers.parsing import clean
from qse_shadow.readers.source import Source
from qse_shadow.records import Note, Refusal, refusal
from qse_shadow.words import format_dollars

TREE_BYTES = limits.TREE_BYTES
_CHUNK = 1 << 18
# An editor that changes the encoding leaves the declaration as it was, so the bytes are trusted instead.
_DECLARATION = re.compile(r"^(\s*)<\?xml\s[^>]*\?>")


@lru_cache(maxsize=4096)
def _local(tag: str) -> str:
    return tag.rpartition("}")[2].rpartition(":")[2].upper()


class Node(Fields):
    def __init__(self, file: str, element: etree._Element) -> None:
        self.file, self.line, self.name = file, _line(element), _local(element.tag)
        self._element = element

    @property
    def tag(self) -> str:
        """The name as the file spells it."""
        return self._element.tag.rpartition("}")[2]

    @property
    def content(self) -> str:
        return clean(self._element.text or "")

    def value(self, parse: Callable[[str], Result]) -> Result:
        return NamedRow(self.file, self.line, {self.tag: self.content}).need(self.tag, parse)

    @cached_property
    def _by_name(self) -> dict[str, etree._Element]:
        return {_local(child.tag): child for child in reversed(self._element)}

    @property
    def names(self) -> Iterable[str]:
        """Those of its children, in capitals."""
        return self._by_name.keys()

    def children(self, name: str = "") -> list["Node"]:
        wanted = name.upper()
        return [Node(self.file, child) for child in self._element if not name or _local(child.tag) == wanted]

    def child(self, name: str) -> "Node | None":
        found = self._by_name.get(name.upper())
        return None if found is None else Node(self.file, found)

    def part(self, name: str) -> "Node":
        """A child that must be there."""
        found = self.child(name)
        if found is None:
            raise self.refusal(f"{self.tag} has no {name}.")
        return found

    def columns(self, name: str, attribute: str, *fields: str) -> list[FieldColumn]:
        """That attribute and those fields of all children of a name: far quicker than a Node for each."""
        rows = [child for child in self._element if _local(child.tag) == name.upper()]
        cells = [{_local(cell.tag): cell for cell in row} for row in rows]
        texts = [str(row.get(attribute) or Node(self.file, row).attribute(attribute)) for row in rows]
        columns = [FieldColumn(self.file, attribute, texts, list(map(_line, rows)))]
        for field in fields:
            key = field.upper()
            found = [by_name.get(key) for by_name in cells]
            texts = ["" if cell is None else cell.text or "" for cell in found]
            lines = [_line(row if cell is None else cell) for row, cell in zip(rows, found, strict=True)]
            columns.append(FieldColumn(self.file, field, texts, lines))
        return columns

    def texts_below(self, *names: str) -> set[str]:
        """The distinct texts of the elements with these names, at any depth."""
        wanted = {name.upper() for name in names}
        return {clean(element.text or "") for element in self._element.iter() if _local(element.tag) in wanted}

    def attribute(self, name: str) -> str:
        return next((clean(str(text)) for key, text in self._element.items() if _local(key) == name.upper()), "")

    def text(self, name: str) -> str:
        found = self._by_name.get(name.upper())
        return "" if found is None else clean(found.text or "")

    def line_of(self, name: str) -> int:
        found = self._by_name.get(name.upper())
        return self.line if found is None else _line(found)

    def mismatch(self, stated: int, computed: int, how: str = "its lines add up to") -> Note:
        """For an element that holds a total."""
        text = f"{self.tag} on line {self.line} is {format_dollars(stated)}, but {how} {format_dollars(computed)}."
        return Note(f"Totals do not match: {text}", self.file)


def _line(element: etree._Element) -> int:
    return int(element.sourceline or 0)  # type: ignore[call-overload]


def _parse(source: Source, in_pieces: bool) -> Iterator[etree._Element]:
    """The root once the file is read and, if `in_pieces`, after each piece before that."""
    parser = etree.XMLPullParser(
        events=("start",) if in_pieces else ("start-ns",), resolve_entities=False, no_network=True, load_dtd=False,
        encoding="utf-8", remove_comments=True, remove_pis=True,
    )  # fmt: skip
    root = None
    try:
        for chunk in _chunks(source):
            parser.feed(chunk.encode("utf-8", "replace"))
            for event, element in parser.read_events():
                if root is None and event == "start":
                    root = _without_doctype(source, element)
            if root is not None:
                yield root
        yield _without_doctype(source, parser.close())
    except etree.XMLSyntaxError as error:
        # The parser's own words may quote the file, and an invoice holds bank details.
        raise refusal(source.name, "The XML is damaged or cut short.", AS_SENT, error.lineno) from None


def _without_doctype(source: Source, root: Any) -> etree._Element:
    if root.getroottree().docinfo.doctype:
        raise _has_doctype(source, None)
    return root


def _chunks(source: Source) -> Iterator[str]:
    with open_text(source) as text:
        chunk = _DECLARATION.sub(r"\1", text.read(_CHUNK))
        if found := re.search("<!DOCTYPE", chunk):
            raise _has_doctype(source, chunk.count("\n", 0, found.start()) + 1)
        while chunk:
            yield chunk
            chunk = text.read(_CHUNK)


def _has_doctype(source: Source, line: int | None) -> Refusal:
    cause = "The XML has a DOCTYPE, which can define entities. ERCOT's files have none, so it is not read."
    return refusal(source.name, cause, AS_SENT, line)


def read_tree(source: Source) -> Node:
    limits.check_size(source, TREE_BYTES, "XML", "Ask ERCOT for fewer days at a time.")
    (root,) = _parse(source, in_pieces=False)
    return Node(source.name, root)


def read_rows(source: Source) -> Iterator[NamedRow]:
    """The children of the root as rows, without holding more than a piece of the file."""
    for root in _parse(source, in_pieces=True):
        yield from _take_rows(source, root, keep=1)  # the last may be unfinished
    yield from _take_rows(source, root, keep=0)


def _take_rows(source: Source, root: etree._Element, keep: int) -> Iterator[NamedRow]:
    for _ in range(len(root) - keep):
        yield NamedRow(source.name, _line(root[0]), {_local(cell.tag): cell.text or "" for cell in root[0]})
        del root[0]
