"""Disputes: made from findings, followed through ERCOT's process, and saved as packets. Nothing is ever submitted."""

import threading
from collections.abc import Iterable, Iterator
from datetime import date
from pathlib import Path

import pandas as pd

from qse_shadow.api.explaining import explanations
from qse_shadow.api.sources import AnyPath
from qse_shadow.api.times import Time
from qse_shadow.disputes import claims, editing, packet, tables
from qse_shadow.disputes.calendar import Calendar
from qse_shadow.disputes.capture import capture
from qse_shadow.disputes.evidence import Evidence, read_evidence
from qse_shadow.disputes.findings import Finding
from qse_shadow.disputes.ledger import read_disputes
from qse_shadow.disputes.lifecycle import NEXT
from qse_shadow.disputes.model import FINAL, UNFILED, Dispute, DisputeStatus, Resolution
from qse_shadow.disputes.packet import EMPTY, NOT_SUBMITTED, file_paths, file_stem
from qse_shadow.disputes.packet.causes import places_that_bear
from qse_shadow.disputes.recovery import Recovery, recovery
from qse_shadow.disputes.reminders import reminders
from qse_shadow.disputes.reports import same_number
from qse_shadow.disputes.splitting import AlreadyDisputed, clashes, lines_of, split, with_claims
from qse_shadow.market import clock
from qse_shadow.market.clock import Grain
from qse_shadow.reconcile.reconciler import Reconciler
from qse_shadow.records import EVERYTHING, SILENT, Progress, Scope, ShadowError, Side
from qse_shadow.settlement.trace import Step

__all__ = ["EMPTY", "FINAL", "NEXT", "NOT_SUBMITTED", "UNFILED", "Disputes", "Recovery", "file_paths", "file_stem"]

Which = Dispute | int | str  # a dispute, its number (3 or "D-3"), or ERCOT's tracking number


