"""The order in which Tab visits controls."""

from collections.abc import Iterator
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLayout, QScrollArea, QSplitter, QTabWidget, QWidget


def _controls(part: QWidget | QLayout | None) -> Iterator[QWidget]:
    if isinstance(part, QLayout):
        for item in filter(None, map(part.itemAt, range(part.count()))):
            yield from _controls(item.widget() or item.layout())
    elif isinstance(part, QTabWidget | QSplitter):
        if isinstance(part, QTabWidget):
            yield part.tabBar()
            yield from _controls(part.cornerWidget())
        for position in range(part.count()):
            yield from _controls(part.widget(position))
    elif isinstance(part, QScrollArea):
        scrolls = part.verticalScrollBar().maximum() and part.focusPolicy() & Qt.FocusPolicy.TabFocus
        yield from list(_controls(part.widget())) or [part] * bool(scrolls)
    elif part is not None and part.focusPolicy() & Qt.FocusPolicy.TabFocus:
        yield part
    elif part is not None:
        yield from _controls(part.layout())


def tab_in_reading_order(*parts: QWidget) -> list[QWidget]:
    """Left to itself, Qt follows the order in which the controls were built. Returns them in their new order."""
    controls = [control for part in parts for control in _controls(part)]
    for control, following in pairwise(controls):
        QWidget.setTabOrder(control, following)
    return controls


def step_focus(forward: bool, *parts: QWidget | None) -> bool:
    """Tab, where controls come and go, so that no fixed order would hold. False if the focus is on none of them."""
    focused = next(filter(None, parts)).window().focusWidget()
    controls = [each for part in parts for each in _controls(part) if each.isVisible() and each.isEnabled()]
    place = next((n for n, each in enumerate(controls) if focused and focused in (each, each.focusProxy())), None)
    if place is None:
        return False
    reason = Qt.FocusReason.TabFocusReason if forward else Qt.FocusReason.BacktabFocusReason
    controls[(place + (1 if forward else -1)) % len(controls)].setFocus(reason)
    return True
