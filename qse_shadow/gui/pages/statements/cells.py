"""The tie-out as it is shown: a grid of days by statements, or a list."""

from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from qse_shadow.gui.pages.amounts import SIGN_TIP, VARIANCE_TIP, qse_column
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.tables import STATEMENT_LABELS, Badge, Column
from qse_shadow.reports.comparison import Variances
from qse_shadow.reports.statement_schedule import SCHEDULED, StatementState
from qse_shadow.reports.sums import in_dollars
from qse_shadow.reports.tie_out import Standing
from qse_shadow.words import brief_day, money

RESETTLEMENT = "resettlement"
TITLES = {kind.value: kind.label.removeprefix("RTM ") for kind in SCHEDULED} | {RESETTLEMENT: "Resettlement"}
STATES = {
    StatementState.MATCHED.value: Badge("Matches", "good"),
    StatementState.DIFFERS.value: Badge("Differs", "bad"),
    StatementState.INCOMPLETE.value: Badge("Not all checked", "warn"),
    StatementState.OVERDUE.value: Badge("Overdue", "bad"),
    StatementState.NOT_DUE.value: Badge("Not due"),
    StatementState.SUPERSEDED.value: Badge("Superseded"),
}
_DAY = Column("operating_day", "Day", "day", tip="Operating day")
_LISTED = (
    Column("statement", "Statement", labels=STATEMENT_LABELS),
    Column("version", "Version", "ordinal", hidden=True),
    Column("due", "Due", "day"),
    Column("state", "State", badges=STATES),
    Column("stated", "ERCOT's ($)", "dollars", blank="–", tip=SIGN_TIP, signed=True),
    Column("expected", "Ours ($)", "dollars", blank="–", tip="Of the lines that could be checked", signed=True),
    Column("variance", "Variance ($)", "dollars", blank="–", tip=VARIANCE_TIP, signed=True),
    Column("unchecked", "Not checked ($)", "dollars", optional=True, signed=True),
    Column("invoice", "Invoice", optional=True),
    Column("invoice_variance", "Invoice off by ($)", "dollars", optional=True, signed=True),
    Column("signed_by", "Signed off by"),
    Column("signed_on", "Signed off on", "day", hidden=True),
    Column("sign_off", "Sign-off", hidden=True),
    Column("set_aside", "Set aside because", optional=True),
)


def as_list(rows: pd.DataFrame) -> tuple[pd.DataFrame, list[Column]]:
    """`_row` is each one's label in `rows`."""
    table = in_dollars(rows).sort_values("day", ascending=False, kind="stable")
    off = table["invoice_variance"]
    table = table.assign(_row=table.index, version=table["version"].replace(0, np.nan), invoice_variance=off[off != 0])
    columns = [_DAY, qse_column(table), *_LISTED]
    return table[["_row", *(column.key for column in columns)]], columns


def as_grid(rows: pd.DataFrame, today: date) -> tuple[pd.DataFrame, list[Column]]:
    """A further resettlement takes a further row. `_row KEY` is the label in `rows` of a column's cell, or -1."""
    column = rows["statement"].where(rows["statement"].isin(list(TITLES)), RESETTLEMENT)
    cells = rows[["operating_day", "qse"]].assign(
        column=column,
        turn=rows.groupby(["day", "qse", column]).cumcount(),
        text=[_text(row, today) for row in rows.itertuples()],
        tone=_tones(rows),
        row=rows.index,
    )
    cells = cells.set_index(["operating_day", "qse", "turn"])
    grid = pd.DataFrame(index=cells.index.unique())
    for key in TITLES:
        own = cells[cells["column"] == key].reindex(grid.index)
        grid[key], grid[f"_tone {key}"] = own["text"].fillna(""), own["tone"].fillna("")
        grid[f"_row {key}"] = own["row"].fillna(-1).astype("int64")
    grid = grid.sort_index(ascending=[False, True, True]).reset_index().rename(columns={"turn": "_turn"})
    tiles = (
        Column(key, title, tone_key=f"_tone {key}", optional=key == RESETTLEMENT, signed=True)
        for key, title in TITLES.items()
    )
    return grid, [_DAY, qse_column(grid), *tiles]


def verdict(row: Any, today: date) -> str:
    """Of one row of the tie-out, in a few words."""
    if row.state == StatementState.DIFFERS:
        return Variances(row.short_cents, row.in_favor_cents).in_words("")
    if row.state == StatementState.INCOMPLETE:
        return "not all checked" if pd.isna(row.unchecked_cents) else f"{SIGNS.money(row.unchecked_cents)} not checked"
    if row.state in (StatementState.MATCHED, StatementState.SUPERSEDED):
        return STATES[row.state].text.lower()
    due = "an unknown day" if pd.isna(row.due) else brief_day(row.due.date(), today)
    return f"due on {due}" if row.state == StatementState.NOT_DUE else f"overdue since {due}"


def billing(row: Any) -> str:
    if not row.invoice or pd.isna(row.invoice_variance_cents):
        return row.invoice and f"{row.invoice}, not checked"
    return row.invoice + f" is {money(abs(row.invoice_variance_cents))} off" * bool(row.invoice_variance_cents)


def _text(row: Any, today: date) -> str:
    said = verdict(row, today)
    first = f"{SIGNS.money(row.stated_cents)}  ·  {said}" if row.version else said[0].upper() + said[1:]
    signature = f"✓ {row.signed_by}" if row.signed_by else "sign-off lapsed" * bool(row.sign_off)
    kind = "" if row.statement in TITLES else f"{row.statement[:3]}{f' run {row.version}' * bool(row.version)}"
    second = "  ·  ".join(filter(None, [kind, billing(row), signature, "set aside" * bool(row.set_aside)]))
    return f"{first}\n{second}".strip()


def _tones(rows: pd.DataFrame) -> np.ndarray:
    standing = Standing(rows)
    tones = {
        "bad": standing.overdue | standing.differs | standing.misbilled,
        "warn": standing.incomplete | standing.lapsed,
        "good": standing.signed,
        "neutral": standing.loaded,
    }
    return np.select(list(tones.values()), list(tones), "")
