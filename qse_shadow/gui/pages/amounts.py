"""What the pages that show amounts and findings have in common."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Self

import pandas as pd

from qse_shadow.api import Decision, Finding, StatementKind, Time
from qse_shadow.gui.pages.base import Page
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import Badge, Column
from qse_shadow.gui.theme import Tone
from qse_shadow.market.clock import Grain
from qse_shadow.records import EVERYTHING
from qse_shadow.words import counted
from qse_shadow.words.signs import Signs

# A signed column rewords these as the switch says; elsewhere, `SIGNS.tip` does.
SIGN_TIP, VARIANCE_TIP = Signs.ERCOT.amount_tip, Signs.ERCOT.variance_tip
CHARGE_COLUMNS = (Column("charge", "Charge"), Column("title", "Name", stretch=True))
AMOUNT = Column("amount", "Amount ($)", "dollars", blank="–", tip=SIGN_TIP)
BASES = {
    "missing": Badge("Missing", "warn"),
    "incomplete": Badge("Incomplete", "warn"),
    "waiting": Badge("Waiting"),
    "part waiting": Badge("Part waiting"),
    "estimate": Badge("Estimate", "info"),
    "part estimate": Badge("Part estimate", "info"),
    "provisional": Badge("Provisional"),
    "statement": Badge("Statement", "good"),
}
BASIS = Column(
    "basis",
    "Basis",
    badges=BASES,
    optional=True,
    tip="Missing: an input is not loaded. Incomplete: the total leaves out amounts that are missing.\n"
    "Part waiting: it leaves out amounts that wait, as the note below says.\n"
    "Estimate: it rests on a stand-in for an input. Provisional: its rule is not checked against ERCOT's text.",
)


@dataclass(frozen=True)
class Line:
    """Names one line of a statement, or of our expected charges."""

    qse: str
    charge: str
    time: Time
    statement: StatementKind | None = None
    tolerance: float | None = None  # that it is judged by; None is the default
    resource: str = ""  # whose part of the line is asked about
    version: int | None = None  # of the statement, where a day has several of its kind

    @classmethod
    def from_row(cls, row: pd.Series | Mapping[str, Any]) -> Self:
        """From a row of `settle` or `reconcile`."""
        statement = StatementKind(row["statement"]) if row.get("statement") else None
        return cls(str(row["qse"]), str(row["charge"]), Time.of_row(row), statement)


def qse_column(frame: pd.DataFrame) -> Column:
    """Hidden where there is only one, which the bar at the top names."""
    return Column("qse", "QSE", blank="(none)", hidden=frame["qse"].nunique() < 2)


def explain_row(session: Session, row: pd.Series | Mapping[str, Any], tolerance: float | None = None) -> None:
    """Against the run that the bar asks for, so that the explanation follows when a later statement arrives."""
    session.explain(replace(Line.from_row(row), statement=session.scope.statement, tolerance=tolerance))


def show_nothing_loaded(page: Page, title: str, what_to_load: str, icon: str) -> None:
    """For a page without rows: either the bar's choice hides them, or files are wanted."""
    session = page.session
    if session.scope == EVERYTHING:
        page.show_empty(title, what_to_load, ("Import files", session.import_files), icon)
    else:
        text = f"There is nothing for the QSE, days and statement chosen above. {what_to_load}"
        page.show_empty(title, text, ("Show all QSEs and days", lambda: session.set_scope(EVERYTHING)), icon)


def largest_line(finding: Finding) -> pd.Series:
    return finding.lines.iloc[int(finding.lines["cents"].abs().argmax())]


def explain_finding(session: Session, finding: Finding, tolerance: float | None = None) -> None:
    line = largest_line(finding)
    time = Time(int(line["start"]), Grain(line["grain"]))
    statement = StatementKind(line["statement"]) if session.scope.statement else None
    session.explain(Line(line["qse"], line["charge"], time, statement, tolerance))


def can_dispute(finding: Finding) -> bool:
    return finding.can_be_claimed and finding.decision is not Decision.DISPUTED


def time_left(deadline: date, today: date) -> tuple[str, Tone]:
    days = (deadline - today).days
    if days < 0:
        return "passed", "neutral"
    return (
        f"in {counted(days, 'day')}" if days else "today",
        "bad" if days <= 3 else "warn" if days <= 14 else "neutral",
    )


def describe_deadline(finding: Finding, today: date) -> str:
    if finding.limit and not finding.can_be_claimed:
        return "It cannot be disputed on this statement"
    if finding.deadline is None:
        return "The deadline depends on when ERCOT issued the statement"
    if finding.deadline < today:
        return f"The last day to dispute was {finding.deadline}"
    return f"Dispute by {finding.deadline} ({time_left(finding.deadline, today)[0]})"


def cautions(finding: Finding) -> list[str]:
    """Why its amount or its cause may not be the last word."""
    flags = {"Hint": finding.is_hint, "Estimate": finding.estimate, "Provisional rule": finding.provisional}
    return [name for name, holds in flags.items() if holds]
