"""Any mix of workspaces, data files, zips and folders as one workspace."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from qse_shadow.records import SILENT, InputFile, Note, Progress, Refusal, ShadowError
from qse_shadow.words import listed
from qse_shadow.workspace import ImportReport, Workspace, history, store
from qse_shadow.workspace.files import is_workspace_name
from qse_shadow.workspace.transfer import as_files

if TYPE_CHECKING:
    from qse_shadow.readers import ReadContext
    from qse_shadow.readers.column_mapping import Mapping

AnyPath = str | PathLike[str]
Paths = AnyPath | Iterable[AnyPath]


class Sources(NamedTuple):
    workspace: Workspace  # the caller closes it
    notes: tuple[Note, ...]


def open_sources(
    paths: Paths,
    qse: str | None = None,
    mapping: "Mapping | AnyPath | None" = None,
    progress: Progress = SILENT,
    as_of: int | None = None,
) -> Sources:
    """Read the sources in order, the later winning. Nothing is written to them, and nothing is left behind.

    `qse` names the QSE of files that name none. `as_of` takes a workspace as it stood at that audit entry.
    """
    sources = as_paths(paths)
    workspaces = list(filter(_is_workspace, sources))
    if as_of is not None and len(workspaces) != 1:
        raise ShadowError("An audit entry belongs to one workspace. Name exactly one among the sources.")
    if workspaces and len(sources) == 1:
        return Sources(workspace := _open(sources[0], as_of), _on_old_readings(workspace))
    workspace = Workspace.scratch()
    try:
        report = import_sources(workspace, sources, qse or "", False, mapping, progress, as_of=as_of)
        if report.problems:
            raise Refusal(report.problems)
    except BaseException:
        workspace.close()
        raise
    return Sources(workspace, report.notes + (_on_old_readings(workspace) if workspaces else ()))


def _on_old_readings(workspace: Workspace) -> tuple[Note, ...]:
    numbers = listed([str(number) for number in history.possibly_misread(workspace)])
    text = f"Version 1.0 may have misread the prices of import {numbers}. Import the same files again, to be sure."
    return (Note(text, warns=True),) if numbers else ()


def import_sources(
    workspace: Workspace,
    paths: Paths,
    qse: str,
    own_only: bool,
    mapping: "Mapping | AnyPath | None",
    progress: Progress,
    as_of: int | None = None,
    leave_undone: bool = False,
) -> ImportReport:
    from qse_shadow.readers import ReadContext  # work on a saved workspace starts faster without the readers

    known = workspace.snapshot.register.latest() if own_only and qse else []
    learned = tuple(each for each in known if each.qse == workspace.spell("qse", qse))
    context = ReadContext(qse.strip(), workspace.memory, workspace.register(), own_only, learned, None, progress)
    files = _read(as_paths(paths), context, mapping, as_of)
    return store(workspace, files, qse, progress, leave_undone=leave_undone)


def as_paths(paths: Paths) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | PathLike) else [Path(path) for path in paths]


def _is_workspace(path: Path) -> bool:
    return is_workspace_name(path) and not path.is_dir()


def _open(path: Path, as_of: int | None) -> Workspace:
    workspace = Workspace.open(path, read_only=True)
    if as_of is None:
        return workspace
    with workspace:
        return workspace.as_of(as_of, take_over=True)


def _read(
    paths: list[Path], context: "ReadContext", mapping: "Mapping | AnyPath | None", as_of: int | None
) -> Iterator[InputFile]:
    from qse_shadow.api.layouts import find_mapping
    from qse_shadow.readers import read_sources

    for are_workspaces, group in groupby(paths, _is_workspace):
        if not are_workspaces:
            found = find_mapping(context.memory, fspath(mapping)) if isinstance(mapping, str | PathLike) else mapping
            yield from read_sources(list(group), replace(context, mapping=found))
            continue
        for path in list(group):
            with _open(path, as_of) as source:
                yield from as_files(source)
                # The files that follow are read with what this workspace knows.
                memory = context.memory | {t: context.memory.get(t, {}) | facts for t, facts in source.memory.items()}
                context = replace(context, memory=memory, resources=context.resources + source.register())
