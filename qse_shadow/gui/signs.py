"""The one switch between ERCOT's signs and revenue as positive."""

from PySide6.QtCore import QObject, Signal

from qse_shadow.gui.settings import settings
from qse_shadow.words import money
from qse_shadow.words.signs import Signs


class SignSwitch(QObject):
    """It turns expected and stated amounts and their variance alike, so that the one still follows from the others."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.current = Signs.ERCOT

    @property
    def factor(self) -> int:
        return self.current.factor

    def money(self, cents: int, signed: bool = False) -> str:
        """From cents with ERCOT's sign."""
        return money(cents * self.factor, signed)

    def tip(self, text: str) -> str:
        """From a text that holds SIGN_TIP or VARIANCE_TIP."""
        return self.current.reword(text)

    def restore(self) -> None:
        """Take up the choice of the last run."""
        self._take(Signs.REVENUE if settings().value("signs") == Signs.REVENUE.value else Signs.ERCOT)

    def turn(self) -> None:
        self.choose(self.current.other)

    def choose(self, signs: Signs) -> None:
        settings().setValue("signs", signs.value)
        self._take(signs)

    def _take(self, signs: Signs) -> None:
        if signs is not self.current:
            self.current = signs
            self.changed.emit()


SIGNS = SignSwitch()
