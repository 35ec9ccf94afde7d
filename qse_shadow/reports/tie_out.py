"""Each statement beside our figure for it, and the invoice that billed it."""

import hashlib
from collections.abc import Sequence

import numpy as np
import pandas as pd

from qse_shadow.disputes.sign_offs import SIGNED
from qse_shadow.reconcile.layout import TO_LOOK_AT, LineStatus
from qse_shadow.reconcile.review import Review
from qse_shadow.reconcile.waiting import waits
from qse_shadow.reports.comparison import COMPARED, having
from qse_shadow.reports.statement_schedule import RUN, StatementState, is_chased
from qse_shadow.reports.sums import in_cents
from qse_shadow.words import as_dates

COLUMNS = ["operating_day", "qse", "statement", "version", "due", "state", "stated", "expected", "variance", "invoice"]
COLUMNS += ["unchecked", "short", "in_favor", "invoice_variance", "signed_by", "signed_on", "sign_off", "set_aside"]
DOLLARS = ("unchecked", "short", "in_favor", "invoice_variance")
_MARKET = ["day", "qse", "market"]
_BY_CONCERN = [status.value for status in (*TO_LOOK_AT, LineStatus.NO_STATEMENT, LineStatus.MATCH)]
_TEXTS = dict.fromkeys(("qse", "market", "statement", "charge"), "str")


def tie_out(
    schedule: pd.DataFrame,
    statements: pd.DataFrame,
    reviews: Sequence[Review],
    ours: pd.DataFrame,
    invoices: pd.DataFrame,
) -> pd.DataFrame:
    """The schedule with amounts in cents. `reviews` are of each day's latest runs, then of those before, and so on.

    `ours` is from `daily_expected`.
    Stated is expected, variance and unchecked together. `our_print` and `stated_print` are what a sign-off covers.
    """
    checked = [_checked(review, statements[statements["runs_back"] == n]) for n, review in enumerate(reviews)]
    rows = schedule.assign(market=schedule["statement"].str[:3]).merge(pd.concat(checked), on=RUN, how="left")
    expected = rows[_MARKET].merge(_whole_days(ours), how="left")["expected_cents"]
    rows = rows.assign(
        operating_day=as_dates(rows["day"].to_numpy()),
        state=rows.pop("verdict").fillna(rows["state"]),
        expected_cents=rows["expected_cents"].mask(is_awaited(schedule), expected),
    )
    rows = rows.merge(_invoiced(invoices, statements), on=RUN, how="left")
    return rows.fillna({"invoice": "", "our_print": "", "stated_print": ""})


def is_awaited(schedule: pd.DataFrame) -> "pd.Series[bool]":
    return schedule["state"].isin([StatementState.OVERDUE.value, StatementState.NOT_DUE.value])


class Standing:
    """Which rows of the tie-out need a person, and why. An earlier run is answered by the one that replaced it."""

    def __init__(self, rows: pd.DataFrame) -> None:
        state, self.signed = rows["state"], rows["sign_off"] == SIGNED
        self.loaded, self.unsigned = rows["version"] > 0, (rows["runs_back"] == 0) & ~self.signed
        self.overdue = is_chased(rows)
        self.differs = (state == StatementState.DIFFERS.value) & self.unsigned
        self.incomplete = (state == StatementState.INCOMPLETE.value) & self.unsigned
        self.matches = (state == StatementState.MATCHED.value) & self.unsigned
        self.misbilled = (rows["invoice_variance_cents"].fillna(0) != 0).astype(bool)
        self.lapsed = (rows["sign_off"] != "") & self.unsigned
        self.needs_a_person = self.overdue | self.differs | self.incomplete | self.misbilled | self.lapsed


def by_charge(review: Review, qse: str, market: str) -> pd.DataFrame:
    """Of one day's review: ERCOT's amount, ours and the difference, with what differs first."""
    totals = review.totals.astype(_TEXTS)
    totals = totals[(totals["qse"] == qse) & (totals["market"] == market) & (totals["lines"] > totals["waiting"])]
    keys = ["charge"]
    charges = _sums(totals, keys).join(totals.groupby(keys)["status"].agg(_worst))
    awaited = having(totals, LineStatus.NO_STATEMENT).groupby(keys)[["expected", "unknown", "waiting"]].sum()
    charges.loc[awaited.index, "expected_cents"] = awaited["expected"].astype("Int64").mask(awaited["unknown"] > 0)
    unstated = review.unchecked.astype(_TEXTS).query("qse == @qse and market == @market")["charge"].unique()
    charges = charges.reindex(charges.index.union(pd.Index(unstated, name="charge")))
    charges["status"] = charges["status"].fillna(LineStatus.MISSING_INPUT.value)
    order = charges["status"].map(_BY_CONCERN.index)
    size = charges["variance_cents"].where(order == 0, charges["stated_cents"]).abs().fillna(0)
    return charges.take(np.lexsort([-size.to_numpy(np.int64), order.to_numpy(np.int64)])).reset_index()


