"""Would ERCOT's rules have given this award and price?"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from qse_shadow.api import replay_values
from qse_shadow.api.files import make_folder, save_bytes
from qse_shadow.api.sources import AnyPath, Paths, open_sources
from qse_shadow.export import save_table, save_workbook
from qse_shadow.records import SILENT, Progress, ShadowError
from qse_shadow.replay.examples import EXAMPLES, Example, example_named
from qse_shadow.replay.inputs.editing import edited
from qse_shadow.replay.inputs.layouts import Input
from qse_shadow.replay.inputs.reading import InputRows
from qse_shadow.replay.procedures import PROCEDURES, Procedure, procedure_named
from qse_shadow.replay.results import Results
from qse_shadow.workspace import FileReport, Workspace

__all__ = ["EXAMPLES", "PROCEDURES", "Example", "Input", "Procedure", "Replay", "replay_example", "run_replay"]

DOLLARS = ("bid_cost", "payment", "cost", "amount")


@dataclass(frozen=True, eq=False)
class Replay:
    """One run of a procedure. `tables` holds its results by name, and the first has a row for each bid."""

    procedure: Procedure
    inputs: Mapping[str, InputRows]
    options: Mapping[str, Any]
    findings: Results

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return self.findings.tables

    @property
    def notes(self) -> list[str]:
        """Rejected lines, shortfalls and whatever was remarked on in reading."""
        return self.findings.notes

    @cached_property
    def determinants(self) -> pd.DataFrame:
        """The awards, prices and quantities as a determinant CSV."""
        return replay_values.as_table(self.findings.facts)

    def table(self, name: str | None = None) -> pd.DataFrame:
        """One of `tables`, by default the first. There are also 'rejected' and 'determinants'."""
        if name == "determinants":
            return self.determinants
        if name == "rejected":
            return pd.DataFrame(self.findings.rejections, columns=["file", "line", "rule"])
        if name and name not in self.tables:
            names = ", ".join([*self.tables, "rejected", "determinants"])
            raise ShadowError(f"{self.procedure.title} has no table named {name}. Choose one of {names}.")
        return self.tables[name or next(iter(self.tables))]

    def edit(self, table: str, changes: Mapping[int, Mapping[str, Any]], progress: Progress = SILENT) -> "Replay":
        """What if? Runs again with other values on some lines of an input, such as `{3: {"price": 4.5}}`."""
        inputs = {**self.inputs, table: edited(self.procedure.input(table), self.inputs.get(table), changes)}
        return replace(self, inputs=inputs, findings=self.procedure.run(inputs, self.options, progress))

    def with_options(self, progress: Progress = SILENT, /, **options: Any) -> "Replay":
        options = {**self.options, **options}
        return replace(self, options=options, findings=self.procedure.run(self.inputs, options, progress))

    def save(self, path: AnyPath) -> int:
        """A CSV file gets the first table, and a workbook gets them all. Returns the number of rows."""
        if Path(path).suffix.lower() != ".xlsx":
            return save_table(self.table(), Path(path), dollars=DOLLARS)
        more = {name: self.table(name) for name in ("rejected", "determinants")}
        return save_workbook({**self.tables, **more}, Path(path), dollars=DOLLARS)

    def store(self, workspace: Workspace | AnyPath, qse: str | None = None) -> FileReport:
        """Put the determinants in force, as an import marked as replayed. `qse` leaves out other QSEs' awards."""
        what = f"{self.procedure.title} of {next(iter(self.inputs.values())).file}"
        if isinstance(workspace, Workspace):
            return replay_values.store_facts(workspace, self.findings.facts, what, qse)
        with Workspace.open_or_start(Path(workspace)) as opened:
            return replay_values.store_facts(opened, self.findings.facts, what, qse)

    def compare(self, sources: Workspace | Paths, qse: str | None = None) -> pd.DataFrame:
        """Each replayed determinant beside the one ERCOT gave, as loaded there. Stored replays do not count."""
        if isinstance(sources, Workspace):
            return replay_values.compared(sources.frozen(), self.findings.facts, qse)
        with open_sources(sources, qse).workspace as workspace:
            return replay_values.compared(workspace, self.findings.facts, qse)


def run_replay(procedure: str, progress: Progress = SILENT, **given: Any) -> Replay:
    """Run a procedure. Give its tables, as paths or DataFrames, and its options by name.

    >>> run_replay("capacity", bids="bids.csv", plan="plan.csv", simultaneous=True).table()
    """
    chosen = procedure_named(procedure)
    origins = {table.name: given.pop(table.name, None) for table in chosen.inputs}
    inputs = chosen.read({name: origin for name, origin in origins.items() if origin is not None})
    return Replay(chosen, inputs, given, chosen.run(inputs, given, progress))


def replay_example(name: str) -> Replay:
    """Run one of ERCOT's published examples, or a procedure's template."""
    example = example_named(name)
    given: dict[str, Any] = {**example.files, **example.options}
    return run_replay(example.procedure, **given)


def save_replay_templates(name: str, folder: AnyPath) -> list[Path]:
    """Copy the files of a procedure's template, or of a published example, into a folder. It replaces no file."""
    copies = {Path(folder, f"{name}-{path.name}"): path for path in example_named(name).files.values()}
    if taken := [str(target) for target in copies if target.exists()]:
        raise ShadowError(f"{taken[0]} exists already. Choose another folder.")
    make_folder(Path(folder))
    for target, path in copies.items():
        save_bytes(path.read_bytes(), target)
    return list(copies)
