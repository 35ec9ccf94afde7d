"""Which statement each day is compared with."""

import pandas as pd

from qse_shadow.market.runs import StatementKind
from qse_shadow.records import Scope
from qse_shadow.settlement.selection import Ceilings
from qse_shadow.workspace import Workspace

_ORDER = {kind.value: number for number, kind in enumerate(StatementKind)}


def chosen_statements(workspace: Workspace, scope: Scope) -> pd.DataFrame:
    """The latest of each QSE, day and market, or of the scope's kind: rows of the statement index, with `market`."""
    index = workspace.statement_index().astype({"qse": "str", "statement": "str"})
    wanted = index["day"].between(scope.days.start, scope.days.stop - 1)
    if scope.qse is not None:
        wanted &= index["qse"] == scope.qse
    if scope.statement:
        wanted &= index["statement"] == scope.statement.value
    index = index[wanted]
    index = index.assign(market=index["statement"].str[:3], order=index["statement"].map(_ORDER))
    return index.sort_values(["day", "qse", "version", "order"]).drop_duplicates(["day", "qse", "market"], keep="last")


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
