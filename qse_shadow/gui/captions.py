"""What an export or a printout says about where its figures come from."""

from collections.abc import Collection
from typing import Protocol, runtime_checkable

from PySide6.QtWidgets import QWidget

from qse_shadow.gui.session import Session
from qse_shadow.records import Scope
from qse_shadow.words import day_range


@runtime_checkable
class _InSession(Protocol):
    session: Session


@runtime_checkable
class _Scoped(Protocol):
    def followed(self) -> set[str]: ...


def origin(widget: QWidget | None) -> list[str]:
    """The workspace, and as much of the bar's choice as the page that holds the widget follows."""
    while widget is not None and not isinstance(widget, _InSession):
        widget = widget.parentWidget()
    if widget is None or not widget.session.is_open:
        return []
    session = widget.session
    workspace = "Sample, synthetic data" if session.is_sample else session.name
    return [workspace, *_scope(session.scope, widget.followed() if isinstance(widget, _Scoped) else ())]


def _scope(scope: Scope, followed: Collection[str]) -> list[str]:
    if scope.first and scope.last:
        days = day_range(scope.first, scope.last)
    else:
        days = f"From {scope.first}" if scope.first else f"Through {scope.last}" if scope.last else "All days"
    run = f"{scope.statement.label} statement" if scope.statement else "Latest statements"
    words = {"qse": scope.qse or "All QSEs", "first": days, "statement": run}
    return [text for field, text in words.items() if field in followed]
