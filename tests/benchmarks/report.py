"""Figures, and the table in which they are printed."""

from typing import NamedTuple

HEADER = "| Measure | Result | Target | Met |\n|---|--:|---|---|"


class Figure(NamedTuple):
    name: str
    value: float
    unit: str
    limit: float | None = None
    rule: str = ""  # where the limit comes from

    @property
    def met(self):
        return self.limit is None or not self.value > self.limit

    def _show(self, value):
        if self.unit == "s" and value < 1:
            return f"{value * 1000:.0f} ms"
        return f"{value:,.0f} {self.unit}" if value >= 100 or isinstance(value, int) else f"{value:#.3g} {self.unit}"

    def __str__(self):
        if self.limit is None:
            return f"| {self.name} | {self._show(self.value)} | | |"
        target = self._show(self.limit) + (f" ({self.rule})" if self.rule else "")
        return f"| {self.name} | {self._show(self.value)} | {target} | {'yes' if self.met else 'NO'} |"
