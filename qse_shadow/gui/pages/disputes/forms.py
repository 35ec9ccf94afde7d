"""The dialogs that edit a dispute."""

from typing import Any

from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from qse_shadow.api import Dispute, DisputeStatus, Resolution
from qse_shadow.api.disputes import NEXT, UNFILED
from qse_shadow.api.layouts import typed_number
from qse_shadow.gui.dialogs import FormDialog
from qse_shadow.gui.session import Session
from qse_shadow.gui.widgets import DayEdit, combo
from qse_shadow.gui.widgets.controls import OptionalDay
from qse_shadow.market.clock import today
from qse_shadow.records import ShadowError


class _Dollars(QLineEdit):
    def __init__(self, name: str, cents: int | None) -> None:
        super().__init__("" if cents is None else f"{abs(cents) / 100:,.2f}")
        self.setAccessibleName(name)

    def amount(self) -> float | None:
        try:
            return typed_number(self.text())
        except ShadowError:
            raise ShadowError(f"{self.accessibleName()}: {self.text()} is not an amount, such as 1,912.50.") from None


class _EditDialog(FormDialog):
    def __init__(self, parent: QWidget, session: Session, dispute: Dispute, title: str, intro: str) -> None:
        super().__init__(parent, f"{dispute.name}: {title}", "Save", intro)
        self._session, self.dispute = session, dispute

    def _update(self, **changes: Any) -> None:
        disputes, dispute = self._session.shadow.disputes, self.dispute
        self.save(self._session, lambda _: disputes.update(dispute, **changes), f"Saved {dispute.name}")


class FieldsDialog(_EditDialog):
    def __init__(self, parent: QWidget, session: Session, dispute: Dispute) -> None:
        unfiled = dispute.status in UNFILED
        intro = "The entity and contact are remembered for later disputes. Days, charge and period follow the lines."
        super().__init__(
            parent, session, dispute, "fields", intro if unfiled else "Once filed, only the contact changes."
        )
        self.entity, self.contact = QLineEdit(dispute.entity), QLineEdit(dispute.contact)
        self.information = QLineEdit(dispute.contact_information, placeholderText="Telephone and e-mail")
        self.amount, self.kind = _Dollars("Amount", dispute.cents), QLineEdit(dispute.dispute_type)
        self.reasons = QPlainTextEdit(tabChangesFocus=True)
        self.reasons.setPlainText(dispute.reasons)
        rows = {
            "Disputing entity": self.entity,
            "Contact person": self.contact,
            "Contact information": self.information,
        }
        for name, field in {**rows, "Amount ($)": self.amount, "Dispute type": self.kind}.items():
            self.form.addRow(name, field)
        self.form.addRow("Reasons", self.reasons)
        self.disclosed = OptionalDay("It rests on information that ceased to be confidential on", dispute.disclosed)
        self.form.addRow("", self.disclosed)
        for claim in (self.entity, self.amount, self.kind, self.reasons, self.disclosed):
            claim.setEnabled(unfiled)
        self.resize(680, 480)
        self.start_on = self.entity if dispute.contact and unfiled else self.contact

    def submit(self) -> None:
        claim = {
            "entity": self.entity.text(),
            "amount": self.amount.amount() or 0,
            "dispute_type": self.kind.text(),
            "reasons": self.reasons.toPlainText(),
            "disclosed": self.disclosed.day,
        }
        contact = {"contact": self.contact.text(), "contact_information": self.information.text()}
        self._update(**contact, **(claim if self.dispute.status in UNFILED else {}))


class StatusDialog(_EditDialog):
    def __init__(self, parent: QWidget, session: Session, dispute: Dispute) -> None:
        intro = "Record what happened in ERCOT's dispute tool. With a tracking number, status reports do this for you."
        super().__init__(parent, session, dispute, "status", intro)
        self.tracking = QLineEdit(dispute.tracking_number)
        statuses = [(f"{dispute.status} (as now)", None), *((each.value, each.value) for each in NEXT[dispute.status])]
        self.status = combo(statuses, "Status")
        others = [(each.value, each.value) for each in Resolution if each is not dispute.resolution]
        if dispute.awaits_second_answer:
            others.insert(0, (f"{Resolution.EXCEPTIONS} (second answer)", Resolution.EXCEPTIONS.value))
        as_now = f"{dispute.resolution} (as now)" if dispute.resolution else "None yet"
        self.resolution = combo([(as_now, None), *others], "Resolution")
        self.resolution.currentIndexChanged.connect(lambda _: self._follow_resolution())
        self.awarded, self.on, self.note = _Dollars("Awarded", dispute.awarded), DayEdit("Date", today()), QLineEdit()
        self.note.setPlaceholderText("For the history; not sent to ERCOT")
        answers = [("accepted", True), ("rejected", not dispute.exceptions_rejected)]
        choices = [(f"We {answer} them", answer) for answer, possible in answers if possible]
        self.exceptions = combo([(dispute.exceptions.capitalize() or "Not answered", None), *choices], "Exceptions")
        self.data_requested = OptionalDay("ERCOT asked on", dispute.data_requested)
        self.data_due = OptionalDay("Agreed to send by", dispute.data_due)
        self.data_sent = OptionalDay("Sent on", dispute.data_sent)
        rows: dict[str, QWidget] = {"Tracking number": self.tracking, "Status": self.status}
        rows |= {"Resolution": self.resolution, "Awarded ($)": self.awarded, "Exceptions": self.exceptions}
        for name, field in {**rows, "Happened on": self.on, "Note": self.note}.items():
            self.form.addRow(name, field)
        for name, day in (("More data", self.data_requested), ("", self.data_due), ("", self.data_sent)):
            self.form.addRow(name, day)
            self.form.setRowVisible(day, dispute.status in (DisputeStatus.NOT_STARTED, DisputeStatus.OPEN))
        self._follow_resolution()

    def _follow_resolution(self) -> None:
        resolution = self.resolution.currentData() or self.dispute.resolution
        self.awarded.setEnabled(resolution in (Resolution.GRANTED, Resolution.EXCEPTIONS))
        self.awarded.setPlaceholderText("The whole amount" if resolution == Resolution.GRANTED else "")
        self.exceptions.setEnabled(resolution == Resolution.EXCEPTIONS and not self.dispute.exceptions_accepted)
        if self.resolution.currentData():
            self.awarded.clear()

    def submit(self) -> None:
        self._update(
            tracking_number=self.tracking.text(),
            status=self.status.currentData(),
            resolution=self.resolution.currentData(),
            awarded=self.awarded.amount() if self.awarded.isEnabled() else None,
            note=self.note.text(),
            on=self.on.day,
            exceptions=self.exceptions.currentData() if self.exceptions.isEnabled() else None,
            data_requested=self.data_requested.day,
            data_due=self.data_due.day,
            data_sent=self.data_sent.day,
        )


class NoteDialog(_EditDialog):
    def __init__(self, parent: QWidget, session: Session, dispute: Dispute) -> None:
        super().__init__(parent, session, dispute, "note", "A note goes into the history. It is not sent to ERCOT.")
        self.note = QPlainTextEdit(tabChangesFocus=True)
        self.form.addRow("Note", self.note)

    def submit(self) -> None:
        self._update(note=self.note.toPlainText())
