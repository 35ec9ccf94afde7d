"""The rows of one of ERCOT's database tables, from XML or from a CSV file with or without a header row."""

import csv
import re
from collections.abc import Iterator, Sequence

from qse_shadow.readers.decoding import open_text
from qse_shadow.readers.ercot.fields import AS_SENT, NamedRow
from qse_shadow.readers.ercot.sniffing import delimiter_of, root_name
from qse_shadow.readers.parsing import clean
from qse_shadow.readers.source import Source
from qse_shadow.records import refusal


def table_rows(source: Source, columns: Sequence[str]) -> Iterator[NamedRow]:
    """`columns` name the cells of a CSV file that has no header row."""
    if root_name(source):
        from qse_shadow.readers.ercot.xml_tree import read_rows

        return read_rows(source)
    return _csv_rows(source, columns)


def _csv_rows(source: Source, columns: Sequence[str]) -> Iterator[NamedRow]:
    known = set(columns)
    with open_text(source) as text:
        reader = csv.reader(text, delimiter=delimiter_of(source), strict=True, skipinitialspace=True)
        try:
            for cells in reader:
                first = clean(cells[0]).upper() if cells else ""
                if first in known or re.fullmatch("UID[A-Z]+", first):
                    columns = [clean(cell).upper() for cell in cells]
                elif any(map(clean, cells)) and not first.startswith("SEP="):
                    yield NamedRow(source.name, reader.line_num, dict(zip(columns, cells, strict=False)), True)
        except csv.Error:
            raise refusal(source.name, "The CSV is damaged or cut short.", AS_SENT, reader.line_num) from None
