"""Labels, buttons and layouts in the application's style."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from typing import Any, TypeVar

from PySide6.QtCore import QDate, QSize, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QButtonGroup,
    QCheckBox,
    QComboBox,
    QDateEdit,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QScrollArea,
    QSplitter,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from qse_shadow.gui import theme
from qse_shadow.gui.formatting import WORD_JOINER, keep_signs, tooltip
from qse_shadow.gui.settings import settings
from qse_shadow.market.clock import FIRST_DAY, LAST_DAY, today

GAP = 10
Action = Callable[[], object]
Choices = Iterable[tuple[str, Any]]  # text and data
# None is a stretch; a pair gives a stretch factor.
Item = QWidget | QLayout | tuple[QWidget | QLayout, int] | None
Box = TypeVar("Box", bound=QBoxLayout)


def restyle(widget: QWidget, **properties: object) -> None:
    """Set properties that the style sheet selects on."""
    for name, value in properties.items():
        widget.setProperty(name, value)
    widget.style().unpolish(widget)
    widget.style().polish(widget)


class _WrappingLabel(QLabel):
    def setText(self, text: str) -> None:
        super().setText(keep_signs(text))

    def text(self) -> str:
        return super().text().replace(WORD_JOINER, "")


def label(text: str = "", role: str = "", tone: str = "", wrap: bool = False, selectable: bool = False) -> QLabel:
    """Roles: title, heading, figure, muted, code, badge."""
    made = (_WrappingLabel if wrap else QLabel)(textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    made.setText(text)
    made.setProperty("role", role)
    made.setProperty("tone", tone)
    if selectable:
        made.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return made


class Caption(_WrappingLabel):
    """One line where there is room, and more where there is not."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setProperty("role", role)
        self.setText(text)

    def sizeHint(self) -> QSize:
        margins = self.contentsMargins()
        width = self.fontMetrics().size(0, self.text()).width() + margins.left() + margins.right() + 2
        return QSize(width, max(self.heightForWidth(width), self.fontMetrics().height()))


class ElidedLabel(QLabel):
    """One line that never widens its window. What does not fit is in the tooltip. For paths and passing news."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setProperty("role", role)
        self.setText(text)

    def setText(self, text: str) -> None:
        super().setText(text)
        self.setToolTip(tooltip(text))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        shown = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width() + 1)
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment() | Qt.TextFlag.TextSingleLine, shown)


def button(text: str, action: Action | None = None, icon: str = "", role: str = "", tip: str = "") -> QPushButton:
    """Roles: primary, quiet, link."""
    made = QPushButton(text, autoDefault=False)
    made.setProperty("role", role)
    made.setToolTip(tooltip(tip))
    if icon and role != "primary":
        made.setIcon(theme.icon(icon))
    if action:
        made.clicked.connect(lambda: action())
    return made


def menu_button(text: str, actions: Mapping[str, Action], icon: str = "", role: str = "") -> QPushButton:
    made = button(text, icon=icon, role=role)
    menu = QMenu(made)
    for title, action in actions.items():
        menu.addAction(title, action)
    made.setMenu(menu)
    made.setStyleSheet("QPushButton { padding-right: 22px; }")
    return made


def tool_button(icon: str, tip: str, action: Action | None = None) -> QToolButton:
    made = QToolButton()
    made.setIcon(theme.icon(icon))
    made.setToolTip(tooltip(tip))
    made.setAccessibleName(tip)
    if action:
        made.clicked.connect(lambda: action())
    return made


def combo(choices: Choices, name: str, changed: Action | None = None, letters: int | None = None) -> QComboBox:
    """`name` is for screen readers; `changed` hears only the user's choices. `letters` is its least width."""
    made, policy = QComboBox(maxVisibleItems=20, minimumContentsLength=letters or 0), QComboBox.SizeAdjustPolicy
    made.setAccessibleName(name)
    fitted = letters is None  # to its longest choice
    made.setSizeAdjustPolicy(policy.AdjustToContents if fitted else policy.AdjustToMinimumContentsLengthWithIcon)
    set_choices(made, choices)
    if changed:
        made.activated.connect(lambda _: changed())
    return made


def set_choices(box: QComboBox, choices: Choices, chosen: object = None) -> None:
    """Shows the one whose data is `chosen`, or else the first."""
    box.clear()
    for text, data in choices:
        box.addItem(text, data)
    box.setCurrentIndex(0 if chosen is None else max(box.findData(chosen), 0))


