"""Expected against stated in all: what was compared, what differs, and what could not be checked."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from qse_shadow.disputes.decisions import Decision
from qse_shadow.disputes.findings import Finding
from qse_shadow.reconcile.layout import LineStatus
from qse_shadow.reconcile.review import Review
from qse_shadow.reports.sums import total_cents
from qse_shadow.rules.eras import BY_INVOICE
from qse_shadow.words import listed, money

COMPARED = (LineStatus.MATCH, LineStatus.VARIANCE)


def daily_totals(review: Review) -> pd.DataFrame:
    """The lines that wait count neither as lines nor as unknown."""
    totals = review.totals
    totals = totals.assign(lines=totals["lines"] - totals["waiting"], unknown=totals["unknown"] - totals["waiting"])
    return totals.rename(columns={name: f"{name}_cents" for name in ("expected", "stated", "variance", "gross")})


def awaiting_statement(totals: pd.DataFrame) -> pd.DataFrame:
    """No statement will come for what is billed by invoice."""
    return having(totals[totals["market"] != BY_INVOICE], LineStatus.NO_STATEMENT)


def having(rows: pd.DataFrame, *statuses: LineStatus) -> pd.DataFrame:
    return rows[rows["status"].isin([status.value for status in statuses])]


def problems_first(lines: pd.DataFrame) -> pd.DataFrame:
    """Of `Shadow.reconcile`: variances, then what cannot be checked by its stated amount, then the rest as it is."""
    differs = (lines["status"] == LineStatus.VARIANCE.value).to_numpy()
    unchecked = lines["status"].isin([LineStatus.MISSING_INPUT.value, LineStatus.NOT_SHADOWED.value]).to_numpy()
    size = np.select([differs, unchecked], [lines["variance"].abs(), lines["stated"].abs()], 0)
    return lines.take(np.lexsort([-size, ~unchecked, ~differs]))


class Variances(NamedTuple):
    """The two ways are kept apart, so that neither cancels the other. Neither is negative."""

    short_cents: int
    in_favor_cents: int

    @classmethod
    def of(cls, cents: ArrayLike) -> Self:
        return cls(int(np.maximum(cents, 0).sum()), -int(np.minimum(cents, 0).sum()))

    @property
    def net_cents(self) -> int:
        return self.short_cents - self.in_favor_cents

    def in_words(self, conjunction: str = "and") -> str:
        """Such as '$5.00 short and $1.00 in our favor'. Empty where there is neither."""
        ways = {"short": self.short_cents, "in our favor": self.in_favor_cents}
        return listed((f"{money(cents)} {way}" for way, cents in ways.items() if cents), conjunction=conjunction)


class Comparison:
    """How much was compared, and how it came out. Gross amounts are without their signs."""

    def __init__(self, review: Review) -> None:
        totals = daily_totals(review)
        awaited, lacking = having(totals, LineStatus.NO_STATEMENT), having(totals, LineStatus.MISSING_INPUT)
        self.variances = Variances.of(review.lines["variance"].to_numpy())
        self.compared_lines = int(having(totals, *COMPARED)["lines"].sum())
        self.differing_lines = int(having(totals, LineStatus.VARIANCE)["lines"].sum())
        self.stated_lines = int(totals["lines"].sum() - awaited["lines"].sum())
        self.gross_cents = int(totals["gross_cents"].sum())
        unchecked = having(totals, LineStatus.NOT_SHADOWED, LineStatus.MISSING_INPUT)
        self.unchecked_cents = int(unchecked["gross_cents"].sum())
        self.awaited_missing_lines = int(awaited["unknown"].sum())
        self.unchecked_charges = review.unchecked["charge"].nunique()  # neither stated nor computable at some time
        self.lacks_stated_inputs = bool(len(lacking) or self.unchecked_charges)  # on days that have their statement
        self.lacks_a_qse = review.nameless


def variances_of(findings: Sequence[Finding], decision: Decision | None = None) -> Variances:
    """Of those with that decision, or of all. An amount that could not be checked is no variance."""
    return Variances.of(
        [f.cents for f in findings if f.status == LineStatus.VARIANCE and decision in (None, f.decision)]
    )


def unclaimable_cents(findings: Sequence[Finding]) -> int:
    """Of what is disputed, without signs."""
    return sum(abs(finding.unclaimable) for finding in findings if finding.decision is Decision.DISPUTED)


class InvoiceTotals:
    def __init__(self, checks: pd.DataFrame) -> None:
        """From `Shadow.invoice_checks`."""
        self.checked_lines = int(checks["variance"].count())
        self.unchecked_lines = len(checks) - self.checked_lines
        self.differing_lines = len(having(checks, LineStatus.VARIANCE))
        self.net_cents = total_cents(checks["variance"].dropna())
