"""The Overview's headline figures and its verdict."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple, Self

import pandas as pd

from qse_shadow.disputes.decisions import Decision
from qse_shadow.disputes.findings import Finding
from qse_shadow.disputes.model import Dispute
from qse_shadow.gui.pages.amounts import time_left
from qse_shadow.gui.theme import Tone
from qse_shadow.reconcile.layout import Status
from qse_shadow.reconcile.review import Review
from qse_shadow.words import counted, dollars

COMPARED = (Status.MATCH, Status.VARIANCE)
_NAMELESS = (
    "Do not rely on these figures: a file names no QSE, so our amounts and ERCOT's are not matched up. "
    "On the Data page, fill in “If a file names no QSE” and import it again."
)


def having(totals: pd.DataFrame, *statuses: Status) -> pd.DataFrame:
    return totals[totals["status"].isin([status.value for status in statuses])]


class Figure(NamedTuple):
    value: str
    detail: str
    tone: Tone = "neutral"


@dataclass(frozen=True)
class Figures:
    """In cents. Expected and stated are of the same lines: those that have both."""

    expected: int
    stated: int
    compared: int  # lines
    differing: int
    short: int
    in_favour: int
    stated_lines: int
    stated_in_all: int
    gross: int  # the statements' amounts without their signs
    gross_without_rule: int
    gross_without_inputs: int
    awaited: int  # expected where there is no statement
    awaited_days: int
    awaited_markets: frozenset[str]
    awaited_lines: int
    awaited_missing: int
    estimates: int
    unchecked_charges: int  # neither stated nor computable at some time
    nameless: bool

    @classmethod
    def of(cls, review: Review) -> Self:
        totals = review.totals
        compared, awaited = having(totals, *COMPARED), having(totals, Status.NO_STATEMENT)
        variances = review.lines["variance"].to_numpy()
        return cls(
            expected=int(compared["expected"].sum()),
            stated=int(compared["stated"].sum()),
            compared=int(compared["lines"].sum()),
            differing=int(having(totals, Status.VARIANCE)["lines"].sum()),
            short=int(variances[variances > 0].sum()),
            in_favour=-int(variances[variances < 0].sum()),
            stated_lines=int(totals["lines"].sum() - awaited["lines"].sum()),
            stated_in_all=int(totals["stated"].sum()),
            gross=int(totals["gross"].sum()),
            gross_without_rule=int(having(totals, Status.NOT_SHADOWED)["gross"].sum()),
            gross_without_inputs=int(having(totals, Status.MISSING_INPUT)["gross"].sum()),
            awaited=int(awaited["expected"].sum()),
            awaited_days=awaited["day"].nunique(),
            awaited_markets=frozenset(awaited["market"]),
            awaited_lines=int(awaited["lines"].sum()),
            awaited_missing=int(awaited["unknown"].sum()),
            estimates=int((compared if len(awaited) < len(totals) else awaited)["estimates"].sum()),
            unchecked_charges=review.unchecked["charge"].nunique(),
            nameless=review.nameless,
        )

    def expected_figure(self) -> Figure:
        estimates = f", {self.estimates:,} estimated" * bool(self.estimates)
        if self.stated_lines:
            if not self.compared:
                return Figure("–", "No line can be compared")
            return Figure(_money(self.expected), f"{counted(self.compared, 'compared line')}{estimates}")
        if self.awaited_missing == self.awaited_lines:
            return Figure("Missing", "Inputs are not loaded", "warn")
        if self.awaited_missing:
            return Figure(_money(self.awaited), f"Without {counted(self.awaited_missing, 'missing amount')}")
        return Figure(_money(self.awaited), f"{counted(self.awaited_lines, 'line')}{estimates}")

    def stated_figure(self) -> Figure:
        if not self.stated_lines:
            return Figure("–", "No statement yet")
        if not self.compared:
            return Figure(_money(self.stated_in_all), "None of it compared")
        whole = f"Of {_money(self.stated_in_all)} in all" if self.compared < self.stated_lines else "The same lines"
        return Figure(_money(self.stated), whole)

    def variance_figure(self) -> Figure:
        if not self.compared:
            return Figure("–", "Nothing compared yet")
        net = self.stated - self.expected
        if not self.differing:
            return Figure(dollars(net / 100, True), "Only rounding" if net else "Every line matches", "good")
        way = "Short" if net > 0 else "In our favour" if net else "Nets to nothing"
        detail = f"{way}, on {counted(self.differing, 'line')}"
        return Figure(dollars(net / 100, True), detail, "bad" if self.short else "info")

    def shadowed_figure(self) -> Figure:
        if not self.gross:
            return Figure("–", "No dollars are stated" if self.stated_lines else "No statement yet")
        unchecked = self.gross_without_rule + self.gross_without_inputs
        # Rounded down, so that 100% means all.
        share = (self.gross - unchecked) * 1000 // self.gross / 10
        detail = f"{_money(unchecked)} not checked" if unchecked else "All of the stated dollars"
        return Figure(f"{share:g}%", detail, "warn" if self.gross_without_inputs else "neutral")

    def verdict(self) -> tuple[str, Tone]:
        if not self.stated_lines:
            lacking = f" Inputs are missing for {counted(self.awaited_missing, 'amount')}." * bool(self.awaited_missing)
            advice = "Next, import ERCOT's statements for these days to check them."
            return (
                f"These are our expected amounts.{lacking} {advice}",
                "info",
            )
        if self.nameless:
            return _NAMELESS, "bad"
        if self.differing:
            ways = [f"{_money(self.short)} short"] * bool(self.short)
            ways += [f"{_money(self.in_favour)} in our favour"] * bool(self.in_favour)
            cents = self.stated - self.expected - self.short + self.in_favour
            rounding = f" (rounding adds {dollars(cents / 100, True)})" * bool(cents)
            lines = f"{self.differing:,} of {counted(self.compared, 'line')}"
            text = f"ERCOT differs on {lines}: {' and '.join(ways)}{rounding}."
        elif self.compared:
            lines = "all " * (self.compared > 1) + counted(self.compared, "compared line")
            text = f"ERCOT's amounts match ours on {lines}."
        else:
            text = "No stated line can be checked yet."
        whole = self.compared and not self.gross_without_inputs
        return text + self._left_out(), "bad" if self.short else "good" if whole and not self.differing else "warn"

    def _left_out(self) -> str:
        which = "the RTM" if self.awaited_markets == {"RTM"} else "a"
        awaited = f"{counted(self.awaited_days, 'day')} awaiting {which} statement"
        reasons = {
            awaited: self.awaited_days,
            f"{_money(self.gross_without_inputs)} with inputs missing": self.gross_without_inputs,
            f"{counted(self.unchecked_charges, 'unstated charge')} with inputs missing": self.unchecked_charges,
            f"{_money(self.gross_without_rule)} with no rule": self.gross_without_rule,
        }
        left_out = "; ".join(reason for reason, applies in reasons.items() if applies)
        return f" Not compared: {left_out}." if left_out else ""


class Due(NamedTuple):
    figure: Figure
    page: str = "reconcile"  # where a click leads, and with which arguments
    arguments: tuple[tuple[str, str], ...] = ()


def next_deadline(findings: Sequence[Finding], disputes: Sequence[Dispute], today: date) -> Due:
    """A finding that was made into a dispute still has to be filed in time, so disputes count too."""
    undecided = [f for f in findings if f.decision is Decision.OPEN and f.can_be_claimed]
    last_days = Counter(finding.deadline for finding in undecided)
    coming = []
    if first := min((day for day in last_days if day and day >= today), default=None):
        largest = next(finding for finding in undecided if finding.deadline == first)
        coming.append((first, counted(last_days[first], "finding"), "reconcile", ("finding", largest.id)))
    for dispute in disputes:
        if (deadline := dispute.next_deadline(today)) and deadline.date >= today:
            coming.append((deadline.date, f"dispute {dispute.name}", "disputes", ("dispute", dispute.name)))
    if coming:
        day, what, page, argument = min(coming)
        left, tone = time_left(day, today)
        return Due(Figure(str(day), f"{left.capitalize()}, for {what}", tone), page, (argument,))
    if last_days[None]:
        return Due(Figure("Not known", "Import ERCOT's calendar", "warn"))
    if undecided:
        return Due(Figure("Passed", f"For {counted(len(undecided), 'open finding')}"))
    return Due(Figure("–", "Nothing to dispute" if any(f.limit for f in findings) else "Nothing open"))


def _money(cents: int) -> str:
    return dollars(cents / 100)
