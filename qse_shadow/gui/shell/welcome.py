"""What the window shows while no workspace is open."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QWidget

from qse_shadow.gui import theme
from qse_shadow.gui.formatting import literal
from qse_shadow.gui.settings import recent_workspaces
from qse_shadow.gui.shell.workspaces import Workspaces
from qse_shadow.gui.widgets import Banner, ElidedLabel, button, hbox, label, vbox
from qse_shadow.gui.widgets.controls import Action
from qse_shadow.gui.widgets.panels import Glyph

_WIDTH = 560
_RECENT = 5


def _tile(icon: str, title: str, text: str, action: Action) -> QPushButton:
    tile = button("", action, role="tile")
    tile.setAccessibleName(title)
    tile.setAutoDefault(True)  # so that Enter presses it
    tile.setCursor(Qt.CursorShape.PointingHandCursor)
    words = vbox(label(title, "heading"), label(text, "muted"), spacing=1)
    tile.setLayout(row := hbox(Glyph(26, theme.icon(icon, "accent")), (words, 1), spacing=14, margins=(16, 11, 16, 11)))
    tile.setStyleSheet(f"QPushButton {{ min-height: {row.sizeHint().height()}px; padding: 0; }}")
    return tile


class Welcome(QWidget):
    def __init__(self, workspaces: Workspaces) -> None:
        super().__init__()
        self._workspaces = workspaces
        self.banner = Banner()
        self.sample = _tile(
            "flask-outline", "Explore the sample", "Two made-up QSEs, with errors to find.", workspaces.open_sample
        )
        self.new = _tile(
            "file-plus-outline", "New workspace", "One file that keeps all you import.", workspaces.ask_new
        )
        self.open = _tile("folder-open-outline", "Open a workspace", "A file ending in .qse.", workspaces.ask_open)
        self.recent = QWidget()
        name = vbox(label("QSE Shadow", "figure"), label("Check ERCOT's statements to the cent.", "muted"), spacing=1)
        hint = label("Or drop ERCOT's files, zips or a folder anywhere on this window.", "muted")
        heading = hbox(Glyph(52, theme.app_icon()), (name, 1), spacing=14, margins=(0, 0, 0, 12))
        self._column = vbox(heading, self.banner, self.sample, self.new, self.open, hint, self.recent)
        self._column.addStrut(_WIDTH)
        self.setLayout(vbox(None, hbox(None, self._column, None), None, margins=(0, 0, 0, 40)))
        workspaces.opening.connect(self.banner.say)
        workspaces.recent_changed.connect(self.list_recent)
        self.list_recent()

    def list_recent(self) -> None:
        paths = recent_workspaces()[:_RECENT]
        rows = [
            hbox(
                button(literal(path.name), partial(self._workspaces.open, path), role="link"),
                (ElidedLabel(str(path.parent), "muted"), 1),
            )
            for path in paths
        ]
        previous, self.recent = self.recent, QWidget()
        self.recent.setMaximumWidth(_WIDTH)
        self.recent.setLayout(vbox(label("Recent", "heading"), *rows, spacing=3, margins=(0, 12, 0, 0)))
        self._column.replaceWidget(previous, self.recent)
        self.recent.setVisible(bool(paths))
        previous.hide()
        previous.deleteLater()
