"""How a frame's columns are shown."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, Self

import numpy as np
import pandas as pd

from qse_shadow.api.files import is_dollar_column
from qse_shadow.gui.theme import Tone
from qse_shadow.market.runs import StatementKind
from qse_shadow.words import number

# An "ordinal" is a number that names something, such as an hour or a line: no separators and no sum.
Kind = Literal["auto", "text", "dollars", "number", "ordinal", "percent", "day", "time", "flag"]


class Badge(NamedTuple):
    text: str
    tone: Tone = "neutral"


@dataclass(frozen=True)
class Column:
    key: str
    title: str = ""
    kind: Kind = "auto"
    decimals: int | None = None
    labels: Mapping[Any, str] = field(default_factory=dict)  # what to show in place of a value
    badges: Mapping[Any, Badge] = field(default_factory=dict)
    blank: str = ""  # what to show where there is no value
    tip: str = ""  # for the header
    tip_key: str = ""  # the frame's column that holds each cell's tooltip
    tone_key: str = ""  # the frame's column that tints each cell, as a tile whose text keeps its line breaks
    sort_key: str = ""  # the frame's column to sort by instead
    width: int | None = None
    stretch: bool = False  # takes the room that is left, and gives way first, by wrapping
    wrap: bool = False  # it holds sentences: it stretches, and its rows grow until all of each is in sight
    hidden: bool = False  # until the user asks for it; the filter searches it all the same
    exported: bool = False  # a hidden one that files have all the same, since a pane shows it on the screen
    optional: bool = False  # hidden while it is empty in every row
    # The frame has it with ERCOT's sign, and it is shown and exported as the switch says. Text is the page's to turn.
    signed: bool = False
    partial_key: str = ""  # the frame's column that tells which of its amounts leave something out
    total: bool = False  # it adds up, so its total stands under the table and in exports

    @property
    def name(self) -> str:
        """For use in a sentence."""
        return self.title.removesuffix(" ($)")

    @property
    def numeric(self) -> bool:
        return self.kind in ("dollars", "number", "ordinal", "percent")

    @property
    def summable(self) -> bool:
        return self.kind in ("dollars", "number")

    def resolved(self, values: pd.Series) -> Self:
        """With a title and a kind, taken from the values where none was given."""
        title = self.title or self.key.replace("_", " ").capitalize().replace("Qse", "QSE")
        return replace(self, title=title, kind=self._kind_of(values) if self.kind == "auto" else self.kind)

    def _kind_of(self, values: pd.Series) -> Kind:
        if self.labels or self.badges:
            return "text"
        kinds: dict[str, Kind] = {
            "f": "dollars" if is_dollar_column(self.key) else "number",
            "i": "number",
            "u": "number",
            "b": "flag",
            "M": "time" if self.key.endswith(("time", "_at")) else "day",
        }
        return kinds.get(values.dtype.kind, "text")

    def text(self, value: Any) -> str:
        if pd.isna(value) is True or (isinstance(value, str) and not value):
            return self.blank
        if self.badges and value in self.badges:
            return self.badges[value].text
        if self.labels and value in self.labels:
            return self.labels[value]
        if self.kind == "flag":
            return "Yes" if str(value) in ("True", "Y", "1") else ""
        if self.kind == "text" or isinstance(value, str):
            return str(value)
        if self.kind in ("day", "time"):
            return str(value)[: 10 if self.kind == "day" else 19]
        if self.kind == "percent":
            return f"{number(value * 100, 1 if self.decimals is None else self.decimals)}%"
        if self.kind == "ordinal":
            return str(int(value))
        return number(value, 2 if self.kind == "dollars" else self.decimals)


def spell_rows(values: pd.DataFrame, keys: list[str], spell: Callable[..., str]) -> pd.Categorical:
    """Spells each combination of those columns once. The categories are in the order of the combinations."""
    group = values.groupby(keys, dropna=False, observed=True).ngroup().to_numpy()
    examples = np.zeros(group.max(initial=-1) + 1, dtype=np.int64)
    examples[group] = np.arange(len(group))
    texts = [spell(*row) for row in values[keys].take(examples).itertuples(index=False)]
    return pd.Categorical(texts, categories=pd.Index(dict.fromkeys(texts), dtype="str"))[group]


STATEMENT_LABELS = {kind.value: kind.label for kind in StatementKind}
STATUS_BADGES = {
    "match": Badge("Match", "good"),
    "variance": Badge("Variance", "bad"),
    "missing_input": Badge("Missing input", "warn"),
    "not_shadowed": Badge("Not shadowed"),
    "no_statement": Badge("No statement", "info"),
}
TIME_COLUMNS = (
    Column("operating_day", "Day", "day", tip="Operating day, in Central time"),
    Column("hour_ending", "Hour", "ordinal", tip="Hour ending", optional=True),
    Column("interval", "Int.", "ordinal", tip="15-minute interval within the hour", optional=True),
    Column("repeated_hour", "Repeated", "flag", tip="The second hour ending 2 when clocks go back", optional=True),
)
