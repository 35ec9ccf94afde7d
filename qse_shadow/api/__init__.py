"""The public API: what the window, the commands and your own scripts call.

Replay is in `qse_shadow.api.replay`, which takes longer to import.
"""

from qse_shadow.api.explanation import Explanation
from qse_shadow.api.shadow import Shadow
from qse_shadow.api.shortcuts import calendar, determinants, explain, import_files, reconcile, settle
from qse_shadow.api.times import Time
from qse_shadow.market.runs import StatementKind
from qse_shadow.records import Refusal, Scope, ShadowError

__all__ = [
    "Explanation",
    "Refusal",
    "Scope",
    "Shadow",
    "ShadowError",
    "StatementKind",
    "Time",
    "calendar",
    "determinants",
    "explain",
    "import_files",
    "reconcile",
    "settle",
]
