"""What ERCOT must buy: the part of each QSE's balanced schedule that the QSE did not arrange itself."""

from collections.abc import Sequence
from typing import NamedTuple

from qse_shadow.records import SILENT, Progress
from qse_shadow.replay.capacity.bids import service_named
from qse_shadow.replay.capacity.report import is_zonal
from qse_shadow.replay.exact import ZERO, Exact, grouped, megawatts, total
from qse_shadow.replay.results import Fact, Results, table, when


class QseSchedule(NamedTuple):
    start: int
    qse: str
    service: str
    obligation_mw: Exact
    self_arranged_mw: Exact = ZERO  # from its own resources
    bought_mw: Exact = ZERO
    sold_mw: Exact = ZERO
    line: int = 0

    @property
    def uncovered(self) -> Exact:
        return self.obligation_mw + self.sold_mw - self.bought_mw - self.self_arranged_mw

    @property
    def from_ercot(self) -> Exact:
        return max(self.uncovered, ZERO)


def replay_obligations(schedules: Sequence[QseSchedule], *, progress: Progress = SILENT) -> Results:
    rows = sorted(schedules, key=lambda row: (row.start, row.service, row.qse))
    found = Results()
    found.tables["obligations"] = table(
        "service qse from_ercot_mw# obligation_mw# self_arranged_mw# bought_mw# sold_mw# reason",
        (
            (r.start, r.service, r.qse, r.from_ercot, r.obligation_mw, r.self_arranged_mw, r.bought_mw, r.sold_mw, why)
            for r, why in zip(rows, map(_why, rows), strict=True)
        ),
    )
    markets = grouped(rows, lambda row: (row.start, row.service))
    found.tables["plan"] = table("service mw#", ((*key, total(r.from_ercot for r in m)) for key, m in markets.items()))
    for (start, service), market in markets.items():
        bought, sold = total(row.bought_mw for row in market), total(row.sold_mw for row in market)
        if bought != sold:
            found.notes.append(f"{when(start)} {service}: QSEs bought {megawatts(bought)} but sold {megawatts(sold)}.")
        xx = service_named(service).code
        owed, arranged = (f"{xx}LRSOB", f"{xx}SAQ") if is_zonal(start) else (f"DA{xx}O", f"DASA{xx}Q")
        found.facts += [Fact(owed, start, row.obligation_mw, row.qse) for row in market]
        found.facts += [Fact(arranged, start, row.obligation_mw - row.from_ercot, row.qse) for row in market]
    return found


def _why(row: QseSchedule) -> str:
    if row.uncovered < 0:
        return f"It arranged {megawatts(-row.uncovered)} more than it owes, which covers no other QSE."
    if not row.uncovered:
        return "Its own resources and purchases cover its obligation and sales."
    return f"It owes {megawatts(row.obligation_mw + row.sold_mw)}, and ERCOT buys the {megawatts(row.uncovered)} left."
