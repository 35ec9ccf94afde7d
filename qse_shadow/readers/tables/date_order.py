"""Saying how dates were read, where a table never shows whether its day or its month comes first."""

import re
from collections.abc import Iterator, Sequence

_NUMERIC_DATE = re.compile(r"\s*(([0-9]{1,2})([-/.])([0-9]{1,2})\3[0-9]{2,4})")
_LOOKED_AT = 400


class DateOrder:
    def __init__(self) -> None:
        self.is_certain = False
        self._doubtful = ""

    def see(self, labels: Sequence[str]) -> None:
        if self.is_certain:
            return
        for date in filter(None, map(_NUMERIC_DATE.match, labels[:: len(labels) // _LOOKED_AT + 1])):
            first, second = int(date[2]), int(date[4])
            self.is_certain |= max(first, second) > 12
            if first != second:
                self._doubtful = self._doubtful or date[1]

    def notes(self) -> Iterator[str]:
        if self._doubtful and not self.is_certain:
            first = "day" if "." in self._doubtful else "month"
            yield (
                f"Dates such as {self._doubtful} are ambiguous, and were read with the {first} first. "
                "If that is wrong, write them as 2026-02-03."
            )
