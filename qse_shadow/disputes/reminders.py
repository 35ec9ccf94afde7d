"""What an analyst should know before filing a dispute."""

from datetime import date

from qse_shadow.disputes.capture import rule_digest, term_table
from qse_shadow.disputes.model import UNFILED, Dispute, statement_labels
from qse_shadow.disputes.recovery import later_runs
from qse_shadow.market.clock import day_number
from qse_shadow.market.runs import StatementKind
from qse_shadow.workspace import Workspace

_CHANGES_ONLY = (StatementKind.DAM_RESETTLEMENT, StatementKind.RTM_TRUEUP)


def reminders(dispute: Dispute, workspace: Workspace, today: date) -> list[str]:
    if not dispute.id or dispute.status not in UNFILED:
        return []
    found = []
    if dispute.empty_fields:
        found.append(f"Still empty: {', '.join(dispute.empty_fields)}. ERCOT rejects a dispute without them.")
    if dispute.file_by is None:
        found.append("The last day to file is not known. It is 10 Business Days from the resettlement's issue.")
    elif dispute.file_by < today:
        found.append(f"The last day to file was {dispute.file_by}.")
    if later := later_runs(dispute, workspace):
        found.append(f"The {statement_labels(later)} statement has come since, and ERCOT examines the latest.")
    if limited := tuple(run for run in dispute.runs if run.statement in _CHANGES_ONLY):
        found.append(f"On a {statement_labels(limited)}, only what changed from the statement before can be disputed.")
    if dispute.variance < 0:
        found.append("This variance is in the QSE's favour: if ERCOT agrees, the QSE pays.")
    terms = term_table(dispute.charge, {day_number(run.day) for run in dispute.runs})
    if terms.empty or not dispute.rule_version.endswith(rule_digest(terms)):
        found.append("The rule has changed since this dispute was made. Its evidence keeps the earlier one.")
    return found
