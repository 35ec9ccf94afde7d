"""The copy of its evidence that a dispute keeps, whatever is imported, undone or upgraded afterward."""

from dataclasses import dataclass, fields

import pandas as pd

from qse_shadow.workspace import Workspace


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


def read_evidence(workspace: Workspace, dispute: int) -> Evidence:
    return Evidence(*(workspace.casework.evidence(dispute, part.name) for part in fields(Evidence)))


def by_line(lines: pd.DataFrame) -> pd.DataFrame:
    """One row for each statement line in order of time, with the disputed parts of its variance added up."""
    ways = {
        name: "sum" if name in ("cents", "unclaimable") else "first" for name in lines.columns.drop(["start", "grain"])
    }
    return lines.groupby(["start", "grain"], as_index=False).agg(ways)
