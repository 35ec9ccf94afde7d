"""What is in a workspace, and every way to change it."""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from qse_shadow.api import edits, input_tables
from qse_shadow.api.sources import AnyPath, Paths, import_sources
from qse_shadow.api.times import Time
from qse_shadow.market.clock import to_date
from qse_shadow.market.runs import Run
from qse_shadow.records import EVERYTHING, SILENT, Progress, Resource, Scope, ShadowError, Side
from qse_shadow.workspace import FileReport, ImportReport, Outcome, Workspace, backup, history

if TYPE_CHECKING:
    from qse_shadow.readers.column_mapping import Mapping as ColumnMapping
    from qse_shadow.readers.templates import Template

__all__ = ["Data", "FileReport", "ImportReport", "Outcome", "WatchedFolder"]

_SETTINGS, _WATCHED = "settings", "watched folder"


class WatchedFolder(NamedTuple):
    path: Path
    qse: str = ""
    own_only: bool = False


class Data:
    """Any thread may call these. A change is stored whole, with an entry in the audit trail, or not at all."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace

    def import_files(
        self,
        paths: Paths,
        qse: str | None = None,
        own_only: bool = False,
        mapping: "ColumnMapping | AnyPath | None" = None,
        progress: Progress = SILENT,
    ) -> ImportReport:
        """Store files, zips, folders or other workspaces' imports. A refused file is reported, and not raised.

        `qse` names the QSE of files that name none. `own_only` cuts market-wide reports to that QSE and the register.
        `mapping` is a column mapping, its file, or the name that it was saved under.
        """
        return import_sources(self.workspace, paths, qse or "", own_only, mapping, progress)

    def history(self) -> pd.DataFrame:
        """One row for each imported file, override and edit of the register, oldest first."""
        return history.imports(self.workspace)

    def possibly_misread(self) -> list[int]:
        """The imports whose prices version 1.0 may have misread. Importing their files again settles it."""
        return history.possibly_misread(self.workspace)

    def undo(self, *imports: int) -> None:
        """Take those imports or overrides out of force. What they replaced holds again."""
        history.set_undone(self.workspace, imports, undone=True)

    def redo(self, *imports: int) -> None:
        history.set_undone(self.workspace, imports, undone=False)

    def audit(self) -> pd.DataFrame:
        """Who changed what, and when in Central time. An `entry` is what `as_of` takes."""
        return history.audit_trail(self.workspace)

    def determinants(
        self,
        scope: Scope = EVERYTHING,
        codes: Collection[str] | None = None,
        sources: bool = False,
        side: Side | None = None,
        progress: Progress = SILENT,
    ) -> pd.DataFrame:
        """The values in force, as a determinant CSV. `sources` adds each value's file and line."""
        return input_tables.join_parts(list(self.determinant_parts(scope, codes, sources, side, progress)))

    def determinant_parts(
        self,
        scope: Scope = EVERYTHING,
        codes: Collection[str] | None = None,
        sources: bool = False,
        side: Side | None = None,
        progress: Progress = SILENT,
    ) -> Iterator[pd.DataFrame]:
        """The same table about a million rows at a time, for data that would not fit in memory."""
        view = self.workspace.frozen()
        index = input_tables.select_blocks(view, scope, codes, side)
        return input_tables.determinant_parts(view, index, view.spell_scope(scope).qse, sources, progress)

    def value_history(self, code: str, time: Time, keys: Mapping[str, str], side: Side = Side.OWN) -> pd.DataFrame:
        """Each value ever imported for those keys and that time. Its status is 'in force', 'replaced' or 'undone'."""
        return edits.value_history(self.workspace.frozen(), code, time, keys, Side(side))

    def statements(self, scope: Scope = EVERYTHING, sources: bool = False) -> pd.DataFrame:
        """The lines of every run, or of the scope's kind of statement, as a statement CSV."""
        return input_tables.statement_frame(self.workspace, scope, sources)

    def coverage(self, scope: Scope = EVERYTHING) -> pd.DataFrame:
        """How many values were imported for each day and input, replaced ones included. Statements count as inputs."""
        return input_tables.coverage_frame(self.workspace.frozen(), scope)

    def qses(self) -> tuple[str, ...]:
        return self.workspace.snapshot.qses

    def days(self) -> tuple[date, ...]:
        """The operating days that have a value or a statement, in order."""
        days = {*self.workspace.index()["day"].unique(), *self.workspace.statement_index()["day"].unique()}
        return tuple(map(to_date, sorted(days)))

    def override(
        self,
        code: str,
        time: Time,
        keys: Mapping[str, str],
        value: float,
        reason: str,
        side: Side = Side.OWN,
        run: Run | None = None,
    ) -> FileReport:
        """Put a value above all imported ones, also later ones, until `undo(report.import_id)`."""
        return edits.override(self.workspace, code, time, keys, value, reason, Side(side), run)

    def overrides(self) -> pd.DataFrame:
        """The overrides that are not undone, oldest first, each with its reason and its `import` number."""
        return edits.overrides(self.workspace.frozen())

    def register(self) -> tuple[Resource, ...]:
        return self.workspace.register()

    def register_table(self, learned: bool = False) -> pd.DataFrame:
        return input_tables.register_frame([*self.register(), *(self.learned_resources() if learned else ())])

    def learned_resources(self) -> list[Resource]:
        """Those that the register lacks, as the latest files that name them give them."""
        entered = {entry.name for entry in self.register()}
        return [each for each in self.workspace.snapshot.register.latest() if each.name not in entered]

    def register_learned(self, names: Collection[str]) -> FileReport | None:
        """Enter those of the `learned_resources` in the register, with dates where files show a change."""
        known, new = self.workspace.snapshot.register, [each for each in self.learned_resources() if each.name in names]
        return self.save_register([*self.register(), *(entry for each in new for entry in known.as_learned(each.name))])

    def save_register(self, entries: Iterable[Resource]) -> FileReport | None:
        """Make these the whole register; None if it is so already. A Refusal's lines are positions in `entries`."""
        return edits.replace_register(self.workspace, entries)

    @property
    def watched_folder(self) -> WatchedFolder | None:
        if saved := self.workspace.memory.get(_SETTINGS, {}).get(_WATCHED):
            path, qse, own_only = json.loads(saved)
            return WatchedFolder(Path(path), qse, own_only)
        return None

    def watch(self, folder: AnyPath | None, qse: str | None = None, own_only: bool = False) -> None:
        """Remember the folder that `rescan` imports, and how. None forgets it."""
        if folder is not None and not Path(folder).is_dir():
            raise ShadowError(f"{folder} is not a folder.")
        saved = None if folder is None else json.dumps([str(Path(folder).absolute()), qse or "", own_only])
        self.workspace.remember(_SETTINGS, _WATCHED, saved)

    def rescan(self, progress: Progress = SILENT) -> ImportReport:
        """Import what is new in the watched folder. A file whose import was undone stays out."""
        if (watched := self.watched_folder) is None:
            raise ShadowError("No folder is being watched. Choose one first.")
        if not watched.path.is_dir():
            raise ShadowError(f"The watched folder {watched.path} cannot be found. Choose it again.")
        if not any(path.is_file() for path in watched.path.rglob("*")):
            return ImportReport()
        path, qse, own_only = watched
        return import_sources(self.workspace, path, qse, own_only, None, progress, leave_undone=True)

    # The readers are imported only when needed, so that work on a saved workspace starts sooner.

    def mappings(self) -> dict[str, "ColumnMapping"]:
        """The saved column mappings by name. Each applies itself to files with the headers that it was made for."""
        from qse_shadow.readers.column_mapping import saved_mappings

        return saved_mappings(self.workspace.memory)

    def forget_mapping(self, name: str) -> None:
        from qse_shadow.readers.column_mapping import TOPIC

        self.workspace.remember(TOPIC, name, None)

    @staticmethod
    def templates() -> tuple["Template", ...]:
        from qse_shadow.readers.templates import TEMPLATES

        return TEMPLATES

    @staticmethod
    def save_template(name: str, path: AnyPath) -> None:
        """Save a template with its example rows, as .csv or .xlsx."""
        from qse_shadow.api.layouts import save_template

        save_template(name, Path(path))

    def backup(self, target: AnyPath, overwrite: bool = False) -> None:
        """Save a copy, which is itself a workspace. This is also how a scratch workspace is kept."""
        backup.back_up(self.workspace, Path(target), overwrite)

    @staticmethod
    def restore(saved: AnyPath, target: AnyPath) -> Path | None:
        """Put a backup in the place of `target`, which must be closed. Returns where the replaced file is kept."""
        return backup.restore(Path(saved), Path(target))

    def export(self, folder: AnyPath, kind: str = "csv", progress: Progress = SILENT) -> list[Path]:
        """Write the whole workspace into a new or empty folder, as 'csv' or 'parquet' files."""
        from qse_shadow.api.whole_export import export_whole

        return export_whole(self.workspace.frozen(), Path(folder), kind.lower(), progress)
