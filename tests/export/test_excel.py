import zipfile
from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from qse_shadow.export import excel, save_table, save_workbook
from qse_shadow.records import Canceled, ShadowError


def read(path):
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_cells_are_typed_under_a_frozen_header(tmp_path):
    frame = pd.DataFrame(
        {
            "operating_day": pd.to_datetime(["2026-02-03", "2026-02-04"]),
            "sced_time": pd.to_datetime(["2026-02-03 10:05:12", None]),
            "interval": pd.array([None, 2], dtype="Int8"),
            "repeated_hour": [False, True],
            "amount": [-1912.5, np.nan],
            "note": pd.Categorical(["=1+1", "007"]),
        }
    )
    assert save_table(frame, tmp_path / "lines.xlsx") == 2
    assert read(tmp_path / "lines.xlsx")["lines"][1:] == [
        [date(2026, 2, 3), datetime(2026, 2, 3, 10, 5, 12), "", "N", -1912.5, "=1+1"],
        [date(2026, 2, 4), "", 2, "Y", "", "007"],
    ]
    with zipfile.ZipFile(tmp_path / "lines.xlsx") as book:
        sheet, styles = book.read("xl/worksheets/sheet1.xml").decode(), book.read("xl/styles.xml").decode()
    assert 'state="frozen"' in sheet and '<autoFilter ref="A1:F3"' in sheet and "<f>" not in sheet
    assert "#,##0.00" in styles or 'numFmtId="4"' in styles


def test_text_like_markup_stays_text(tmp_path):
    save_table(pd.DataFrame({"note": ["<r>a & b</r>", "<b>c</b>"]}), tmp_path / "n.xlsx")
    assert [row[0].strip() for row in read(tmp_path / "n.xlsx")["n"]] == ["note", "<r>a & b</r>", "<b>c</b>"]


def test_a_long_table_continues_on_further_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(excel, "SHEET_ROWS", 2)
    save_workbook({"Lines": pd.DataFrame({"n": range(5)}), "a/b": pd.DataFrame({"m": []})}, tmp_path / "b.xlsx")
    assert read(tmp_path / "b.xlsx") == {
        "Lines": [["n"], [0], [1]],
        "Lines (2)": [["n"], [2], [3]],
        "Lines (3)": [["n"], [4]],
        "a b": [["m"]],
    }


def test_text_too_long_for_a_cell_is_refused_and_not_cut(tmp_path):
    with pytest.raises(ShadowError, match="Save as CSV"):
        save_table(pd.DataFrame({"note": ["x" * 40000]}), tmp_path / "n.xlsx")


@pytest.mark.parametrize("name", ["t.xlsx", "t.csv"])
def test_a_canceled_export_leaves_nothing(tmp_path, name):
    def cancel(done, total, what):
        if done:
            raise Canceled

    with pytest.raises(Canceled):
        save_table(iter([pd.DataFrame({"n": [1]})] * 2), tmp_path / name, progress=cancel)
    assert not list(tmp_path.iterdir())
