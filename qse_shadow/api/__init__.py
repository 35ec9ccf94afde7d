"""The public API: what the window, the commands and your own scripts call.

Replay is in `qse_shadow.api.replay`, which takes longer to import.
"""

from qse_shadow.api.explanation import Explanation
from qse_shadow.api.shadow import Shadow
from qse_shadow.api.shortcuts import calendar, determinants, explain, import_files, reconcile, settle
from qse_shadow.api.times import Time
from qse_shadow.disputes.decisions import Decision
from qse_shadow.disputes.findings import Finding
from qse_shadow.disputes.model import Dispute, DisputeStatus, Resolution
from qse_shadow.disputes.splitting import AlreadyDisputed
from qse_shadow.market.runs import StatementKind
from qse_shadow.reconcile.layout import LineStatus
from qse_shadow.records import Refusal, Scope, ShadowError

__all__ = [
    "AlreadyDisputed",
    "Decision",
    "Dispute",
    "DisputeStatus",
    "Explanation",
    "Finding",
    "LineStatus",
    "Refusal",
    "Resolution",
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
