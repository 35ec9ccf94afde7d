"""Every day's statements, whatever the dates in the bar, over the charges of the one that is selected."""

from datetime import timedelta
from functools import partial
from typing import Any, NamedTuple

import pandas as pd

from qse_shadow.api import Scope
from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.statements import cells
from qse_shadow.gui.pages.statements.detail import StatementDetail
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import Column, DataTable
from qse_shadow.gui.theme import Tone
from qse_shadow.gui.widgets import ViewSwitch, button, combo, splitter
from qse_shadow.market import clock
from qse_shadow.records import Progress
from qse_shadow.reports.statement_schedule import RUN
from qse_shadow.reports.tie_out import Standing
from qse_shadow.words import counted, listed, plural

ALL, TO_DO, UNSIGNED, RECENT = "all", "to do", "unsigned", "recent"
_CHOICES = {"All days": ALL, "Needs a look": TO_DO, "Not signed off": UNSIGNED, "Due in the last 7 days": RECENT}
_WEEK = timedelta(days=7)


class Shown(NamedTuple):
    rows: pd.DataFrame  # the whole tie-out
    frame: pd.DataFrame
    columns: list[Column]
    verdict: tuple[str, Tone]


class TieOutTab(Page):
    follows_days = follows_statement = False

    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self.rows = pd.DataFrame()
        self._wanted: dict[str, Any] = {}  # the run to select
        self.views, self.only = ViewSwitch({"grid": "By day", "list": "List"}), combo(_CHOICES.items(), "Days")
        self.sign_matches = button("", self._sign_off_matches, tip="Those in the table that match to the cent")
        self.table = DataTable("Statements", identity=("operating_day", "qse", "_turn", "_row"), single_click=True)
        self.table.empty.say("There is no such statement", "", ("Show all days", partial(self._show_only, ALL)))
        for tool in (self.views, self.only, self.sign_matches):
            self.table.tools.addWidget(tool)
        self.detail = StatementDetail(session)
        self.detail.hide()
        self.body.addWidget(splitter("statements", (self.table, 1), (self.detail, 1), vertical=True), 1)
        self.views.changed.connect(lambda _: self.invalidate())
        self.only.activated.connect(lambda _: self.invalidate())
        self.table.cell_activated.connect(self._cell_activated)
        self.table.arranged.connect(self._arranged)

    def reveal(self, **arguments: Any) -> None:
        """Takes the `qse`, `day` and perhaps `statement` and `version` to select."""
        if "day" in arguments:
            self._wanted = arguments | {"day": clock.day_number(arguments["day"])}
            if self.session.scope.qse not in (None, arguments["qse"]):
                self.session.set_scope(Scope(None, self.session.scope.first, self.session.scope.last))
        self.table.clear_filters()
        self._show_only(ALL)

    def refresh(self) -> None:
        statements, scope, today = self.session.shadow.statements, Scope(self.session.scope.qse), clock.today()
        only, as_grid = self.only.currentData(), self.views.current == "grid"

        def work(progress: Progress) -> Shown:
            rows = statements.rows(scope, today, progress)
            standing = Standing(rows)
            kept = {
                ALL: rows["day"].notna(),
                TO_DO: standing.needs_a_person,
                UNSIGNED: standing.unsigned,
                RECENT: rows["due"].between(pd.Timestamp(today - _WEEK), pd.Timestamp(today)),
            }[only]
            if as_grid:
                kept = kept.groupby([rows["day"], rows["qse"]]).transform("any")
            laid_out = cells.as_grid(rows[kept], today) if as_grid else cells.as_list(rows[kept])
            return Shown(rows, *laid_out, _verdict(standing))

        self.load(work, self._show, "Checking statements")

    def _show_only(self, choice: str) -> None:
        self.only.setCurrentIndex(self.only.findData(choice))
        self.invalidate()

    def _show(self, shown: Shown) -> None:
        self.rows = shown.rows
        if shown.rows.empty:
            text = "Import ERCOT's statements, or your awards, and each day shows what has come and what is due."
            self.show_empty(
                "No statements yet", text, ("Import files", self.session.import_files), "file-check-outline"
            )
            return
        narrow = self.only.currentData() != TO_DO and shown.verdict[1] in ("bad", "warn")
        self.banner.say(*shown.verdict, ("Show only these", partial(self._show_only, TO_DO)) if narrow else None)
        self.table.set_frame(shown.frame, shown.columns)

    def _arranged(self) -> None:
        matches = len(self._matches_in_view())
        self.sign_matches.setText(f"Sign off {matches:,} that {plural(matches, 'matches', 'match')}")
        self.sign_matches.setVisible(matches > 0)
        found = self.rows
        for name in set(RUN) & set(self._wanted):
            found = found[found[name] == self._wanted[name]]
        if self._wanted and len(found):
            self._select(found["version"].idxmax())
        else:
            self.detail.hide()

    def _select(self, label: Any) -> None:
        self._wanted = self.rows.loc[label, RUN].to_dict()
        self.detail.show_statement(self.rows.loc[[label]])
        self.detail.show()
        model = self.table.model
        for position, column in enumerate(model.sheet.columns):
            key = f"_row {column.key}" if self.views.current == "grid" else "_row"
            if (row := model.sheet.find(model.rows, {key: label})) >= 0:
                self.table.select_row(row, position)
                return

    def _cell_activated(self, row: pd.Series, key: str) -> None:
        if (label := row.get("_row", row.get(f"_row {key}", -1))) >= 0:
            self._select(label)

    def _matches_in_view(self) -> pd.DataFrame:
        model = self.table.model
        labels = model.sheet.frame.filter(like="_row").to_numpy()[model.rows].ravel()
        standing = Standing(self.rows)
        return self.rows[standing.matches & ~standing.misbilled & self.rows.index.isin(labels)]

    def _sign_off_matches(self) -> None:
        session, rows = self.session, self._matches_in_view()
        news = f"Signed off {counted(len(rows), 'statement')}."
        session.change(lambda _: session.shadow.statements.sign_off(rows), lambda _: session.notify(news))


def _verdict(standing: Standing) -> tuple[str, Tone]:
    troubles = [
        (standing.overdue, "is overdue", "are overdue"),
        (standing.differs, "differs", "differ"),
        (standing.misbilled, "is invoiced at another amount", "are invoiced at other amounts"),
        (standing.incomplete, "cannot be checked in full", "cannot be checked in full"),
        (standing.lapsed, "has changed since its sign-off", "have changed since their sign-off"),
    ]
    counts = [(int(rows.sum()), one, several) for rows, one, several in troubles]
    said = [(count, plural(count, one, several)) for count, one, several in counts if count]
    if said:
        parts = [f"{counted(said[0][0], 'statement')} {said[0][1]}", *(f"{count:,} {what}" for count, what in said[1:])]
        return f"{listed(parts)}.", "bad" if any(count for count, *_ in counts[:3]) else "warn"
    if not standing.loaded.any():
        return "No statement is loaded, and none is overdue.", "neutral"
    if unsigned := int(standing.matches.sum()):
        waiting = plural(unsigned, "matches and awaits", "match and await")
        return f"Every statement that is due is in. {unsigned:,} {waiting} sign-off.", "good"
    return "Every statement that is due is in and signed off.", "good"
