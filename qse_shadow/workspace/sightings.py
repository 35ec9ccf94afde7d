"""What files say in passing of each resource: its QSE, point and kind. The resource register wins over all of it."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from qse_shadow.records import ANYONE, KEYS, Rank, Series
from qse_shadow.workspace.connection import Cursor

KIND_CODE = "RESKIND"
_QSE, _RESOURCE, _POINT = (KEYS.index(key) for key in ("qse", "resource", "point"))

EACH = """SELECT document, unnest(resources) AS resource, fact, unnest("values") AS value, rank, first_day, last_day
          FROM sightings"""
_LIVE = f"""({EACH}) JOIN (SELECT unnest(string_split($1, ',')::BIGINT[]) AS document,
                                  unnest(string_split($2, ',')::BIGINT[]) AS place) USING (document)"""
_SEEN = f"SELECT resource, fact, min(value), max(value) FROM {_LIVE} GROUP BY ALL"
# The files of the highest rank count on each day. Where those disagree the later kind holds, as its determinant does,
# and a QSE or point is unknown ('').
_BY_DAY = f"""
    WITH live AS (
        FROM {_LIVE} WINDOW fact AS (PARTITION BY resource, fact) QUALIFY min(value) OVER fact < max(value) OVER fact
    ), days AS (
        FROM (SELECT *, unnest(range(first_day, last_day + 1)) AS day FROM live)
        QUALIFY rank = max(rank) OVER (PARTITION BY resource, fact, day)
    ), daily AS (
        SELECT resource, fact, day, max(rank) AS rank,
               CASE WHEN fact = 'kind' OR min(value) = max(value) THEN arg_max(value, (place, document)) ELSE '' END
               AS value
        FROM days GROUP BY resource, fact, day
    )
    SELECT resource, fact, value, rank, min(day) AS first_day, max(day) FROM (
        SELECT *, day - row_number() OVER (PARTITION BY resource, fact, value, rank ORDER BY day) AS stretch FROM daily
    ) GROUP BY resource, fact, value, rank, stretch
"""


class Sighting(NamedTuple):
    resource: str
    fact: str  # "qse", "point" or "kind"
    value: str
    rank: int  # a QSE that was only named for the import is advisory
    first_day: int
    last_day: int


def read_sightings(cursor: Cursor, places: Mapping[int, int]) -> list[Sighting]:
    """Of those documents. A fact that they all agree on is one sighting, for all days."""
    live = [",".join(map(str, numbers)) for numbers in (places, places.values())]
    seen = cursor.execute(_SEEN, live).fetchall() if places else []
    agreed = [Sighting(resource, fact, least, 0, 0, 0) for resource, fact, least, most in seen if least == most]
    others = cursor.execute(_BY_DAY, live).fetchall() if len(agreed) < len(seen) else []
    return sorted([*agreed, *map(Sighting._make, others)], key=lambda each: (each.resource, each.fact, each.first_day))


class Observed:
    """Gathers one file's sightings."""

    def __init__(self) -> None:
        self._days: dict[tuple[str, str, str, int], set[int]] = defaultdict(set)

    def add(self, resource: str, fact: str, value: str, days: Iterable[int], rank: int = Rank.NORMAL) -> None:
        if resource and value:
            self._days[resource, fact, value, int(rank)].update(days)

    def add_series(self, series: Iterable[Series], days: Iterable[int], assumed_qse: str = "") -> None:
        for names in series:
            rank = Rank.NORMAL if names[_QSE] else Rank.ADVISORY
            self.add(names[_RESOURCE], "qse", names[_QSE] or assumed_qse.strip(ANYONE), days, rank)
            self.add(names[_RESOURCE], "point", names[_POINT], days)

    def add_kinds(self, series: Iterable[Series], kinds: Iterable[float], day: int, rank: int) -> None:
        for names, kind in zip(series, kinds, strict=True):
            self.add(names[_RESOURCE], "kind", str(int(kind)), [day], rank)

    def rows(self) -> Iterator[tuple[Any, ...]]:
        """As the table has them: one for all the resources that share their fact, rank and days."""
        shared = defaultdict(list)
        for (resource, fact, value, rank), seen in sorted(self._days.items()):
            days = sorted(seen)
            gaps = (np.flatnonzero(np.diff(days) > 1) + 1).tolist() if days[-1] - days[0] >= len(days) else []
            for first, end in zip([0, *gaps], [*gaps, len(days)], strict=True):
                shared[fact, rank, days[first], days[end - 1]].append((resource, value))
        return ((*what, *map(list, zip(*pairs, strict=True))) for what, pairs in shared.items())


class Learned:
    """A fact holds on the days on which it was seen, and on until another is. The first also holds before."""

    def __init__(self, sightings: Iterable[Sighting] = ()) -> None:
        self.sightings = tuple(sightings)
        self._seen: dict[tuple[str, str], list[Sighting]] = defaultdict(list)
        for sighting in self.sightings:
            self._seen[sighting.resource, sighting.fact].append(sighting)

    def of(self, resource: str) -> list[Sighting]:
        return [each for fact in ("qse", "point", "kind") for each in self._seen.get((resource, fact), ())]

    def on(self, resource: str, fact: str, day: int, assumed: str = "") -> str:
        """What was `assumed` gives way only to a file that names the fact on that very day."""
        seen, assumed = self._seen.get((resource, fact)), assumed.strip(ANYONE)
        if not seen:
            return assumed
        nearest = seen[max(bisect_right(seen, day, key=lambda each: each.first_day) - 1, 0)]
        is_named = nearest.first_day <= day <= nearest.last_day and nearest.rank > Rank.ADVISORY
        return (nearest.value or assumed) if is_named else (assumed or nearest.value)
