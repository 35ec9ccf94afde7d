"""The real window, driven as an analyst would."""

import pandas as pd
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from qse_shadow.gui.pages import PAGES
from tests.gui.settlement import books
from tests.gui.settlement.books import shown


@pytest.fixture
def drop(window, settle):
    def drop(*paths):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(path) for path in paths])
        how = (
            QPointF(400, 300),
            Qt.DropAction.CopyAction,
            data,
            Qt.MouseButton.LeftButton,
            Qt.KeyboardModifier.NoModifier,
        )
        for kind in (QDragEnterEvent, QDropEvent):
            QApplication.sendEvent(window, kind(*how))
        settle()

    return drop


@pytest.fixture
def click(qtbot, settle):
    def click(widget, **where):
        assert widget.isVisible()
        qtbot.mouseClick(widget, Qt.MouseButton.LeftButton, **where)
        settle()

    return click


@pytest.fixture
def go_to(window, click):
    def go_to(key):
        item = window.sidebar.item([entry.key for entry in PAGES].index(key))
        click(window.sidebar.viewport(), pos=window.sidebar.visualItemRect(item).center())
        return window.current_page

    return go_to


def test_import_settle_select_a_variance_read_it_and_export_it(
    window, drop, write, click, go_to, answers, settle, tmp_path
):
    drop(*write(books.FILES))
    assert go_to("charges").views["periods"].tree.topLevelItem(0).text(1) == "−1,810.00"
    click(go_to("overview").variance)
    table = window.current_page.views["lines"].table
    click(table.view.viewport(), pos=table.view.visualRect(table.model.index(1, 0)).center())

    panel = window.dock.panel
    assert panel.isVisible() and panel.summary.place.text() == "QSE1  ·  2025-03-04 hour 15"
    assert "ERCOT used 40 MW; we have 55 MW" in panel.summary.reason.text()
    assert window.minimumSizeHint().width() <= 1366 and window.minimumSizeHint().height() <= 700

    answers.paths += [tmp_path / "why.txt", tmp_path / "variances.csv"]
    click(panel.save_button)
    table.export_button.menu().actions()[0].trigger()
    settle()
    text = (tmp_path / "why.txt").read_text(encoding="utf-8-sig")
    assert "Variance: $150.00" in text and "awards.csv, line 3" in text and "extract.csv, line 3" in text
    saved = pd.read_csv(tmp_path / "variances.csv", encoding="utf-8-sig")
    assert saved[["variance", "cause"]].to_numpy().tolist()[:2] == [[150, "PCRUR"]] * 2
    assert not answers.messages


@pytest.mark.ercot_files
def test_a_real_file_dropped_on_the_window_shows_its_payments(shared, drop, go_to):
    drop(shared / "ercot-data/60d_DAM_ESR_Data/60d_DAM_ESR_Data-04-FEB-26.csv")
    reg_up = ("QSU100", "PCRUAMT", "−3,161.46")
    assert reg_up in shown(go_to("overview").by_charge, "qse", "charge", "amount")
    periods = go_to("charges").views["periods"]
    assert periods.tree.currentItem().text(0) == "2025-12-06 Sat"
    assert reg_up in shown(periods.table, "qse", "charge", "amount")
