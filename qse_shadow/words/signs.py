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
