"""One dispute: its fields, lines and history, and what can be done with it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QGridLayout, QLabel, QScrollArea, QTabWidget, QWidget

from qse_shadow.api import Dispute, DisputeStatus
from qse_shadow.api.disputes import EMPTY, FINAL, NOT_SUBMITTED, Recovery, file_paths, file_stem
from qse_shadow.api.explanation import cause_title
from qse_shadow.gui import dialogs
from qse_shadow.gui.pages.amounts import Line
from qse_shadow.gui.pages.disputes import words
from qse_shadow.gui.pages.disputes.forms import FieldsDialog, NoteDialog, StatusDialog
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import STATEMENT_LABELS, TIME_COLUMNS, Column, DataTable
from qse_shadow.gui.tasks import Task, carry_out
from qse_shadow.gui.widgets import Banner, Caption, Card, button, hbox, label, menu_button, scrolling, tool_button, vbox
from qse_shadow.gui.widgets.controls import restyle
from qse_shadow.market.clock import today
from qse_shadow.records import Progress

_LINE_COLUMNS = (
    *TIME_COLUMNS,
    Column("disputed", "Due to us ($)", "dollars", tip="A negative amount is due to ERCOT"),
    Column("recovered", "Recovered ($)", "dollars"),
    Column("expected", "Expected ($)", "dollars"),
    Column("stated", "Stated ($)", "dollars"),
    Column("unclaimable_amount", "Unclaimable ($)", "dollars", optional=True),
    Column("previously_stated", "Stated before ($)", "dollars", optional=True),
    Column("later_stated", "Later stated ($)", "dollars"),
    Column("statement", labels=STATEMENT_LABELS),
    Column("cause_name", "Cause", tip_key="cause_keys", hidden=True),
)


class _Case(NamedTuple):
    dispute: Dispute
    fields: dict[str, str]
    reminders: list[str]
    recovery: Recovery | None
    lines: pd.DataFrame


class CaseDetail(Card):
    def __init__(self, session: Session) -> None:
        super().__init__("Dispute")
        self.session, self.task = session, Task(self)
        self.dispute: Dispute | None = None
        self._asked: tuple[str, int] | None = None
        self.status, self.standing = label(role="badge"), label(wrap=True, selectable=True)
        self.recovery, self.saved = Banner(), Banner(closable=True)
        self.header.addWidget(self.status)
        self._add_buttons()
        self.body.addWidget(self.standing)
        self.body.addWidget(self.recovery)
        self.body.addWidget(self.saved)
        self.fields, self.history = FieldList(session), label(wrap=True, selectable=True)
        self.lines = DataTable("Disputed lines", _LINE_COLUMNS, searchable=False, noun="line")
        self.lines.row_activated.connect(self._explain)
        self.lines.tools.addWidget(Caption("As disputed, in ERCOT's signs. Double-click to explain.", "muted"))
        self.tabs = QTabWidget()
        self.tabs.addTab(self.fields, "Fields")
        self.tabs.addTab(self.lines, "Lines")
        self.tabs.addTab(scrolling(vbox(self.history, None, margins=(0, 6, 6, 0))), "History")
        self.body.addWidget(self.tabs, 1)
        self.setEnabled(False)

    def _add_buttons(self) -> None:
        self.save_packet = button("Save packet…", self._ask_packet, role="primary", tip=NOT_SUBMITTED)
        self.edit = button("Edit…", partial(self._open, FieldsDialog), tip="Entity, contact, amount, type and reasons")
        self.update_status = button("Status…", partial(self._open, StatusDialog), tip="Record what ERCOT has said")
        more: dict[str, Callable[[], object]] = {
            "Copy all fields": self._copy_all,
            "Add a note…": partial(self._open, NoteDialog),
            "Undo last edit": self._undo,
            "Withdraw": self._withdraw,
        }
        self.more = menu_button("More", more, role="quiet")
        self.body.addLayout(hbox(self.save_packet, self.edit, self.update_status, self.more, None, spacing=6))

    def choose(self, name: str) -> None:
        disputes, asked = self.session.shadow.disputes, (name, self.session.shadow.workspace.revision)
        if asked == self._asked:
            return
        if not self._asked or name != self._asked[0]:
            self.saved.hide()
            self.setEnabled(False)  # its buttons would still act on the one before
        self._asked = asked

        def work(progress: Progress) -> _Case:
            dispute = disputes.get(name)
            lines = disputes.lines(dispute) if dispute.id else pd.DataFrame({"cause": []})
            lines["cause_name"] = [cause_title(code) if code else "" for code in lines["cause"]]
            return _Case(
                dispute, disputes.fields(dispute), disputes.reminders(dispute), disputes.recovery(dispute), lines
            )

        self.task.start(work, self._show)

    def _show(self, case: _Case) -> None:
        self.dispute = dispute = case.dispute
        self.setEnabled(True)
        self.title.setText(" · ".join(filter(None, [dispute.name, dispute.qse, dispute.title or dispute.charge])))
        badge = words.STATUS_BADGES[dispute.status.value]
        self.status.setText(badge.text)
        restyle(self.status, tone=badge.tone)
        self.standing.setText(words.standing(dispute, today()))
        self.standing.setVisible(bool(self.standing.text()))
        back = case.recovery
        self.recovery.say(words.recovered(dispute, back) if back else "", "good" if back and back.cents else "neutral")
        fill_in = ("Fill in", partial(self._open, FieldsDialog)) if dispute.empty_fields else None
        self.fields.reminders.say("\n".join(case.reminders), "warn", fill_in)
        self.fields.set_fields(case.fields)
        self.lines.set_frame(case.lines)
        self.history.setText("\n\n".join(f"{e.day} · {e.who}\n{e.text}" for e in reversed(dispute.history)))
        self._enable(dispute)

    def _enable(self, dispute: Dispute) -> None:
        ours, live = bool(dispute.id), bool(dispute.id) and dispute.status not in FINAL
        for control, enabled in ((self.save_packet, ours), (self.more, ours), (self.edit, live)):
            control.setEnabled(enabled)
        self.update_status.setEnabled(live)
        self.tabs.setTabEnabled(self.tabs.indexOf(self.lines), ours)
        _, _, undo, withdraw = self.more.menu().actions()
        undo.setEnabled(any(event.edit for event in dispute.history))
        withdraw.setEnabled(live)

    def _open(self, dialog: type[FieldsDialog | StatusDialog | NoteDialog]) -> None:
        if self.dispute:
            dialog(self, self.session, self.dispute).open()

    def _ask_packet(self) -> None:
        if not (dispute := self.dispute):
            return
        path = dialogs.ask_save_path(self, "Save packet", file_stem(dispute), {".pdf": "PDF, workbook and text"})
        if path is None:
            return
        # The dialog asked only about the PDF.
        others = [other.name for other in file_paths(path)[1:] if other.exists() and not path.exists()]
        if not others or dialogs.confirm(self, f"Replace {' and '.join(others)}?", "Replace"):
            disputes = self.session.shadow.disputes
            carry_out(self, lambda progress: disputes.packet(dispute, path, progress), partial(self._saved, dispute))

    def _saved(self, dispute: Dispute, paths: list[Path]) -> None:
        self.session.notify(f"Saved the packet of {dispute.name} in {paths[0].parent}")
        if self.dispute and self.dispute.id == dispute.id:
            self.saved.say(f"Saved {paths[0].name}, its workbook and its text. {NOT_SUBMITTED}", "good")

    def _copy_all(self) -> None:
        if self.dispute:
            QGuiApplication.clipboard().setText(self.session.shadow.disputes.text(self.dispute))
            self.session.notify(f"Copied the fields of {self.dispute.name}")

    def _undo(self) -> None:
        if dispute := self.dispute:
            disputes = self.session.shadow.disputes
            self.session.change(lambda _: disputes.undo(dispute), lambda now: self.session.notify(now.history[-1].text))

    def _withdraw(self) -> None:
        if dispute := self.dispute:
            also = "" if dispute.status is DisputeStatus.DRAFT else " Withdraw it in ERCOT's dispute tool too."
            if dialogs.confirm(self, f"Withdraw {dispute.name}? Its findings become open again.{also}", "Withdraw"):
                disputes = self.session.shadow.disputes
                self.session.change(lambda _: disputes.update(dispute, status=DisputeStatus.WITHDRAWN))

    def _explain(self, row: pd.Series) -> None:
        if self.dispute:
            self.session.explain(Line.from_row({**row, "qse": self.dispute.qse, "charge": self.dispute.charge}))


class FieldList(QWidget):
    """The nine fields, each with a button that copies it for ERCOT's form."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.reminders = session, Banner()
        self.values: dict[str, QLabel] = {}
        self.grid = QGridLayout()
        self.grid.setHorizontalSpacing(8)
        self.grid.setVerticalSpacing(0)
        self.grid.setColumnStretch(1, 1)
        area: QScrollArea = scrolling(vbox(self.reminders, self.grid, None, spacing=6, margins=(0, 6, 4, 0)))
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setLayout(vbox(area))

    def set_fields(self, fields: dict[str, str]) -> None:
        for name, text in fields.items():
            value = self.values.get(name) or self._add_row(name)
            value.setText(text)
            restyle(value, tone="warn" if text == EMPTY else "")

    def _add_row(self, name: str) -> QLabel:
        row, self.values[name] = len(self.values), label(wrap=True, selectable=True)
        title, copy = label(name, "muted"), tool_button("content-copy", f"Copy: {name}", partial(self._copy, name))
        self.values[name].setMinimumWidth(80)  # a long word must not widen the page
        for column, text in enumerate((title, self.values[name])):
            text.setAlignment(Qt.AlignmentFlag.AlignTop)
            text.setContentsMargins(0, 4, 0, 3)
            self.grid.addWidget(text, row, column)
        self.grid.addWidget(copy, row, 2, Qt.AlignmentFlag.AlignTop)
        return self.values[name]

    def _copy(self, name: str) -> None:
        QGuiApplication.clipboard().setText(self.values[name].text())
        self._session.notify(f"Copied: {name}")
