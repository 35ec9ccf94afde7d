"""A table as the window shows it, for people to read: titles, totals, and what it is a table of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class View:
    """The header stays in the first row, where Excel expects it. The notes stand in a column to the right."""

    titles: Sequence[str]
    note: str  # beside the header
    decimals: Mapping[str, int] = field(default_factory=dict)  # by the frames' columns
    totals: Sequence[float | str | None] = ()  # a last row, after an empty one, so that Excel does not sort it in
    totals_note: str = ""
