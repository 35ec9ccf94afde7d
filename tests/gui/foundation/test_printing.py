import re

import pandas as pd
import pytest
from pypdf import PdfReader
from PySide6.QtGui import QPageRanges
from PySide6.QtPrintSupport import QPrintDialog

from qse_shadow.gui import printing, theme
from qse_shadow.gui.charts import BarChart, Bars
from qse_shadow.gui.pages import Page
from qse_shadow.gui.printing import table as printed_table
from qse_shadow.gui.signs import SIGNS
from qse_shadow.gui.tables import Column, DataTable
from qse_shadow.gui.widgets import StatCard
from qse_shadow.records import ShadowError
from qse_shadow.words.signs import Signs

ODD = "<b>Peña</b> & file"


@pytest.fixture
def page(window, show, settle):
    page = Page(window.session)
    page.follows_days = False
    page.chart, page.table, tile = BarChart("By day"), DataTable("Lines"), StatCard("Expected")
    for part in (tile, page.chart, page.table):
        page.body.addWidget(part)
    page.banner.say(ODD)
    tile.set("$12.34", "Of 2 statements")
    page.chart.set_bars(["A"], [Bars("Amount", [1.0])])
    names = [f"kept{number}" for number in range(100)] + ["other"]
    columns = [Column("name"), Column("amount", "Amount ($)", signed=True, total=True)]
    page.table.set_frame(pd.DataFrame({"name": names, "amount": -10.01}), columns)
    show(page)
    settle()
    return page


@pytest.fixture
def pdf(page, answers, settle, tmp_path):
    def pdf():
        answers.paths.append(tmp_path / "page.pdf")
        printing.ask_pdf(page, "Charges")
        settle()
        return PdfReader(tmp_path / "page.pdf").pages

    return pdf


def words(sheet):
    return " ".join(sheet.extract_text().split())


def test_a_pdf_has_the_whole_page_on_white_letter_sheets(page, pdf, settle):
    SIGNS.choose(Signs.REVENUE)
    page.table.set_filter("kept")
    settle()
    theme.THEME.install("dark")
    sheets = pdf()
    assert page.chart.plot.backgroundBrush().color().name() == theme.TOKENS["surface"][1]
    texts = list(map(words, sheets))
    assert texts[0].startswith("Charges books · All QSEs · Latest statements · Revenue is positive")
    for wanted in (ODD, "Expected $12.34 Of 2 statements", "By day", "100 of 101 rows, filtered by: kept"):
        assert wanted in texts[0]
    assert re.findall(r"kept(\d+) 10\.01", " ".join(texts)) == [str(number) for number in range(100)]
    assert "Total 1,001.00" in texts[-1] and len(texts) > 2
    for number, text in enumerate(texts, 1):
        assert "Name Amount ($)" in text and f"Page {number} of {len(texts)}" in text
    assert (sheets[0].mediabox.width, sheets[0].mediabox.height) == (792, 612)
    picture = sheets[0].images[0].image.convert("L")
    assert picture.getpixel((picture.width - 2, picture.height - 2)) == 255


def test_a_table_too_long_says_so_and_one_too_wide_goes_on(page, pdf, monkeypatch):
    monkeypatch.setattr(printed_table, "MOST_ROWS", 2)
    days = {f"day_{number}": 1000.0 + number for number in range(30)}
    columns = [Column("name"), *(Column(key, kind="dollars", total=True) for key in days)]
    page.table.set_frame(pd.DataFrame({"name": ["first", "second", "third"], **days}), columns)
    text = " ".join(map(words, pdf()))
    assert "Only the first 2 of 3 rows are printed, but the totals are of all" in text and "third" not in text
    assert all(text.count(f"1,{n:03}.00") == 2 and f"3,{3 * n:03}.00" in text for n in range(30))
    assert text.count("second") == text.count("further columns") + 1 > 1


def test_old_figures_are_not_printed_under_a_new_heading(page):
    page.invalidate()
    with pytest.raises(ShadowError, match="still being worked out"):
        printing.ask_pdf(page, "Charges")


def test_print_sends_the_chosen_pages_of_the_page_in_sight(window, visit, settle, monkeypatch, tmp_path):
    def choose(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printer.pdf"))
        dialog.printer().setPageRanges(QPageRanges.fromString("2"))
        return True

    monkeypatch.setattr(QPrintDialog, "exec", choose)
    visit("rules")
    assert window.menus.actions["Print"].shortcut().toString() == "Ctrl+P"
    window.menus.actions["Print"].trigger()
    settle()
    (text,) = map(words, PdfReader(tmp_path / "printer.pdf").pages)
    assert text.startswith("Code Name") and "Rules · books" in text and "Page 2 of" in text
