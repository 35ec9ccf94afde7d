"""From the total that we expect to the total that ERCOT states, to the cent."""

from enum import StrEnum

import numpy as np
import pandas as pd

from qse_shadow.market.runs import StatementKind
from qse_shadow.reconcile.layout import TO_LOOK_AT, LineStatus
from qse_shadow.reconcile.review import Review
from qse_shadow.reports.comparison import COMPARED, awaiting_statement, daily_totals, having
from qse_shadow.reports.waiting import is_waiting
from qse_shadow.rules.eras import BY_INVOICE
from qse_shadow.rules.names import amounts_in, parts_by_market

_KEYS = ["day", "qse", "charge"]


class Step(StrEnum):
    """In the order of the bridge."""

    EXPECTED = "Expected in all, as on Charges"
    OTHER_MARKET = "The other market"
    AWAITED = "Awaiting a statement"
    INVOICED = "Billed by invoice"
    PARTLY_KNOWN = "Lines known only in part"
    ONLY_STATED = "Worked out only as stated"
    REWORKED = "Worked out again for its run"
    COMPARED = "Expected, and compared"
    SHORT = "Variances, short"
    IN_FAVOR = "Variances, in our favor"
    ROUNDING = "Rounding"
    NO_RULE = "Stated, with no rule here"
    NO_INPUTS = "Stated, and we lack inputs"
    STATED = "Stated in all"


TOTALS = (Step.EXPECTED, Step.COMPARED, Step.STATED)
# These are no set of compared lines, but what a day's charge gains or loses on its way to being compared.
ADJUSTMENTS = (Step.OTHER_MARKET, Step.PARTLY_KNOWN, Step.ONLY_STATED, Step.REWORKED)


class Bridge:
    """`steps` has the totals, and between them the changes that apply. Each total is the sum of what precedes it.

    An amount that rests on no known line is absent. `adjustments` has those steps' cents by day, QSE and charge.
    """

    def __init__(self, daily: pd.DataFrame, review: Review, statement: StatementKind | None) -> None:
        """From `Shadow.daily_expected` and the review of one scope, and the kind of statement that it chooses."""
        daily = daily[~is_waiting(daily)]
        settled = daily.assign(expected=daily["cents"], lines=1, unknown=~daily["known"], estimates=daily["estimate"])
        totals = daily_totals(review)
        unstated, compared = having(totals, LineStatus.NO_STATEMENT), having(totals, *COMPARED)
        self.adjustments = _adjustments(settled, review, statement)
        adjusted = self.adjustments.assign(lines=1)
        ways = review.lines.assign(lines=1)
        rows = [
            _row(Step.EXPECTED, settled, "expected"),
            *(_row(step, adjusted[adjusted["step"] == step.value], "change_cents") for step in ADJUSTMENTS),
            _row(Step.AWAITED, awaiting_statement(totals), "expected_cents", -1),
            _row(Step.INVOICED, unstated[unstated["market"] == BY_INVOICE], "expected_cents", -1),
            _row(Step.COMPARED, compared, "expected_cents"),
            _row(Step.SHORT, ways[ways["variance"] > 0], "variance"),
            _row(Step.IN_FAVOR, ways[ways["variance"] < 0], "variance"),
        ]
        stated = having(totals, LineStatus.MATCH, *TO_LOOK_AT).drop(columns=["unknown", "estimates"])
        rows += [
            _row(Step.ROUNDING, having(stated, LineStatus.MATCH).query("variance_cents != 0"), "variance_cents"),
            _row(Step.NO_RULE, having(stated, LineStatus.NOT_SHADOWED), "stated_cents"),
            _row(Step.NO_INPUTS, having(stated, LineStatus.MISSING_INPUT), "stated_cents"),
            _row(Step.STATED, stated, "stated_cents"),
        ]
        rows = sorted((row for row in rows if row[0] in TOTALS or row[3]), key=lambda row: list(Step).index(row[0]))
        steps = pd.DataFrame([row[:3] for row in rows], columns=["step", "cents", "basis"], dtype=object)
        cents, is_total = steps.pop("cents").astype("Int64"), steps["step"].isin(TOTALS)
        self.steps = steps.assign(change_cents=cents.mask(is_total), total_cents=cents.where(is_total))


