"""For the window: what a workspace has and must still get."""

from datetime import date

from qse_shadow.api.shadow import Shadow
from qse_shadow.market import clock
from qse_shadow.records import EVERYTHING, SILENT, Progress, Scope
from qse_shadow.reports.holdings import Holdings
from qse_shadow.reports.needs import needs
from qse_shadow.reports.setup import Step, setup_steps
from qse_shadow.reports.to_get import ToGet, nothing_to_settle


def to_get(shadow: Shadow, qse: str | None = None, today: date | None = None, progress: Progress = SILENT) -> ToGet:
    """Over all days, so that nothing that is due lies out of sight."""
    scope, today = shadow.workspace.spell_scope(Scope(qse)), today or clock.today()
    review, schedule = shadow.review(scope, progress=progress), shadow.statements.schedule(scope, today)
    return ToGet(needs(review, today, shadow.calendar.schedule), _holdings(shadow, scope), review, schedule, today)


def steps(shadow: Shadow) -> list[Step]:
    return setup_steps(_holdings(shadow, EVERYTHING), shadow.data.register(), clock.today())


def why_no_charges(shadow: Shadow, scope: Scope) -> str:
    return nothing_to_settle(_holdings(shadow, scope))


def _holdings(shadow: Shadow, scope: Scope) -> Holdings:
    return Holdings(shadow.workspace.frozen(), shadow.workspace.spell_scope(scope))
