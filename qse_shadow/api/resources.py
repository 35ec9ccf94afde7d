"""For the window: what resources did, beside the amounts that `Shadow.shares` gives them."""

from collections.abc import Callable

import pandas as pd

from qse_shadow.market.services import Service
from qse_shadow.records import SILENT, Progress, Scope
from qse_shadow.settlement.limits import Limits
from qse_shadow.settlement.operations import Operations, operations
from qse_shadow.settlement.selection import Selection
from qse_shadow.settlement.settler import days_in

__all__ = ["Operations", "Resources"]


class Resources:
    def __init__(self, selection: Callable[[Scope], Selection]) -> None:
        self._selection, self._limits = selection, Limits()

    def limits(self, scope: Scope, progress: Progress = SILENT) -> pd.DataFrame:
        """Of every QSE: day, qse, resource, code, and the day's highest megawatts."""
        selection = self._selection(scope)
        return self._limits.daily(selection, days_in(scope, selection.days), progress)

    def operations(
        self, scope: Scope, qse: str, resource: str, service: Service | None, progress: Progress = SILENT
    ) -> Operations:
        """Awards, output and prices of a service, or with None of energy."""
        selection = self._selection(scope)
        return operations(selection, days_in(scope, selection.days), qse, resource, service, progress)
