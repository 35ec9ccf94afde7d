"""Everything that an analyst must still get, as one list and one verdict."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum

import pandas as pd

from qse_shadow.market.clock import day_number, to_date
from qse_shadow.reconcile.review import Review
from qse_shadow.reports.holdings import Holdings
from qse_shadow.reports.needs import Need, stretches_by_due
from qse_shadow.reports.sources import Source
from qse_shadow.reports.statement_schedule import is_chased
from qse_shadow.reports.waiting import Waiting
from qse_shadow.rules.names import title_of
from qse_shadow.words import brief_day, brief_days, counted, listed, plural

NO_QSE = "an unnamed QSE"
RECORDS = Source("Your own records", template="awards")
SOMETHING_TO_SETTLE = Source("Awards or meter readings", template="awards")
# No charge follows from these alone.
_SUPPORTING = ("telemetry", "offers", "ruc-capacity", "determinants")
_UNSHADOWED = "So long a stretch is taken as time that you do not shadow, and nothing is asked for."


class Urgency(StrEnum):
    DUE = "due"
    NOT_DUE = "not due"
    UNSHADOWED = "not shadowed"


@dataclass(frozen=True)
class Errand:
    urgency: Urgency
    source: Source
    first_day: date
    last_day: date
    qses: tuple[str, ...]
    reason: str
    advice: str
    charges: tuple[str, ...] = ()
    stated_cents: int | None = None

    @property
    def days(self) -> range:
        return range(day_number(self.first_day), day_number(self.last_day) + 1)


class ToGet:
    def __init__(
        self, needs: Iterable[Need], holdings: Holdings, review: Review, schedule: pd.DataFrame, today: date
    ) -> None:
        """`schedule` is that of the statements."""
        self.holdings, self.today = holdings, today
        self.errands = [*_of_needs(needs, today), *self._of_days(review)]
        self.errands.sort(key=lambda each: (list(Urgency).index(each.urgency), each.first_day, str(each.source)))
        self.overdue = schedule[is_chased(schedule)]
        self.has_charges = len(review.totals) + len(review.unchecked) > 0
        self.waiting = Waiting(review.waiting)

    def _of_days(self, review: Review) -> Iterator[Errand]:
        """No line lacks anything on a day that has no lines."""
        holdings, found = self.holdings, defaultdict(list)
        with_lines = review.days_with_lines.groupby("qse")["day"].agg(set)
        settling = {each.source.template for each in holdings.inputs} - {"", *_SUPPORTING}
        for qse in holdings.qses:
            holes, unshadowed = holdings.without_records(qse)
            idle = holdings.own_days.get(qse, set()) - holdings.days_of(*settling, qse=qse) - with_lines.get(qse, set())
            for errand in (
                *self._on(holes, RECORDS, "Import your records of these days, if there are any."),
                *(replace(each, urgency=Urgency.UNSHADOWED) for each in self._on(unshadowed, RECORDS, _UNSHADOWED)),
                *self._on(idle, SOMETHING_TO_SETTLE, nothing_to_settle(holdings, qse)),
            ):
                found[errand].append(qse)
        return (replace(errand, qses=tuple(qses)) for errand, qses in found.items())

    def _on(self, days: set[int], source: Source, advice: str) -> Iterator[Errand]:
        for stretch in stretches_by_due({day: day < day_number(self.today) for day in days}):
            first, last = to_date(stretch[0]), to_date(stretch[-1])
            reason = f"{counted(len(stretch), 'day')} with no data" if source is RECORDS else "Nothing to settle yet"
            urgency = Urgency.DUE if first < self.today else Urgency.NOT_DUE
            yield Errand(urgency, source, first, last, (), reason, advice)

    @property
    def is_complete(self) -> bool:
        """Whether all that is due is in."""
        return self.has_charges and self.overdue.empty and not self._having(Urgency.DUE)

    @property
    def lacks_inputs(self) -> bool:
        return any(errand.urgency is not Urgency.UNSHADOWED for errand in self.errands)

    def _having(self, urgency: Urgency) -> list[Errand]:
        return [errand for errand in self.errands if errand.urgency is urgency]

    def verdict(self) -> str:
        due, said = self._having(Urgency.DUE), []
        if not self.has_charges and not self.holdings.stated_days:
            said.append(f"Nothing can be settled yet. {nothing_to_settle(self.holdings)}")
        elif reports := len({errand.source for errand in due} - {RECORDS}):
            said.append(f"{counted(reports, 'report')} to get.")
        if holes := {day for errand in due if errand.source is RECORDS for day in errand.days}:
            whose = {qse or NO_QSE for errand in due if errand.source is RECORDS for qse in errand.qses}
            said.append(f"{counted(len(holes), 'day')} with no data, for {listed(sorted(whose), 3)}.")
        if late := len(self.overdue):
            whose = {qse or NO_QSE for qse in self.overdue["qse"]}
            said.append(
                f"{counted(late, 'statement')} of {listed(sorted(whose), 3)} {plural(late, 'is', 'are')} overdue."
            )
        if not said:
            said.append(f"Everything that is due is in{', apart from market totals' * bool(self.waiting.sentence)}.")
        if coming := len({errand.source for errand in self._having(Urgency.NOT_DUE)}):
            said.append(f"{counted(coming, 'report')} {plural(coming, 'is', 'are')} not due yet.")
        return " ".join(said)

    def table(self) -> pd.DataFrame:
        """One row for each errand, in their order."""
        rows = [
            (
                each.urgency.value,
                str(each.source),
                brief_days(each.first_day, each.last_day, self.today),
                listed((qse or "(none)" for qse in each.qses), 3),
                each.reason,
                each.stated_cents,
                each.first_day,
                each,
            )
            for each in self.errands
        ]
        names = ["state", "report", "days", "qse", "reason", "unchecked_cents", "_first_day", "_errand"]
        return pd.DataFrame(rows, columns=names).astype({"unchecked_cents": "Int64", "_first_day": "datetime64[s]"})


def nothing_to_settle(holdings: Holdings, qse: str | None = None) -> str:
    """For days without a charge: what is loaded, and what else it takes."""
    sources = {each.source for each in holdings.inputs if qse in (None, each.qse)}
    loaded = f"Loaded: {listed(sorted(map(str, sources)), 3)}. No charge follows from that alone. " if sources else ""
    advice = f"{loaded}Import awards or meter readings, and the prices for their days."
    if any(source.template == "telemetry" for source in sources):
        advice += " Telemetry stands in for a meter once its resource has a settlement point, under Data > Resources."
    return advice


def _of_needs(needs: Iterable[Need], today: date) -> Iterator[Errand]:
    """One download fills the same gap of every QSE."""
    same: dict[object, list[Need]] = {}
    for need in needs:
        same.setdefault((need.source, need.first_day, need.last_day, need.is_due), []).append(need)
    for group in same.values():
        need, stated = group[0], [each.stated_cents for each in group if each.stated_cents is not None]
        charges = tuple(sorted({charge for each in group for charge in each.charges}))
        inputs = sorted({f"{title_of(code)} ({code})" for each in group for code in each.codes})
        advice = [f"Missing: {listed(inputs, 3)}." if inputs else "", _where(need.source)]
        if not need.is_due:
            advice.append(f"It exists from {brief_day(need.available, today)}.")
        yield Errand(
            Urgency.DUE if need.is_due else Urgency.NOT_DUE,
            need.source,
            need.first_day,
            need.last_day,
            tuple(each.qse for each in group),
            f"Needed for {counted(len(charges), 'charge')}",
            " ".join(filter(None, advice)),
            charges,
            sum(stated) if stated else None,
        )


def _where(source: Source) -> str:
    if source.report_id:
        return f"Search ercot.com for {source.report_id}, and import the download as it is."
    if source.template:
        return "Import your own records, or fill in the template."
    return "They come from ERCOT's MIS with each statement, if you subscribe to them."
