"""Named fields of an XML element or a CSV row, read with the shared parsers and refused by file, line and name."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple, TypeVar

import numpy as np

from qse_shadow.market.clock import DAY, Floats, to_date
from qse_shadow.market.money import to_cents
from qse_shadow.readers.parsing import CellError, clean, parse_number, parse_stamp
from qse_shadow.readers.tables.numeric import plain_numbers
from qse_shadow.records import Problem, Refusal
from qse_shadow.records.problems import MOST_PROBLEMS

AS_SENT = "Download the file from ERCOT again and import it unchanged."
_ZONED_DATE = re.compile(r"^([0-9]{4}-[0-9]{2}-[0-9]{2})(?:Z|[+-][0-9]{2}:[0-9]{2})$")

Item = TypeVar("Item")
Result = TypeVar("Result")


class Fields(ABC):
    file: str
    line: int

    @abstractmethod
    def text(self, name: str) -> str:
        """Trimmed, and empty where the field is absent."""

    def line_of(self, name: str) -> int:
        return self.line

    def refusal(self, cause: str, cure: str = AS_SENT, name: str = "") -> Refusal:
        return Refusal([Problem(self.file, self.line_of(name), cause, cure, name)])

    def need(self, name: str, parse: Callable[[str], Result]) -> Result:
        text = self.text(name)
        if not text:
            raise self.refusal(f"{name} is missing.", name=name)
        try:
            return parse(text)
        except CellError as error:
            raise self.refusal(error.cause, error.cure, name) from None

    def optional(self, name: str, parse: Callable[[str], Result]) -> Result | None:
        return self.need(name, parse) if self.text(name) else None


@dataclass(eq=False)
class NamedRow(Fields):
    file: str
    line: int
    cells: Mapping[str, str]  # by the column's name in capitals
    is_delimited: bool = False  # XML leaves out what is empty, but a short CSV row has been cut

    def text(self, name: str) -> str:
        return clean(self.cells.get(name, ""))


class FieldColumn(NamedTuple):
    """One field of many rows."""

    file: str
    name: str
    texts: list[str]
    lines: list[int]

    def numbers(self) -> Floats:
        numbers = plain_numbers(self.texts)
        if numbers is not None and not np.isnan(numbers).any():
            return numbers
        rows = (NamedRow(self.file, line, {self.name: text}) for text, line in zip(self.texts, self.lines, strict=True))
        return np.array(list(each(rows, lambda row: [row.need(self.name, parse_number)])))


def each(items: Iterable[Item], read: Callable[[Item], Iterable[Result]]) -> Iterator[Result]:
    """What `read` makes of each item. A refusal waits until the end, so that one pass lists all the problems."""
    problems: list[Problem] = []
    for item in items:
        try:
            yield from read(item)
        except Refusal as refused:
            problems += refused.problems
        if len(problems) > MOST_PROBLEMS:
            break
    if problems:
        raise Refusal(dict.fromkeys(problems))


def parse_day(text: str) -> date:
    """The date as written, whatever time or offset follows it."""
    return to_date(parse_stamp(_ZONED_DATE.sub(r"\1", text)).wall // DAY)


def parse_cents(text: str) -> int:
    return int(to_cents(parse_number(text)))