def _row(step: Step, rows: pd.DataFrame, name: str, sign: int = 1) -> tuple[Step, int | None, str, int]:
    """Its cents, what they rest on, and its number of lines."""
    lines, unknown, estimates = (int(np.sum(rows.get(count, 0))) for count in ("lines", "unknown", "estimates"))
    if unknown == lines:
        return step, None, "missing" if lines else "nothing", lines
    return step, sign * int(rows[name].sum()), "incomplete" if unknown else "part estimate" * bool(estimates), lines


def _adjustments(settled: pd.DataFrame, review: Review, statement: StatementKind | None) -> pd.DataFrame:
    """Where the expected amounts of a review are not those that were settled."""
    markets = [statement.market, *[BY_INVOICE] * (statement.market == "RTM")] if statement else settled["market"]
    is_reviewed = settled["market"].isin(markets)
    homes = _homes({*review.totals["charge"].unique(), *review.unchecked["charge"].unique()})

    def by_charge(rows: pd.DataFrame) -> "pd.Series[int]":
        charges = rows["charge"].astype("str").replace(homes)
        return rows.astype({"qse": "str"}).assign(charge=charges).groupby(_KEYS)["expected"].sum()

    others, before = by_charge(settled[~is_reviewed]), by_charge(settled[is_reviewed])
    change = by_charge(review.totals).astype("Int64").sub(before, fill_value=0)
    lacking = pd.concat([by_charge(having(review.totals, LineStatus.MISSING_INPUT)), by_charge(review.unchecked)])
    reasons = [~change.index.isin(before.index), change.index.isin(lacking.index)]
    steps = np.select(reasons, [Step.ONLY_STATED.value, Step.PARTLY_KNOWN.value], Step.REWORKED.value)
    parts = (
        (-others).to_frame("change_cents").assign(step=Step.OTHER_MARKET.value),
        change.to_frame("change_cents").assign(step=steps),
    )
    rows = pd.concat(parts).astype({"change_cents": "int64"})
    return rows[rows["change_cents"] != 0].reset_index()


def _homes(codes: set[str]) -> dict[str, str]:
    """One code for all that a statement lists together or apart: a total and its charges, a charge and its parts."""
    homes = {each: amounts_in(code)[0] for code in codes for each in (code, *amounts_in(code)[1:])}
    wholes = {code.partition("_")[0] for code in homes.values()}
    parts = {part.code: whole for whole in wholes for part in parts_by_market(whole)}
    return {code: parts.get(home, home) for code, home in homes.items() if code != parts.get(home, home)}


def lines_in(step: Step, lines: pd.DataFrame) -> "pd.Series[bool]":
    """Which lines of `Shadow.reconcile`, in detail, a step adds up. For all but the first and the adjustments."""
    status, variance, invoiced = lines["status"], lines["variance"], lines["market"] == BY_INVOICE
    unstated, differs = status == LineStatus.NO_STATEMENT.value, status == LineStatus.VARIANCE.value
    return {
        Step.AWAITED: unstated & ~invoiced,
        Step.INVOICED: unstated & invoiced,
        Step.COMPARED: variance.notna(),
        Step.SHORT: differs & (variance > 0),
        Step.IN_FAVOR: differs & (variance < 0),
        Step.ROUNDING: (status == LineStatus.MATCH.value) & (variance != 0),
        Step.NO_RULE: status == LineStatus.NOT_SHADOWED.value,
        Step.NO_INPUTS: status == LineStatus.MISSING_INPUT.value,
        Step.STATED: ~unstated,
    }[step]
