"""Names the sign convention of the page in sight, and changes it."""

from PySide6.QtWidgets import QPushButton

from qse_shadow.gui import theme
from qse_shadow.gui.formatting import tooltip
from qse_shadow.gui.signs import SIGNS
from qse_shadow.words.signs import Signs


class SignButton(QPushButton):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "link")
        self.setIcon(theme.icon("plus-minus-variant", "accent"))
        self.clicked.connect(SIGNS.turn)
        SIGNS.changed.connect(self._show)
        self._show()

    def follow(self, page_follows: bool) -> None:
        self.setEnabled(page_follows)
        self._show()

    def _show(self) -> None:
        signs = SIGNS.current if self.isEnabled() else Signs.ERCOT
        change = f"Click for: {signs.other.label}" if self.isEnabled() else "This page always has ERCOT's signs."
        self.setText(signs.label)
        self.setToolTip(tooltip(f"{signs.amount_tip}\n{change}"))
