from qse_shadow.api import input_tables
from qse_shadow.gui.overrides import NewOverrideDialog, OverrideDialog
from qse_shadow.gui.pages.data import inputs
from qse_shadow.gui.pages.data.register import ResourceDialog
from qse_shadow.gui.tables.dialog import TableDialog
from qse_shadow.market.resources import ResourceCategory, ResourceKind
from tests.gui.data.files import AWARD, PRICE, determinants, payments


def shown(table, row=0):
    columns = enumerate(table.model.sheet.columns)
    return {column.title: table.model.index(row, n).data() for n, column in columns if table.view.is_shown(column)}


def test_a_gap_leads_to_its_cure_and_a_loaded_report_to_its_chart(window, load, visit, answers, settle, tmp_path):
    later = (AWARD.replace("03-05", "03-07"), AWARD.replace("UNIT1", "UNIT2").replace("55", "5"))
    load(determinants(tmp_path, AWARD, PRICE, *later))
    page = visit("data", tab="needs")
    tab, grid = page.views["needs"], page.views["needs"].grid
    assert tab.table.isVisible() and tab.verdict.text.text().startswith("1 report to get. 1 day with no data, for QA.")
    assert [(shown(tab.table, row)["Report"], shown(tab.table, row)["Days"]) for row in (0, 1)] == [
        ("Your own records", "Mar 6, 2024"),
        ("DAM capacity prices (NP4-188-CD)", "Mar 7, 2024"),
    ]
    answers.paths.append(tmp_path / "awards.csv")
    tab.template.click()
    assert "Awarded MW" in (tmp_path / "awards.csv").read_text()
    tab.views.buttons["days"].click()
    assert grid.source.coverage.titles()[1:] == ["DAM capacity prices (NP4-188-CD)", "Ancillary service awards"]
    grid.activated.emit(grid.source.index(1, 2))
    assert "Reg-Up clearing price (MCPCRU)" in tab.advice.text() and not tab.template.isVisible()
    tab.charges.click()
    settle()
    assert shown(window.findChild(TableDialog).table)["Charge"] == "Reg-Up day-ahead payment"
    window.findChild(TableDialog).close()
    grid.activated.emit(grid.source.index(2, 0))
    settle()
    chart = page.views["inputs"].chart
    assert chart.isVisible() and chart.chart.unit == "MW"
    assert [name for name, _ in chart.chart.legend.entries] == ["UNIT1", "UNIT2"]
    chart.keys.textActivated.emit("UNIT2")
    settle()
    assert [series.value.tolist() for series in chart.charted.series] == [[5]]


def test_inputs_have_plain_names_and_their_file_and_line(load, visit, tmp_path):
    load(determinants(tmp_path, PRICE, AWARD, "2024-03-05,10,QA,UNIT1,RESSTATUS,3"))
    row = shown(visit("data", code="PCRUR").views["inputs"].table)
    assert (row["Name"], row["Value"], row["Unit"]) == ("Reg-Up day-ahead award", "55", "MW")
    assert (row["Day"], row["Time"], row["Resource or place"]) == ("2024-03-05", "Hour 10", "UNIT1")
    assert (row["File"], row["Line"]) == ("inputs.csv", "3")
    assert shown(visit("data", code="RESSTATUS").views["inputs"].table)["Unit"] == "ONRUC"


def test_exported_inputs_import_again_unchanged(window, load, visit, settle, tmp_path):
    load(determinants(tmp_path))
    before = window.session.shadow.data.determinants()
    visit("data", tab="inputs").views["inputs"].table.export(tmp_path / "again.xlsx", as_data=True)
    settle()
    assert load(tmp_path / "again.xlsx").files[0].values == 2
    assert window.session.shadow.data.determinants().equals(before)


def test_a_table_that_is_cut_short_says_so(load, visit, tmp_path, monkeypatch):
    load(determinants(tmp_path, AWARD, AWARD.replace("03-05", "03-06")))
    monkeypatch.setattr(inputs, "MOST_ROWS", 1)
    monkeypatch.setattr(input_tables, "in_portions", lambda index, _: [[block] for block in index["id"]])
    tab = visit("data", tab="inputs").views["inputs"]
    assert len(tab.table.frame) == 1 and "first 1 of about 2" in tab.banner.text.text()


def test_an_override_needs_a_reason_takes_effect_and_can_be_undone(window, load, visit, settle, tmp_path):
    load(determinants(tmp_path))
    page = visit("data", code="PCRUR")
    page.views["inputs"].table.select_row(0)
    page.views["inputs"].override.click()
    dialog = window.findChild(OverrideDialog)
    for typed, complaint in (("forty", "not a number"), ("40", "needs a reason")):
        dialog.value.setText(typed)
        dialog.ok.click()
        settle()
        assert complaint in dialog.banner.text.text()
    dialog.reason.setText("<b>Derated</b>")
    dialog.ok.click()
    settle()
    assert payments(window) == [-500]
    page.views["inputs"].show_history()
    settle()
    history = window.findChild(TableDialog)
    assert history.table.frame[["value", "status"]].values.tolist() == [[55, "replaced"], [40, "in force"]]
    history.close()
    overrides = visit("data", tab="overrides").views["overrides"]
    assert shown(overrides.table)["Reason"] == "<b>Derated</b>"
    overrides.table.select_row(0)
    overrides.undo.click()
    settle()
    assert payments(window) == [-687.5]


def test_an_override_can_supply_a_value_that_was_never_loaded(window, load, visit, settle, tmp_path):
    load(determinants(tmp_path, AWARD))
    visit("data", tab="overrides").views["overrides"].empty.button.click()
    dialog = window.findChild(NewOverrideDialog)
    dialog.code.setEditText("MCPCRU")
    dialog.hour.setCurrentText("Hour 10")
    dialog.value.setText("$2.00")
    dialog.reason.setText("From the market notice")
    dialog.ok.click()
    settle()
    assert payments(window) == [-110]


def test_the_register_fills_in_the_qse_and_refuses_an_overlap(window, load, visit, settle, tmp_path):
    def save(press, **fields):
        press.click()
        dialog = next(dialog for dialog in window.findChildren(ResourceDialog) if dialog.isVisible())
        for name, text in fields.items():
            dialog.fields[name].setText(text)
        dialog.kind.setCurrentText("Storage")
        if "qse" in fields:  # an edit must keep them
            dialog.category.setCurrentText("Storage")
            dialog.train.setText("t1")
        dialog.ok.click()
        settle()
        return dialog

    load(determinants(tmp_path, AWARD.replace("QA", ""), PRICE))
    tab, data = visit("data", tab="resources").views["resources"], window.session.shadow.data
    save(tab.empty.button, name="UNIT1", qse="QA")
    assert data.determinants(codes=["PCRUR"])["qse"].tolist() == ["QA"]
    refused = save(tab.add, name="unit1", qse="QB")
    assert "already has an entry" in refused.banner.text.text()
    refused.reject()
    tab.table.select_row(0)
    save(tab.edit, point="NODE1")
    assert [(entry.qse, entry.point, entry.kind, entry.category, entry.train) for entry in data.register()] == [
        ("QA", "NODE1", ResourceKind.STORAGE, ResourceCategory.STORAGE, "T1")
    ]
    tab.remove.click()
    settle()
    assert not data.register()
