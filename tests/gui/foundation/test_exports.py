import csv
import zipfile
from datetime import date

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from qse_shadow.gui.pages import Page
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.tables import STATEMENT_LABELS, Column, DataTable
from qse_shadow.gui.tables.tree import Branch, LazyTree
from qse_shadow.records import Scope
from qse_shadow.words.signs import Signs

LINES = pd.DataFrame(
    {
        "operating_day": pd.to_datetime(["2026-02-03"] * 3),
        "hour_ending": [1, 2, 3],
        "qse": "QA",
        "statement": "DAM",
        "charge": "PCRUAMT",
        "amount": [-1912.5, 0.0, np.nan],
        "_price": [4.125, 1.0, 2.0],
    }
)
# Headers that a statement's file may have, too.
COLUMNS = [
    Column("operating_day", "Operating Day"),
    Column("hour_ending", "Hour Ending", "ordinal"),
    Column("qse"),
    Column("statement", labels=STATEMENT_LABELS),
    Column("charge"),
    Column("amount", "Amount", "dollars", blank="–", signed=True, total=True),
    Column("_price", "Price ($)", "number", decimals=3),
]


def read(path):
    if path.suffix == ".xlsx":
        return CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    return list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))


@pytest.fixture
def table(window, show):
    page, table = Page(window.session), DataTable("Lines", COLUMNS)
    page.body.addWidget(table)
    show(page)
    table.set_frame(LINES)
    return table


def test_an_export_is_the_table_as_shown_and_is_never_imported(window, table, settle, tmp_path):
    window.session.set_scope(Scope("QA", date(2026, 2, 1), date(2026, 2, 28)))
    table.export(tmp_path / "ercot.csv")
    SIGNS.choose(Signs.REVENUE)
    for name in ("turned.csv", "turned.xlsx"):
        table.export(tmp_path / name)
    settle()
    titles = ["Operating Day", "Hour Ending", "QSE", "Statement", "Charge", "Amount, revenue is positive", "Price ($)"]
    note = "Exported from QSE Shadow: Lines · books · QA · 2026-02-01 to 2026-02-28 · Latest statements · "
    lacking = "The total leaves out absent amounts: Amount in 1 row"
    assert read(tmp_path / "turned.csv") == [
        [*titles, f"{note}Revenue is positive"],
        ["2026-02-03", "1", "QA", "DAM", "PCRUAMT", "1912.50", "4.125", ""],
        ["2026-02-03", "2", "QA", "DAM", "PCRUAMT", "0.00", "1", ""],
        ["2026-02-03", "3", "QA", "DAM", "PCRUAMT", "", "2", ""],
        [""] * 8,
        ["Total", "", "", "", "", "1912.50", "", lacking],
    ]
    assert read(tmp_path / "ercot.csv")[0][-1] == f"{note}ERCOT's signs: payments to us are negative"
    header, first, *_, totals = read(tmp_path / "turned.xlsx")
    assert header[:7] == titles and first[:7] == [date(2026, 2, 3), 1, "QA", "DAM", "PCRUAMT", 1912.5, 4.125]
    assert totals == ["Total", "", "", "", "", 1912.5, "", "", lacking]
    with zipfile.ZipFile(tmp_path / "turned.xlsx") as book:
        assert b'"#,##0.000"' in book.read("xl/styles.xml") and b'"frozen"' in book.read("xl/worksheets/sheet1.xml")

    data = window.session.shadow.data
    for name in ("ercot.csv", "turned.csv", "turned.xlsx"):
        assert "as the window showed it" in data.import_files([tmp_path / name]).files[0].summary
    assert data.statements().empty
    table.set_frame(LINES[:2])
    table.export(tmp_path / "data.csv", as_data=True)
    settle()
    data.import_files([tmp_path / "data.csv"])
    assert data.statements()["amount"].tolist() == [-1912.5, 0.0]


def test_a_tree_exports_its_open_rows_with_figures_as_numbers(show, answers, settle, tmp_path):
    tree = show(LazyTree("Periods", ["Period", "Amount ($)"], [1]))
    months = [Branch(None, ["=May", "−1,912.50"], True), Branch(None, ["June", "–"], True)]
    tree.add(None, months)
    for month in months:
        tree.add(month, [Branch(None, ["1st", "0.10"], False)])
    months[0].setExpanded(True)
    answers.paths.append(tmp_path / "tree.xlsx")
    tree.ask_export()
    settle()
    rows = [(row[0].strip(), row[1]) for row in read(tmp_path / "tree.xlsx")]
    assert rows == [("Period", "Amount ($)"), ("=May", -1912.5), ("1st", 0.1), ("June", "")]
