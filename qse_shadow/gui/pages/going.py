"""From a row of the inbox to the page that has it in full."""

from dataclasses import replace

from qse_shadow.api import Dispute, Finding, Scope
from qse_shadow.gui.session import Session
from qse_shadow.reports.inbox import Item, ItemKind


def go_to(session: Session, item: Item) -> None:
    """The bar is widened only where it would hide it."""
    if isinstance(item.subject, Dispute):
        session.navigate("disputes", dispute=item.subject.name)
    elif item.is_reminder:
        session.navigate("statements", tab="invoices", invoice=item.id)
    elif item.kind in (ItemKind.OVERDUE_STATEMENT, ItemKind.INVOICE):
        session.navigate("statements", qse=item.qse, day=item.first_day, statement=item.statements[0].value)
    elif isinstance(item.subject, Finding):
        session.set_scope(_showing(session.scope, item))
        session.navigate("reconcile", finding=item.subject.id)
    else:
        session.set_scope(replace(session.scope, qse=_showing(session.scope, item).qse))
        session.navigate("data", tab="needs")


def _showing(scope: Scope, item: Item) -> Scope:
    scope = replace(scope, qse=scope.qse if scope.qse == item.qse else None, statement=None)
    first, last = item.first_day, item.last_day
    if first and last and (scope.first or first) <= first and last <= (scope.last or last):
        return scope
    return replace(scope, first=first, last=last)
