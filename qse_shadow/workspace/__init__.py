"""The workspace: one DuckDB file that keeps every import, with the file and line of each value."""

from qse_shadow.workspace.change import storable
from qse_shadow.workspace.failures import WorkspaceDamaged, WorkspaceError, WorkspaceInUse
from qse_shadow.workspace.files import SUFFIX
from qse_shadow.workspace.intake import store
from qse_shadow.workspace.report import FileReport, ImportKind, ImportReport, Outcome
from qse_shadow.workspace.workspace import Workspace
