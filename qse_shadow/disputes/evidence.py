"""The copy of its evidence that a dispute keeps, whatever is imported, undone or upgraded afterwards."""

from dataclasses import dataclass, fields

import pandas as pd

from qse_shadow.workspace import Workspace
from qse_shadow.workspace.connection import Cursor


@dataclass(frozen=True, eq=False)
class Evidence:
    """Each table has the columns of the workspace's table dispute_<name>."""

    findings: pd.DataFrame
    lines: pd.DataFrame
    inputs: pd.DataFrame
    steps: pd.DataFrame
    terms: pd.DataFrame
    caveats: pd.DataFrame

    @property
    def rules(self) -> pd.DataFrame:
        return self.terms[self.terms["formula"] != ""]


def add_evidence(cursor: Cursor, dispute: int, evidence: Evidence) -> None:
    for part in fields(Evidence):
        if len(frame := getattr(evidence, part.name)):
            cursor.register("evidence", frame)
            cursor.execute(f"INSERT INTO dispute_{part.name} BY NAME SELECT ? AS dispute, * FROM evidence", [dispute])
            cursor.unregister("evidence")


def read_part(workspace: Workspace, dispute: int, name: str) -> pd.DataFrame:
    with workspace.cursor() as cursor:
        sql = f"SELECT * EXCLUDE (dispute) FROM dispute_{name} WHERE dispute = ? ORDER BY rowid"
        return cursor.execute(sql, [dispute]).df()


def read_evidence(workspace: Workspace, dispute: int) -> Evidence:
    return Evidence(*(read_part(workspace, dispute, part.name) for part in fields(Evidence)))


def by_line(lines: pd.DataFrame) -> pd.DataFrame:
    """One row for each statement line in order of time, with the disputed parts of its variance added up."""
    ways = {
        name: "sum" if name in ("cents", "unclaimable") else "first" for name in lines.columns.drop(["start", "grain"])
    }
    return lines.groupby(["start", "grain"], as_index=False).agg(ways)
