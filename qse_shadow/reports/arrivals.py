"""What has been imported since an earlier moment, and the dollars that it moved."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import pandas as pd

from qse_shadow.market.clock import to_date
from qse_shadow.market.runs import StatementKind
from qse_shadow.reconcile.invoices import invoice_checks
from qse_shadow.reconcile.review import Review
from qse_shadow.reconcile.statements import statements_in
from qse_shadow.records import EVERYTHING, Side
from qse_shadow.reports.comparison import COMPARED, having
from qse_shadow.reports.statement_schedule import RUN
from qse_shadow.reports.sums import in_cents
from qse_shadow.words import counted, listed, stretches
from qse_shadow.workspace import Workspace

_MARKET = ["day", "qse", "market"]


class Arrival(NamedTuple):
    """A statement moves ERCOT's figure from the run before, inputs move ours, and an invoice moves cash."""

    what: str
    qse: str
    first_day: date
    last_day: date
    moved_cents: int | None  # None where the run before is not loaded
    variance_cents: int | None = None  # that it shows now
    statement: StatementKind | None = None
    is_invoice: bool = False


def arrivals(now: Workspace, then: Workspace, review: Review, moved: pd.DataFrame) -> list[Arrival]:
    """`moved` is from `moved_since`. The largest variances come first."""
    found = [*_statements(now, then, review), *_inputs(now, then, moved), *_invoices(now, then)]
    return sorted(found, key=lambda each: (-abs(each.variance_cents or 0), -abs(each.moved_cents or 0)))


def _statements(now: Workspace, then: Workspace, review: Review) -> Iterator[Arrival]:
    runs, known = statements_in(now, EVERYTHING), statements_in(then, EVERYTHING)
    runs = runs.astype({"cents": "Int64"}).merge(known[[*RUN, "stamp", "cents"]], "left", RUN, suffixes=("", "_then"))
    before = runs.groupby(_MARKET)["cents"].shift().mask(runs["version"] == 1, 0)
    compared = having(review.totals, *COMPARED).astype({"qse": "str", "market": "str"})
    variance = runs.join(compared.groupby(_MARKET)["variance"].sum().astype("Int64"), on=_MARKET)["variance"]
    moved = runs["cents"] - runs["cents_then"].astype("Int64").fillna(before)
    runs = runs.assign(moved=moved, variance=variance.where(runs["runs_back"] == 0))
    for (qse, name), rows in runs[runs["stamp"] != runs["stamp_then"]].groupby(["qse", "statement"]):
        kind = StatementKind(str(name))
        for days in stretches(rows["day"]):
            some = rows[rows["day"].between(days[0], days[-1])]
            what = counted(len(some), f"{kind.label} statement").removeprefix("1 ")
            cents = _whole(some["moved"].sum(skipna=False)), _whole(some["variance"].sum(min_count=1))
            yield Arrival(what, str(qse), to_date(days[0]), to_date(days[-1]), *cents, kind)


def _inputs(now: Workspace, then: Workspace, moved: pd.DataFrame) -> Iterator[Arrival]:
    blocks = pd.concat([now.index(), then.index()]).drop_duplicates("id", keep=False)
    for some in stretches([*blocks["day"].unique(), *moved["day"].unique()]):
        what = _named(blocks[blocks["day"].between(some[0], some[-1])], now)
        by_qse = moved[moved["day"].between(some[0], some[-1])].groupby("qse")["cents"].sum()
        for qse, cents in by_qse.items() if len(by_qse) else [("", 0)]:
            yield Arrival(what, str(qse), to_date(some[0]), to_date(some[-1]), int(cents))


def _named(blocks: pd.DataFrame, workspace: Workspace) -> str:
    """By their files' formats, where those say what they hold."""
    snapshot, names = workspace.snapshot, set()
    for document, side in blocks[["document", "side"]].drop_duplicates().itertuples(False):
        name = snapshot.every_document[document].format if document in snapshot.documents else "An undone import"
        whose = "ERCOT's inputs" if side == Side.ERCOT else "Our inputs"
        names.add(name if name and not name.startswith("Determinant") else whose)
    return listed(sorted(names), 2) or "The resource register"


def _invoices(now: Workspace, then: Workspace) -> Iterator[Arrival]:
    """One that has come again moves its change."""
    lines = in_cents(invoice_checks(now, EVERYTHING), "invoiced", "variance")
    lines = lines[lines["invoice"].isin({line.invoice for line in set(now.invoices()) ^ set(then.invoices())})]
    for qse, billed in lines.groupby("qse"):
        names = set(billed["invoice"])
        before = sum(line.cents for line in then.invoices() if line.invoice in names)
        first, last = (day.date() for day in billed["operating_day"].agg(["min", "max"]))
        what = f"Invoice {min(names)}" if len(names) == 1 else counted(len(names), "invoice")
        cents = int(billed["invoiced_cents"].sum()) - before, _whole(billed["variance_cents"].sum(min_count=1))
        yield Arrival(what, str(qse), first, last, *cents, is_invoice=True)


def _whole(cents: int) -> int | None:
    return None if pd.isna(cents) else int(cents)
