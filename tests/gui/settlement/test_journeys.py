"""The real window, driven as an analyst would."""

from datetime import date

import pandas as pd
import pytest

from qse_shadow.api import Shadow
from tests.gui.settlement import books
from tests.gui.settlement.books import shown
from tests.readers.real_folder import ONE_FILE, downloads


def test_import_settle_select_a_variance_read_it_and_export_it(
    window, drop, write, click, go_to, answers, settle, tmp_path
):
    drop(*write(books.FILES))
    assert books.pivot_rows(go_to("charges").views["pivot"])[0][1] == "−1,810.00"
    bridge = go_to("overview").bridge
    assert shown(bridge, "total")[0] == ("−1,810.00",)
    click(bridge.view.viewport(), pos=bridge.view.visualRect(bridge.model.index(3, 0)).center())  # what is short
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
    assert saved[["Variance ($)", "Why"]].to_numpy().tolist()[:2] == [[150, "Reg-Up day-ahead award: UNIT1"]] * 2
    assert not answers.messages


@pytest.mark.ercot_files
def test_a_real_file_dropped_on_the_window_shows_its_payments(shared, drop, go_to, visit):
    drop(shared / "ercot-data/60d_DAM_ESR_Data/60d_DAM_ESR_Data-04-FEB-26.csv")
    assert "Reg-Up day-ahead payment" in go_to("overview").heat_map.left.names
    pivot = visit("charges", day=date(2025, 12, 6), charge="PCRUAMT").views["pivot"]
    assert books.pivot_rows(pivot)[0] == ("Total", "−3,161.46")


@pytest.mark.ercot_files
def test_a_folder_of_whole_zips_dropped_on_the_window_gives_what_the_qse_s_file_does(
    shared, window, drop, answers, tmp_path
):
    def amounts(shadow):
        lines = shadow.settle()
        return lines[lines["qse"] == "QSU100"].to_csv(index=False)

    drop(downloads(shared, tmp_path / "downloads"))
    assert not answers.messages
    with Shadow.open(tmp_path / "alone.qse", create=True) as alone:
        alone.data.import_files([shared / ONE_FILE])
        assert "PCRUAMT" in amounts(alone)
        assert amounts(window.session.shadow) == amounts(alone)
