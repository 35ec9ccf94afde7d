"""The selected cells of a table, as runs of rows, so that a million are noted at no cost."""

from dataclasses import dataclass

import numpy as np

from qse_shadow.gui.tables.columns import Column
from qse_shadow.gui.tables.sheet import Sheet
from qse_shadow.market.clock import Ints
from qse_shadow.words import counted, dollars


@dataclass(frozen=True, eq=False)
class CellSelection:
    sheet: Sheet
    order: Ints  # the frame's rows as the table shows them
    spans: dict[str, list[slice]]  # of `order`, by column

    @property
    def columns(self) -> list[Column]:
        return [column for column in self.sheet.columns if column.key in self.spans]

    @property
    def height(self) -> int:
        """About how many rows, without counting them."""
        return max((sum(span.stop - span.start for span in spans) for spans in self.spans.values()), default=0)

    def rows(self, *keys: str) -> Ints:
        """The frame's rows that have a selected cell in those columns, or in any."""
        chosen = np.zeros(len(self.order), dtype=bool)
        for key in keys or self.spans:
            for span in self.spans[key]:
                chosen[span] = True
        return self.order[chosen]

    def sums(self, noun: str) -> str:
        """One for each column of amounts or quantities, since their units may differ."""
        summed = [column for column in self.columns if column.summable]
        if not summed or (rows := len(self.rows(*(column.key for column in summed)))) < 2:
            return ""
        sums = [f"{column.name} {self._sum(column)}" for column in summed]
        return f"Sum of {counted(rows, noun)}:  {'  ·  '.join(sums)}"

    def _sum(self, column: Column) -> str:
        total = self.sheet.total(self.rows(column.key), column)
        if np.isnan(total.value):
            return total.text
        text = dollars(total.value) if column.kind == "dollars" else total.text
        return f"{text} ({total.absent:,} empty)" if total.absent else text
