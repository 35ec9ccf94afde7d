"""The table of differences as the PDF and the text print it. The workbook has every row."""

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import pandas as pd

from qse_shadow.disputes.packet.differences import WHOLE_DAY
from qse_shadow.market.clock import Grain
from qse_shadow.rules import rulebook
from qse_shadow.settlement.wording import format_number
from qse_shadow.words import counted, describe_span, money, number, with_unit

_MOST_CAUSES = 8
_MOST_ROWS = 24
_MARKS = "*†‡"


class Entry(NamedTuple):
    when: str
    ours: str
    ercot: str
    rate: str
    effect: int
    cents: int


class Summary(NamedTuple):
    groups: list[tuple[str, list[Entry]]]  # under what differs
    rate_title: str
    notes: list[str]


def summarize(table: pd.DataFrame) -> Summary:
    causes = [rows for _, rows in table.groupby("what", sort=False)]
    listed, others = causes[:_MOST_CAUSES], causes[_MOST_CAUSES:]
    room = _MOST_ROWS if len(table) <= _MOST_ROWS else _MOST_ROWS // 2 // len(listed) + 1
    chosen = [rows.loc[rows["cents"].abs().nlargest(room).index.sort_values()] for rows in listed]
    shown = pd.concat(chosen)
    marks = dict(zip(filter(None, shown["basis"].unique()), _MARKS, strict=False))
    groups = []
    for rows, largest in zip(listed, chosen, strict=True):
        entries = [_entry(row, marks) for row in largest.to_dict("records")]
        if len(rest := rows.drop(largest.index)):
            entries.append(_together(f"{counted(len(rest), 'more row')}, in the workbook", rest))
        groups.append((rows["what"].iloc[0], entries))
    if others:
        groups.append((counted(len(others), "more input"), [_together("In the workbook", pd.concat(others))]))
    kinds = {"Price" if unit[0] == "$" else "Quantity" for unit in shown["rate_unit"][shown["rate"].notna()]}
    return Summary(groups, " or ".join(sorted(kinds)).capitalize() or "Price", list(_notes(shown, marks)))


def _together(words: str, rows: pd.DataFrame) -> Entry:
    return Entry(words, "", "", "", int(rows["effect"].sum()), int(rows["cents"].sum()))


def _entry(row: dict[Hashable, Any], marks: dict[str, str]) -> Entry:
    term = rulebook().find(row["code"]) if row["code"] else None

    def value(side: str) -> str:
        if pd.isna(row[side]):
            return "none" if term else ""
        text = with_unit(format_number(row[side], term), row["unit"]) if term else money(round(row[side] * 100))
        return text + marks.get(row["basis"], "")

    rate = ""
    if pd.notna(row["rate"]):
        is_price = row["rate_unit"][0] == "$"
        figure = round(row["rate"], 2 if row["worked_out"] else 6)
        text = number(figure, 2) if is_price and figure == round(figure, 2) else number(figure)
        rate = "≈ " * row["worked_out"] + with_unit(text, row["rate_unit"])
    when = describe_span(row["start"], row["end"]).removeprefix("on ").replace(" in ", " ").replace(" from ", " ")
    return Entry(when, value("own"), value("ercot"), rate, row["effect"], row["cents"])


def _notes(shown: pd.DataFrame, marks: dict[str, str]) -> Iterator[str]:
    yield from (f"{mark}\N{NO-BREAK SPACE}{basis[0].upper()}{basis[1:]}." for basis, mark in marks.items())
    if (shown["worked_out"] & shown["rate"].notna()).any():
        yield "≈\N{NO-BREAK SPACE}The dollars divided by the difference: an average, and no published figure."
    if (shown["rate_unit"].isin(["$/MW", "MW"]) & shown["rate"].notna() & (shown["grain"] == Grain.QUARTER)).any():
        yield "A price per MW is for an hour, so an interval has a quarter of it."
    if shown["whole_day"].any():
        yield f"{WHOLE_DAY}."
