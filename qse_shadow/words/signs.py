"""Which way round amounts are shown."""

from enum import StrEnum


class Signs(StrEnum):
    """Amounts are stored, computed and printed by the commands with ERCOT's signs."""

    ERCOT = "ercot"
    REVENUE = "revenue"

    @property
    def factor(self) -> int:
        return 1 if self is Signs.ERCOT else -1

    @property
    def label(self) -> str:
        return "ERCOT's signs: payments to us are negative" if self is Signs.ERCOT else "Revenue is positive"

    @property
    def other(self) -> "Signs":
        return Signs.REVENUE if self is Signs.ERCOT else Signs.ERCOT

    @property
    def amount_tip(self) -> str:
        paid, paying = self._words
        return f"{paid}: ERCOT pays the QSE. {paying}: the QSE pays ERCOT."

    @property
    def variance_tip(self) -> str:
        paid, paying = self._words
        return f"Stated minus expected. {paying}: the QSE is short. {paid}: in its favor."

    @property
    def _words(self) -> tuple[str, str]:
        return ("Negative", "Positive") if self is Signs.ERCOT else ("Positive", "Negative")

    def reword(self, tip: str) -> str:
        """A text that holds the tips on ERCOT's signs, with these signs' in their place."""
        ercot = Signs.ERCOT
        return tip.replace(ercot.amount_tip, self.amount_tip).replace(ercot.variance_tip, self.variance_tip)
