"""What a pivot shows: its rows, its columns, its value, and the members that it is narrowed to."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Self

from qse_shadow.market.clock import Grain

Member = str | int  # a name, or a number for a time


class Dimension(StrEnum):
    QSE = "qse"
    RESOURCE = "resource"
    POINT = "point"
    FAMILY = "family"
    CHARGE = "charge"
    MARKET = "market"
    STATEMENT = "statement"
    MONTH = "month"
    DAY = "day"
    HOUR = "hour"
    INTERVAL = "interval"
    HOUR_OF_DAY = "hour_of_day"

    @property
    def label(self) -> str:
        return "QSE" if self is Dimension.QSE else self.value.replace("_", " ").capitalize()

    @property
    def grain(self) -> Grain | None:
        """That which lines need, to be told apart by it. None where it is no time."""
        return _GRAINS.get(self)


_GRAINS = {
    Dimension.MONTH: Grain.DAY,
    Dimension.DAY: Grain.DAY,
    Dimension.HOUR: Grain.HOUR,
    Dimension.HOUR_OF_DAY: Grain.HOUR,
    Dimension.INTERVAL: Grain.QUARTER,
}
Members = Mapping[Dimension, Member]


class Value(StrEnum):
    EXPECTED = "expected"
    STATED = "stated"
    VARIANCE = "variance"

    @property
    def label(self) -> str:
        return self.value.capitalize()


@dataclass(frozen=True)
class Layout:
    rows: tuple[Dimension, ...] = ()
    columns: tuple[Dimension, ...] = ()
    value: Value = Value.EXPECTED
    only: Members = field(default_factory=dict)

    @classmethod
    def of(cls, rows: Iterable[str], columns: Iterable[str] = (), value: str = "expected") -> Self:
        return cls(tuple(map(Dimension, rows)), tuple(map(Dimension, columns)), Value(value))

    @property
    def dimensions(self) -> set[Dimension]:
        return {*self.rows, *self.columns, *self.only}

    @property
    def grain(self) -> Grain:
        return max((dimension.grain or Grain.DAY for dimension in self.dimensions), default=Grain.DAY)

    @property
    def by_resource(self) -> bool:
        return bool(self.dimensions & {Dimension.RESOURCE, Dimension.POINT})

    def narrowed(self, members: Members) -> Self:
        return replace(self, only={**self.only, **members})

    def to_json(self) -> str:
        return json.dumps({"rows": self.rows, "columns": self.columns, "value": self.value, "only": dict(self.only)})

    @classmethod
    def from_json(cls, text: str) -> Self | None:
        """None for one that this release cannot show, as a later one may have saved."""
        try:
            saved = json.loads(text)
            only = {Dimension(name): member for name, member in saved["only"].items()}
            return cls.of(saved["rows"], saved["columns"], saved["value"]).narrowed(only)
        except (ValueError, LookupError, TypeError, AttributeError):
            return None


BUILT_IN = {
    "Charges by month": Layout.of(["family", "charge"], ["month"]),
    "Charges by day": Layout.of(["family", "charge"], ["day"]),
    "Month to interval": Layout.of(["month", "day", "hour", "interval"], ["market"]),
    "Resources by month": Layout.of(["resource", "family", "charge"], ["month"]),
    "Hours of the day": Layout.of(["hour_of_day"], ["family"]),
    "QSEs by statement": Layout.of(["qse", "month", "day"], ["statement"], "stated"),
    "Variance by charge": Layout.of(["family", "charge"], ["month"], "variance"),
}