class DayEdit(QDateEdit):
    """An ISO date with a calendar."""

    def __init__(self, name: str, day: date | None = None) -> None:
        super().__init__()
        self.setCalendarPopup(True)
        self.setDisplayFormat("yyyy-MM-dd")
        self.setKeyboardTracking(False)
        self.setAccessibleName(name)
        self.setDateRange(_qdate(FIRST_DAY), _qdate(LAST_DAY))
        self.day = day or today()

    @property
    def day(self) -> date:
        return date(self.date().year(), self.date().month(), self.date().day())

    @day.setter
    def day(self, day: date) -> None:
        self.setDate(_qdate(day))


class OptionalDay(QWidget):
    """A day that counts only while its box is ticked. With `stays`, one that is given can change but not go."""

    def __init__(self, name: str, day: date | None, stays: bool = True) -> None:
        super().__init__()
        self.given, self.edit = QCheckBox(name), DayEdit(name, day)
        self.given.setChecked(bool(day))
        self.given.setDisabled(stays and bool(day))
        self.edit.setEnabled(bool(day))
        self.given.toggled.connect(self.edit.setEnabled)
        self.setLayout(hbox((self.given, 1), self.edit))

    @property
    def day(self) -> date | None:
        return self.edit.day if self.given.isChecked() else None


def _qdate(day: date) -> QDate:
    return QDate(day.year, day.month, day.day)


class ViewSwitch(QWidget):
    """A choice among a few views, all in sight."""

    changed = Signal(str)

    def __init__(self, choices: Mapping[str, str]) -> None:
        super().__init__()
        self._keys = list(choices)
        self._group = QButtonGroup(self)
        self.buttons = {key: button(text, role="quiet") for key, text in choices.items()}
        for position, segment in enumerate(self.buttons.values()):
            segment.setCheckable(True)
            segment.setChecked(position == 0)
            self._group.addButton(segment, position)
        self.setLayout(hbox(*self.buttons.values(), spacing=2))
        self._group.idClicked.connect(lambda position: self.changed.emit(self._keys[position]))

    @property
    def current(self) -> str:
        return self._keys[self._group.checkedId()]

    def choose(self, key: str) -> None:
        """Without emitting `changed`."""
        self.buttons[key].setChecked(True)


def _fill(box: Box, items: Iterable[Item], spacing: int, margins: int | tuple[int, int, int, int]) -> Box:
    box.setSpacing(spacing)
    box.setContentsMargins(*((margins,) * 4 if isinstance(margins, int) else margins))
    for item in items:
        part, stretch = item if isinstance(item, tuple) else (item, 0)
        if part is None:
            box.addStretch(1)
        elif isinstance(part, QLayout):
            box.addLayout(part, stretch)
        else:
            box.addWidget(part, stretch)
    return box


def hbox(*items: Item, spacing: int = GAP, margins: int | tuple[int, int, int, int] = 0) -> QHBoxLayout:
    return _fill(QHBoxLayout(), items, spacing, margins)


def vbox(*items: Item, spacing: int = GAP, margins: int | tuple[int, int, int, int] = 0) -> QVBoxLayout:
    return _fill(QVBoxLayout(), items, spacing, margins)


def scrolling(layout: QLayout) -> QScrollArea:
    content = QWidget()
    content.setObjectName("content")
    content.setLayout(layout)
    area = QScrollArea(widgetResizable=True)
    area.setWidget(content)
    return area


def splitter(name: str, *panes: tuple[QWidget, int], vertical: bool = False) -> QSplitter:
    """Panes with their shares of the room. Where the user drags it is remembered under `name`."""
    made = QSplitter(Qt.Orientation.Vertical if vertical else Qt.Orientation.Horizontal)
    for position, (pane, share) in enumerate(panes):
        made.addWidget(pane)
        made.setStretchFactor(position, share)
    made.setSizes([share * 1000 for _, share in panes])
    made.setChildrenCollapsible(False)
    made.setHandleWidth(GAP)
    if state := settings().value(f"splitters/{name}"):
        made.restoreState(state)
    made.splitterMoved.connect(lambda *_: settings().setValue(f"splitters/{name}", made.saveState()))
    return made
