"""Cards, banners and empty states."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QIcon, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QWidget

from qse_shadow.gui import theme
from qse_shadow.gui.theme import Tone
from qse_shadow.gui.widgets.controls import Action, Caption, button, hbox, label, restyle, tool_button, vbox


class Glyph(QWidget):
    """An icon that follows the theme and the screen's scale."""

    def __init__(self, size: int, icon: QIcon | None = None) -> None:
        super().__init__()
        self.setFixedSize(QSize(size, size))
        self._icon = icon or QIcon()

    def set_icon(self, icon: QIcon) -> None:
        self._icon = icon
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._icon.paint(painter, self.rect())


class Card(QFrame):
    """A panel. Add to `header`, after the title, and to `body`."""

    def __init__(self, title: str = "") -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.title = Caption(title, "heading")
        self.header = hbox((self.title, 1), spacing=6)
        self.body = vbox(self.header, spacing=6, margins=(12, 8, 12, 10))
        self.setLayout(self.body)
        if not title:
            self.title.hide()


class StatCard(QFrame):
    """One figure with its name and a line of detail. With an action, it is also a button."""

    clicked = Signal()

    def __init__(self, title: str, action: Action | None = None) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.title, self.value, self.detail = Caption(title, "muted"), label("–", "figure"), Caption("", "muted")
        self.setLayout(vbox(self.title, self.value, self.detail, None, spacing=1, margins=(12, 8, 10, 8)))
        self.setAccessibleName(title)
        if action:
            self.setProperty("clickable", True)
            self.setCursor(Qt.CursorShape.PointingHandCursor)
            self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            self.clicked.connect(action)

    def set(self, value: str, detail: str = "", tone: Tone = "neutral") -> None:
        self.value.setText(value)
        self.detail.setText(detail)
        self.setAccessibleDescription(f"{value}. {detail}")
        restyle(self.value, tone=tone)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.rect().contains(event.position().toPoint()):
            self.clicked.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self.clicked.emit()
        else:
            super().keyPressEvent(event)


class _Offer:
    """A button whose text and action change with the message that it stands beside."""

    def __init__(self, role: str) -> None:
        self._action: Action | None = None
        self.button = button("", lambda: self._action and self._action(), role=role)

    def set(self, offer: tuple[str, Action] | None) -> None:
        text, self._action = offer or ("", None)
        self.button.setText(text)
        self.button.setVisible(offer is not None)


class Banner(QFrame):
    """A message across a page, hidden until it has one."""

    def __init__(self, closable: bool = False) -> None:
        super().__init__()
        self._glyph, self._offer = Glyph(18), _Offer("link")
        self.text, self.button = label(wrap=True, selectable=True), self._offer.button
        row = hbox(self._glyph, (self.text, 1), self.button, spacing=8, margins=(10, 5, 6, 5))
        if closable:
            row.addWidget(tool_button("close", "Dismiss", self.hide))
        self.setLayout(row)
        self.hide()

    def say(self, text: str, tone: Tone = "info", action: tuple[str, Action] | None = None) -> None:
        """Empty text hides the banner."""
        self.text.setText(text)
        self._glyph.set_icon(theme.icon(theme.TONE_ICONS[tone], tone))
        self._offer.set(action)
        restyle(self, tone=tone)
        self.setVisible(bool(text))


class EmptyState(QWidget):
    """Stands in for content that is not there, and says what to do next."""

    def __init__(
        self, title: str = "", text: str = "", action: tuple[str, Action] | None = None, icon: str = ""
    ) -> None:
        super().__init__()
        self._glyph, self._offer = Glyph(36), _Offer("primary")
        self.title, self.text = label(role="heading", wrap=True), label(role="muted", wrap=True, selectable=True)
        self.button = self._offer.button
        for words in (self.title, self.text):
            words.setAlignment(Qt.AlignmentFlag.AlignCenter)
        column = vbox(None, hbox(self._glyph), self.title, self.text, hbox(None, self.button, None), None, spacing=7)
        self.setLayout(hbox(None, (column, 4), None, margins=6))
        self.say(title, text, action, icon)

    def say(self, title: str, text: str = "", action: tuple[str, Action] | None = None, icon: str = "") -> None:
        self.title.setText(title)
        self.text.setText(text)
        self._offer.set(action)
        self._glyph.setVisible(bool(icon))
        if icon:
            self._glyph.set_icon(theme.icon(icon, "faint"))