def _worst(statuses: "pd.Series[str]") -> str:
    return min(statuses, key=_BY_CONCERN.index)


def _sums(totals: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """A sum that rests on no line is absent."""

    def total(name: str, *statuses: LineStatus) -> "pd.Series[int]":
        return having(totals, *statuses).groupby(keys)[name].sum().astype("Int64")

    unchecked = (LineStatus.MISSING_INPUT, LineStatus.NOT_SHADOWED)
    sums = {
        "stated_cents": total("stated", *COMPARED, *unchecked),
        "expected_cents": total("expected", *COMPARED),
        "variance_cents": total("variance", *COMPARED),
        "unchecked_cents": total("stated", *unchecked),
    }
    return pd.DataFrame(sums, index=totals.groupby(keys).size().index)


def _checked(review: Review, statements: pd.DataFrame) -> pd.DataFrame:
    totals = review.totals.astype(_TEXTS)
    totals = totals[totals["status"] != LineStatus.NO_STATEMENT.value]
    lines = having(review.lines, LineStatus.VARIANCE).astype(_TEXTS)
    ways = lines.assign(short_cents=lines["variance"].clip(lower=0), in_favor_cents=-lines["variance"].clip(upper=0))
    rows = statements[[*RUN, "market", "cents", "runs_back"]].join(_sums(totals, _MARKET), on=_MARKET)
    rows = rows.join(ways.groupby(_MARKET)[["short_cents", "in_favor_cents"]].sum().astype("Int64"), on=_MARKET)
    rows = rows.join(_prints(totals, review.unchecked), on=_MARKET)
    unstated = pd.MultiIndex.from_frame(rows[_MARKET]).isin(pd.MultiIndex.from_frame(review.unchecked[_MARKET]))
    doubts = [rows["short_cents"].notna(), rows["unchecked_cents"].notna() | unstated]
    states = [StatementState.DIFFERS.value, StatementState.INCOMPLETE.value]
    rows["verdict"] = np.select(doubts, states, StatementState.MATCHED.value)
    rows["stated_cents"] = rows.pop("cents").astype("Int64")
    # A statement without lines matches when we expect none either.
    empty = (rows["verdict"] == StatementState.MATCHED.value) & rows["expected_cents"].isna()
    rows.loc[empty, ["expected_cents", "variance_cents"]] = 0
    return rows.drop(columns="market")


def _prints(totals: pd.DataFrame, unchecked: pd.DataFrame) -> pd.DataFrame:
    """Neither changes when the other side does, or when the same amounts are imported again."""
    lacking = unchecked[[*_MARKET, "charge"]].drop_duplicates().assign(our_print=1, stated_print=0)
    totals = pd.concat([totals[lacking.columns], lacking.astype(dict.fromkeys(("qse", "market", "charge"), "str"))])
    number, codes = pd.factorize(totals["charge"])
    weights = np.array([int(hashlib.sha256(code.encode()).hexdigest()[:15], 16) | 1 for code in codes], dtype=np.int64)
    prints = totals[_MARKET].assign(**{side: totals[side] * weights[number] for side in ("our_print", "stated_print")})
    return prints.groupby(_MARKET).sum().astype("str")


def _whole_days(ours: pd.DataFrame) -> pd.DataFrame:
    """What we expect of each day and market, where no line of it lacks an input."""
    lines = ours[waits(ours["missing"]) == 0].astype({"qse": "str", "market": "str"})
    sums = lines.groupby(_MARKET).agg(expected_cents=("cents", "sum"), known=("known", "all"))
    return sums.loc[sums["known"], "expected_cents"].astype("Int64").reset_index()


def _invoiced(invoices: pd.DataFrame, statements: pd.DataFrame) -> pd.DataFrame:
    lines = in_cents(invoices, "variance").astype({"invoice": "str", "qse": "str", "statement": "str"})
    lines["day"] = lines["operating_day"].to_numpy("datetime64[D]").astype(np.int64)
    is_loaded = pd.MultiIndex.from_frame(lines[RUN]).isin(pd.MultiIndex.from_frame(statements[RUN]))
    runs = lines.assign(version=lines["version"].astype("int64") * is_loaded).groupby(RUN)
    billed = runs["variance_cents"].sum(min_count=1).to_frame("invoice_variance_cents")
    return billed.assign(invoice=runs["invoice"].agg(lambda names: " ".join(dict.fromkeys(names)))).reset_index()
