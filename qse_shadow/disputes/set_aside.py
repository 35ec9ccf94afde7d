"""What an analyst has taken off the inbox, and why. Like a decision, it covers only the days and dollars they saw."""

import json
from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from qse_shadow.workspace import Workspace, history

TOPIC = "set aside"


class Matter(NamedTuple):
    """Something other than a finding that needs a person."""

    what: str  # the same on whichever days
    qse: str
    first_day: date
    last_day: date
    cents: int | None = None


class Aside(NamedTuple):
    matter: Matter
    reason: str
    who: str
    on: date


class SetAside:
    def __init__(self, workspace: Workspace) -> None:
        self._by_what: dict[tuple[str, str], list[Aside]] = defaultdict(list)
        for key, (value, who, when) in history.signed_memos(workspace, TOPIC).items():
            (what, qse, first, last), (cents, reason) = json.loads(key), json.loads(value)
            matter = Matter(what, qse, date.fromisoformat(first), date.fromisoformat(last), cents)
            self._by_what[what, qse].append(Aside(matter, reason, who, when.date()))

    def touching(self, what: str, qse: str, first: date, last: date) -> list[Aside]:
        asides = self._by_what.get((what, qse), ())
        return [each for each in asides if each.matter.first_day <= last and first <= each.matter.last_day]

    def covering(self, matter: Matter) -> Aside | None:
        for each in self.touching(*matter[:4]):
            seen, now = each.matter.cents or 0, matter.cents or 0
            within = each.matter.first_day <= matter.first_day and matter.last_day <= each.matter.last_day
            if within and min(seen, 0) <= now <= max(seen, 0):
                return each
        return None


def record(workspace: Workspace, matters: Iterable[Matter], reason: str | None, detail: str) -> None:
    """Without a reason they are put back. All are stored, or none."""
    with workspace.transaction("put back" if reason is None else "set aside", detail):
        for what, qse, first, last, cents in matters:
            key = json.dumps([what, qse, first.isoformat(), last.isoformat()])
            workspace.remember(TOPIC, key, None if reason is None else json.dumps([cents, reason]))
