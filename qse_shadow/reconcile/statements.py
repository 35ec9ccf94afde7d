"""Which statement each day is compared with, and its lines."""

from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from qse_shadow.market.clock import to_date
from qse_shadow.market.runs import StatementKind
from qse_shadow.reconcile.layout import COMPARED
from qse_shadow.reconcile.matching import day_key
from qse_shadow.records import Scope
from qse_shadow.settlement.packed import Packed, Vocabulary
from qse_shadow.settlement.selection import Ceilings
from qse_shadow.workspace import Workspace

_ORDER = {kind.value: number for number, kind in enumerate(StatementKind)}
_ORDERED: WeakKeyDictionary[object, pd.DataFrame] = WeakKeyDictionary()  # by snapshot, since every view asks for them


def chosen_statements(workspace: Workspace, scope: Scope, runs_back: int = 0) -> pd.DataFrame:
    """The latest of each QSE, day and market, or of the scope's kind; or those so many runs before."""
    runs = statements_in(workspace, scope)
    return runs[runs["runs_back"] == runs_back]


def statements_in(workspace: Workspace, scope: Scope) -> pd.DataFrame:
    """Rows of the statement index with their `market` and `runs_back`, each day's in the order of issue."""
    index = _in_order_of_issue(workspace.frozen())
    day = index["day"].to_numpy()
    wanted = (day >= scope.days.start) & (day < scope.days.stop)
    if scope.qse is not None:
        wanted &= np.asarray(index["qse"]) == scope.qse
    if scope.statement:
        wanted &= np.asarray(index["statement"]) == scope.statement.value
    if scope.version:
        wanted &= index["version"].to_numpy() == scope.version
    runs = index[wanted]
    return _with_runs_back(runs) if scope.statement or scope.version else runs


def _in_order_of_issue(workspace: Workspace) -> pd.DataFrame:
    if (index := _ORDERED.get(workspace.snapshot)) is None:
        index = workspace.statement_index()
        index = index.assign(market=index["statement"].str[:3], order=index["statement"].map(_ORDER))
        _ORDERED[workspace.snapshot] = index = _with_runs_back(index.sort_values(["day", "qse", "version", "order"]))
    return index


def _with_runs_back(runs: pd.DataFrame) -> pd.DataFrame:
    return runs.assign(runs_back=runs.groupby(["day", "qse", "market"]).cumcount(ascending=False))


def ceilings(statements: pd.DataFrame) -> Ceilings:
    """ERCOT's inputs for a later run say nothing about an earlier statement."""
    ordered = statements.sort_values("version")
    return dict(
        zip(
            zip(ordered["day"].tolist(), ordered["market"].tolist(), strict=True),
            ordered["version"].tolist(),
            strict=True,
        )
    )


def held_back(workspace: Workspace, statements: pd.DataFrame) -> dict[str, Ceilings]:
    """The ceilings that matter, by QSE: those of statements for whose day a later run's inputs are loaded."""
    index = workspace.index()
    if not (later := index["version"].to_numpy() > 1).any():
        return {}
    runs = index.loc[later, ["day", "statement", "version"]].drop_duplicates()
    latest = runs.groupby(["day", runs["statement"].str[:3].rename("market")])["version"].max().rename("latest")
    behind = statements.join(latest, on=["day", "market"]).query("version < latest")
    return {str(qse): ceilings(rows) for qse, rows in behind.groupby("qse")}


def as_compared(frame: pd.DataFrame, words: Vocabulary) -> Packed:
    """Statements or their lines, in the layout of COMPARED."""
    packed = np.zeros(len(frame), dtype=COMPARED)
    for name in {"day", "start", "grain", "version", "document", "line"} & set(frame):
        packed[name] = frame[name].to_numpy()
    for name in {"qse", "charge", "statement"} & set(frame):
        packed[name] = words.of_column(frame[name])
    kinds, kind = np.unique(packed["statement"], return_inverse=True)
    packed["market"] = words.numbers(words.text(number)[:3] for number in kinds)[kind]
    packed["stated"] = frame["cents"].to_numpy()
    return packed


def runs_of(statements: pd.DataFrame, version: str = "version") -> set[tuple[int, int]]:
    return set(zip(statements["day"].tolist(), statements[version].tolist(), strict=True))


def stated_lines(workspace: Workspace, statements: pd.DataFrame, qse: str | None, words: Vocabulary) -> Packed:
    """The lines of those rows of the statement index."""
    if statements.empty:
        return np.zeros(0, dtype=COMPARED)
    first, last = (to_date(day) for day in (statements["day"].min(), statements["day"].max()))
    lines = as_compared(workspace.stated(Scope(qse, first, last), runs_of(statements)), words)
    wanted, keep = as_compared(statements, words), np.zeros(len(lines), dtype=bool)
    keys = day_key(lines["day"], lines["qse"], lines["statement"])
    for version in np.unique(wanted["version"]):
        runs = wanted[wanted["version"] == version]
        keep |= (lines["version"] == version) & np.isin(keys, day_key(runs["day"], runs["qse"], runs["statement"]))
    return lines if keep.all() else lines[keep]