class Disputes:
    """Each edit is stored whole with its audit entry, or not at all. `on` is the day it happened; today by default."""

    def __init__(self, reconciler: Reconciler, dates: Calendar) -> None:
        self._reconciler, self._calendar, self._workspace = reconciler, dates, reconciler.settler.workspace
        self._known: tuple[int, list[Dispute]] = (-1, [])
        self._editing = threading.Lock()  # an edit is checked against the state that it will change

    def all(self, scope: Scope = EVERYTHING) -> list[Dispute]:
        """Those of the scope's QSE that touch its days. Some may be known only from ERCOT's status report."""
        revision, disputes = self._known
        if revision != self._workspace.revision:
            view = self._workspace.frozen()
            disputes = read_disputes(view, self._calendar)
            self._known = view.revision, disputes
        qse, first, last = self._workspace.spell_scope(scope).qse, scope.first or date.min, scope.last or date.max
        return [
            each
            for each in disputes
            if (not qse or each.qse in (qse, ""))
            and (each.first_day or last) <= last
            and (each.last_day or first) >= first
        ]

    def get(self, which: Which) -> Dispute:
        """As it stands now."""
        wanted = same_number(which.name if isinstance(which, Dispute) else str(which))
        ours = [each for each in self.all() if each.id and wanted in (str(each.id), each.name, f"D{each.id}")]
        tracked = [each for each in self.all() if wanted and same_number(each.tracking_number) == wanted]
        found = tracked + ours if isinstance(which, Dispute) and not which.id else ours + tracked
        if not found:
            raise ShadowError(f"There is no dispute {which}. Give its number, such as D-1, or ERCOT's tracking number.")
        return found[0]

    def make(
        self,
        findings: Finding | Iterable[Finding],
        on: date | None = None,
        again: bool = False,
        progress: Progress = SILENT,
    ) -> list[Dispute]:
        """One draft for each QSE, charge and month among the findings, the largest first.

        What another dispute already claims is left out, unless `again`. If that is all of it, AlreadyDisputed is
        raised. Where only the change from the statement before can be recovered, no more is claimed.
        """
        chosen = [findings] if isinstance(findings, Finding) else list(findings)
        lines, notes = lines_of(chosen), [finding.note for finding in chosen]
        with self._editing:
            lines = with_claims(lines, clashes(self._workspace, lines, [] if again else editing.standing(self.all())))
            if not lines["claim"].any():
                if holders := sorted(set().union(*lines["holders"][lines["claimable"] != 0])):
                    raise AlreadyDisputed([self.get(number) for number in holders])
                raise ShadowError(claims.describe_limit(0, int(lines["cents"].sum())))
            revision, drafts = self._workspace.revision, []
            for group in split(lines):
                if len(own := group[group["claim"] != 0]):
                    own = own.assign(cents=own["claim"], unclaimable=own["free"] - own["claim"])
                    drafts.append(editing.Draft(*capture(own, notes, self._reconciler, self._trace, progress), group))
            numbers = editing.create(self._workspace, drafts, on or clock.today(), revision)
        return [self.get(number) for number in numbers]

    def update(
        self,
        which: Which,
        *,
        status: DisputeStatus | str | None = None,
        tracking_number: str | None = None,
        resolution: Resolution | str | None = None,
        awarded: float | None = None,
        entity: str | None = None,
        contact: str | None = None,
        contact_information: str | None = None,
        amount: float | None = None,
        dispute_type: str | None = None,
        reasons: str | None = None,
        note: str = "",
        on: date | None = None,
        exceptions: str | None = None,
        data_requested: date | None = None,
        data_due: date | None = None,
        data_sent: date | None = None,
        disclosed: date | None = None,
    ) -> Dispute:
        """What is None stays. `amount` and `awarded` are dollars, and go the way of the variance whatever their sign.

        A tracking number files a draft, and a resolution opens it. Entity and contact are remembered for later
        disputes. A note goes into the history, which is not sent to ERCOT.

        `exceptions` is "accepted" or "rejected"; the resolution that follows a rejection is ERCOT's second answer.
        `data_due` is a day agreed with ERCOT for the data that it requested. `disclosed` is the day on which the
        information behind the dispute ceased to be confidential.
        """
        texts = {"tracking_number": tracking_number, "entity": entity, "contact": contact, "reasons": reasons}
        texts |= {"contact_information": contact_information, "dispute_type": dispute_type}
        days = {"data_requested": data_requested, "data_due": data_due, "data_sent": data_sent, "disclosed": disclosed}
        on = on or clock.today()
        with self._editing:
            dispute = self._ours(which)
            wanted = editing.parsed(dispute, texts, status, resolution, {"cents": amount, "awarded": awarded})
            wanted |= {name: day for name, day in days.items() if day}
            if exceptions:
                wanted |= editing.answer_to_exceptions(exceptions, on)
            editing.update(self._workspace, self._calendar, dispute, self.all(), wanted, note, on)
        return self.get(dispute)

    def undo(self, which: Which, on: date | None = None) -> Dispute:
        """Takes back its latest edit that still stands. The history keeps both."""
        with self._editing:
            editing.undo(self._workspace, dispute := self._ours(which), self.all(), on or clock.today())
        return self.get(dispute)

    def evidence(self, which: Which) -> Evidence:
        """As it was when the dispute was made."""
        return read_evidence(self._workspace, self._ours(which).id)

    def recovery(self, which: Which, progress: Progress = SILENT) -> Recovery | None:
        """None until a later statement is loaded for one of its days."""
        return recovery(self.get(which), self._reconciler, progress)

    def reminders(self, which: Which, today: date | None = None) -> list[str]:
        """What the analyst should know before filing. It is not for ERCOT."""
        return reminders(self.get(which), self._reconciler, self._calendar, today or clock.today())

    def table(self, scope: Scope = EVERYTHING, today: date | None = None, progress: Progress = SILENT) -> pd.DataFrame:
        """One row for each dispute, in dollars, with its next deadline and what later statements gave back."""
        disputes, recoveries = self.all(scope), []
        for done, dispute in enumerate(disputes):
            progress(done, len(disputes), "Comparing disputes with later statements")
            recoveries.append(recovery(dispute, self._reconciler))
        return tables.dispute_table(disputes, recoveries, today or clock.today(), self._calendar.business_days)

    def search_words(self) -> pd.DataFrame:
        """By the dispute's name: its `reasons`, its `notes`, and the resources and points that bear on it."""
        places = places_that_bear(self._workspace.casework.series())
        rows = {
            each.name: (
                each.reasons,
                " ".join(event.text for event in each.history),
                ", ".join(places.get(each.id, ())),
            )
            for each in self.all()
        }
        return pd.DataFrame(list(rows.values()), list(rows), ["reasons", "notes", "places"], dtype="str")

    def lines(self, which: Which) -> pd.DataFrame:
        """Its statement lines in dollars, beside those of the latest later statement."""
        return tables.line_table(self._workspace.casework.evidence(self._ours(which).id, "lines"), self.recovery(which))

    def history(self, which: Which) -> pd.DataFrame:
        return tables.history_table(self.get(which))

    def fields(self, which: Which) -> dict[str, str]:
        """The nine fields by name, as they are to be entered."""
        return packet.field_texts(dispute := self.get(which), self._caveats(dispute))

    def text(self, which: Which) -> str:
        """The nine fields, ready to paste into ERCOT's dispute tool."""
        return packet.paste_text(dispute := self._ours(which), self._caveats(dispute))

    def packet(self, which: Which, path: AnyPath, progress: Progress = SILENT) -> list[Path]:
        """Saves the PDF, the workbook and the text, all or none. `path` is a folder, or the name of the PDF."""
        return packet.save(self._ours(which), self.evidence(which), Path(path), progress)

    def _ours(self, which: Which) -> Dispute:
        if not (dispute := self.get(which)).id:
            raise ShadowError(
                f"{dispute.name} is known only from ERCOT's status report. "
                "If it is one of the disputes made here, give that one this tracking number."
            )
        return dispute

    def _caveats(self, dispute: Dispute) -> list[str]:
        return self._workspace.casework.evidence(dispute.id, "caveats")["text"].tolist()

    def _trace(self, charge: str, start: int, grain: Grain, scope: Scope) -> Iterator[Step]:
        for each in explanations(self._reconciler, charge, Time(start, grain), scope, Side.OWN, None):
            yield from each.steps
