"""The rulebook as a searchable list, beside the selected entry written out."""

from datetime import date
from typing import Any

import pandas as pd
from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QTextBrowser

from qse_shadow.api.reference import (
    Kind,
    Rule,
    Term,
    amounts_in,
    item_table,
    rule_table,
    rulebook,
    spelling_of,
    statement_items,
    term_table,
    title_of,
    why_no_rule,
)
from qse_shadow.gui import theme
from qse_shadow.gui.pages.base import Page
from qse_shadow.gui.pages.rules.detail import EVIDENCE, describe, describe_item
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import Badge, Column, DataTable
from qse_shadow.gui.widgets import Card, ViewSwitch, splitter
from qse_shadow.market.clock import day_number

_NAME = (Column("code", width=132), Column("title", "Name", stretch=True))
# Hidden columns are searched too.
_RULE_COLUMNS = (
    *_NAME,
    Column("_from", "From"),
    Column("_through", "Through"),
    Column("section", width=112),
    Column("evidence", badges=EVIDENCE),
    *(Column(key, hidden=True) for key in ("formula", "inputs", "statement", "remark", "checks")),
)
_INPUT_COLUMNS = (*_NAME, Column("kind"), Column("unit"), Column("when_absent", "If not loaded"))
_COVERAGE = {"whole": Badge("Yes", "good"), "part": Badge("In part", "warn"), "none": Badge("No")}
_ITEM_COLUMNS = (
    Column("_item", "Item"),
    Column("section", width=84),
    Column("title", "Name", stretch=True),
    Column("_codes", "Codes", width=210),
    Column("coverage", "Rule", badges=_COVERAGE),
    *(Column(key, hidden=True) for key in ("statement", "why")),
)
_COLUMNS = {"inputs": _INPUT_COLUMNS, "items": _ITEM_COLUMNS}


def _tables() -> dict[str, pd.DataFrame]:
    rules, terms = rule_table(), term_table()
    rules["_from"] = rules["days"].str.extract(r"from (\S+)")
    rules["_through"] = rules["days"].str.extract(r"through (\S+)")
    # Today's rules first, then the retired ones from the latest back.
    rules = rules.sort_values("_through", ascending=False, na_position="first", kind="stable")
    is_charge = rules["kind"] == Kind.CHARGE
    items = item_table()
    items["_item"] = (items["statement"].str[:3] + " (" + items["letter"] + ")").where(
        items["letter"] != "", "Unlisted"
    )
    items["_codes"] = (items["codes"] + ", " + items["unruled"]).str.strip(", ")
    return {
        "items": items.assign(code=items["number"].astype("str"), days=""),
        "charges": rules[is_charge],
        "formulas": pd.concat([rules[is_charge], rules[~is_charge]]),
        "inputs": terms[~terms["code"].isin(rules["code"])],
    }


class RulesPage(Page):
    follows_scope = False
    follows_signs = False

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._tables: dict[str, pd.DataFrame] = {}
        self._shown: tuple[Term, Rule | None] | None = None
        self._item: int | None = None  # shown in the place of a term
        views = {"charges": "Charges", "items": "By statement", "formulas": "All formulas", "inputs": "Inputs"}
        self.views = ViewSwitch(views)
        self.table = DataTable("Rules", identity=("code", "days"), whole_rows=True)
        self.table.tools.addWidget(self.views)
        self.detail = QTextBrowser(openLinks=False)
        self.detail.setAccessibleName("The selected rule")
        card = Card()
        card.body.setContentsMargins(6, 8, 4, 4)
        card.body.addWidget(self.detail)
        self.body.addWidget(splitter("rules", (self.table, 8), (card, 5)), 1)
        self.views.changed.connect(self._list)
        self.table.row_selected.connect(self._row_selected)
        self.table.row_activated.connect(self._open_rule)
        self.table.arranged.connect(self._keep_a_row_selected)
        self.detail.anchorClicked.connect(self._follow)
        theme.THEME.changed.connect(self._write)

    def refresh(self) -> None:
        if not self._tables:
            self.load(lambda _: _tables(), self._take, "Reading the rulebook")

    def reveal(self, code: str = "", day: date | None = None, **_: Any) -> None:
        if spelling := spelling_of(amounts_in(code)[0]):
            term = spelling.term
            self._go_to(term, (term.rule_on(day_number(day)) if day else None) or _latest(term))
        else:
            named = f"{code} ({title})" if (title := title_of(code)) else code
            text = f"There is no rule for {named}, so its amounts are listed as not shadowed. {why_no_rule(code)}"
            self.banner.say(text.strip())

    def _take(self, tables: dict[str, pd.DataFrame]) -> None:
        self._tables = tables
        if self._shown:
            self._go_to(*self._shown)
        else:
            self._list(self.views.current)

    def _list(self, view: str) -> None:
        if self._tables:
            self.table.set_frame(self._tables[view], _COLUMNS.get(view, _RULE_COLUMNS))

    def _keep_a_row_selected(self) -> None:
        if self.table.current_row() is None:
            self.table.select_row(0)

    def _row_selected(self, row: pd.Series) -> None:
        self._item, self._shown = row.get("number"), None
        if self._item is None:
            term = rulebook().terms[row["code"]]
            self._shown = term, next((rule for rule in term.rules if str(rule.days) == row.get("days")), None)
        self.banner.hide()
        self._write()

    def _open_rule(self, row: pd.Series) -> None:
        if codes := row.get("codes"):
            self.reveal(codes.partition(",")[0])

    def _go_to(self, term: Term, rule: Rule | None) -> None:
        if self._tables:
            self.views.choose("inputs" if rule is None else "charges" if term.kind is Kind.CHARGE else "formulas")
            self.table.clear_filters()
            self._list(self.views.current)
            self.table.select_where(code=term.code, **({"days": str(rule.days)} if rule else {}))
        self._item, self._shown = None, (term, rule)
        self._write()

    def _follow(self, link: QUrl) -> None:
        code, _, position = link.fragment().partition("/")
        term, current = rulebook().terms[code], self._shown[1] if self._shown else None
        same_days = term.rule_on(current.days.last) if current else None
        self._go_to(term, term.rules[int(position)] if position else same_days or _latest(term))

    def _write(self) -> None:
        if self._item is not None:
            self.detail.setHtml(describe_item(statement_items()[self._item]))
        else:
            self.detail.setHtml(describe(*self._shown) if self._shown else "")


def _latest(term: Term) -> Rule | None:
    return term.rules[-1] if term.rules else None
