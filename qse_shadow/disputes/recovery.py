"""How much of a dispute the statements that came after it have given back."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from qse_shadow.disputes.evidence import by_line
from qse_shadow.disputes.model import Dispute, DisputedRun, statement_labels
from qse_shadow.market import clock
from qse_shadow.market.clock import Ints
from qse_shadow.market.runs import StatementKind
from qse_shadow.reconcile.reconciler import Reconciler
from qse_shadow.reconcile.statements import chosen_statements
from qse_shadow.records import SILENT, Progress, Scope
from qse_shadow.workspace import Workspace

_ROUNDING = 2  # cents by which a line's change can miss a cause's part and still be that part


@dataclass(frozen=True, eq=False)
class Recovery:
    """In cents, with the sign of the dispute's amount."""

    cents: int
    outstanding: int
    statements: str  # the later ones, such as "RTM Final"
    days: int  # of the dispute's days, those that have a later statement
    lines: pd.DataFrame  # the disputed lines, with later_statement, later_stated and recovered where there is one


def recovery(dispute: Dispute, reconciler: Reconciler, progress: Progress = SILENT) -> Recovery | None:
    """None until a later statement is loaded for one of its days."""
    workspace = reconciler.settler.workspace
    if not dispute.runs or not (later := later_runs(dispute, workspace)):
        return None
    lines, now = lines_then_and_now(dispute, reconciler, later, progress)
    kinds = lines["day"].map({clock.day_number(run.day): run.statement.value for run in later})
    # A line that is on neither side any more is zero. One that we still expect and cannot find is in another form.
    judged = kinds.notna() & (now["stated"].notna() | (lines["expected"] == 0))
    stated = now["stated"].fillna(0).astype("int64")
    expected = now["expected"].where(now["known"].eq(True), lines["expected"]).astype("int64")
    # A claim for a line's whole change is met by the first money that comes back, whatever its cause.
    whole_change = lines["cents"] == lines["stated"] - lines["previous"].astype("float64")
    part = (lines["cents"] + lines["unclaimable"]).mask(whole_change, lines["stated"] - lines["expected"])
    amounts = (part, lines["stated"], lines["expected"], stated, expected)
    back = recovered(*(np.asarray(column, np.int64) for column in amounts))
    back = np.clip(back, np.minimum(lines["cents"].to_numpy(), 0), np.maximum(lines["cents"].to_numpy(), 0))
    cents = int(back[judged].sum())
    lines = lines.assign(
        later_statement=kinds.fillna(""), later_stated=stated.where(judged), recovered=pd.Series(back).where(judged)
    )
    return Recovery(cents, dispute.variance - cents, statement_labels(later), len(later), lines)


def lines_then_and_now(
    dispute: Dispute, reconciler: Reconciler, runs: tuple[DisputedRun, ...], progress: Progress = SILENT
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Its lines as disputed, and row for row as they stand today. Only the days of `runs` are worked out."""
    job = reconciler.job(Scope(dispute.qse, runs[0].day, runs[-1].day))
    now = reconciler.settler.words.frame(job.run(progress).lines)
    now = now.loc[now["charge"] == dispute.charge, ["start", "grain", "stated", "expected", "known"]]
    lines = by_line(reconciler.settler.workspace.casework.evidence(dispute.id, "lines"))
    return lines, lines[["start", "grain"]].merge(now, how="left")


def later_runs(dispute: Dispute, workspace: Workspace) -> tuple[DisputedRun, ...]:
    """The latest statement of each of its days, where that is not the one disputed."""
    latest = chosen_statements(workspace, Scope(dispute.qse, dispute.first_day, dispute.last_day))
    order = list(StatementKind).index
    disputed = {run.day: (run.version, order(run.statement)) for run in dispute.runs}
    rows = latest.loc[latest["market"] == dispute.market, ["day", "statement", "version"]].itertuples(False)
    runs = (DisputedRun(clock.to_date(day), StatementKind(kind), version) for day, kind, version in rows)
    return tuple(run for run in runs if run.day in disputed and (run.version, order(run.statement)) > disputed[run.day])


def recovered(claim: Ints, stated: Ints, expected: Ints, later_stated: Ints, later_expected: Ints) -> Ints:
    """For each line, what came back of the part of its variance that is claimed.

    Money counts only as far as ERCOT's amount moved and the variance closed too. So neither a price correction, which
    moves both sides, nor a correction of our own data is taken for a recovery.
    """
    variance, moved = stated - expected, stated - later_stated
    closed = variance - (later_stated - later_expected)
    gain = np.where(np.sign(moved) == np.sign(closed), np.sign(moved) * np.minimum(np.abs(moved), np.abs(closed)), 0)
    share = np.clip(gain / np.where(variance == 0, 1, variance), 0, 1)
    # Where the line has other causes too, the size of the change tells which was put right.
    partial = claim != variance
    ours, others = (partial & (np.abs(gain - part) <= _ROUNDING) for part in (claim, variance - claim))
    return np.select([gain == 0, ours & ~others, others & ~ours], [0, claim, 0], np.rint(claim * share)).astype(
        np.int64
    )
