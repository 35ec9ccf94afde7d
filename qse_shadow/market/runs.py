"""Settlement runs: the kinds of statement ERCOT issues for an operating day."""

from enum import StrEnum
from typing import NamedTuple


class StatementKind(StrEnum):
    DAM = "DAM"
    DAM_RESETTLEMENT = "DAM_RESETTLEMENT"
    RTM_INITIAL = "RTM_INITIAL"
    RTM_FINAL = "RTM_FINAL"
    RTM_RESETTLEMENT = "RTM_RESETTLEMENT"
    RTM_TRUEUP = "RTM_TRUEUP"

    @property
    def market(self) -> str:
        """'DAM' or 'RTM'."""
        return self.value[:3]

    @property
    def label(self) -> str:
        return f"{self.market} {self.value[4:].title().replace('Trueup', 'True-Up')}".strip()


class Run(NamedTuple):
    kind: StatementKind
    version: int  # counts a day's runs within its market from 1

    @property
    def order(self) -> tuple[int, int]:
        """Greater for the run that came later."""
        return self.version, _KINDS.index(self.kind)


_KINDS = tuple(StatementKind)
