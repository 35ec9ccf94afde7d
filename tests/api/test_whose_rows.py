"""Whose the rows of a market-wide report are, where it names no QSE."""

import pytest

from qse_shadow.api import Shadow
from qse_shadow.workspace import Workspace
from tests.readers.reading import saved, table, zipped

GENERATION = table(
    "Delivery Date,Hour Ending,QSE,Resource Name,Settlement Point Name,RegUp Awarded,RegUp MCPC",
    "03/04/2025,1,QA,A1,A_RN,10,4",
    "03/04/2025,1,QB,B1,B_RN,20,4",
)
LOADS = table(
    "Delivery Date,Hour Ending,Load Resource Name,RegUp Awarded,RegUp MCPC",
    "03/04/2025,1,A_LD,1,4",
    "03/04/2025,1,B_LD,2,4",
)
MEMBERS = {"60d_DAM_Gen_Resource_Data.csv": GENERATION, "60d_DAM_Load_Resource_Data.csv": LOADS}


@pytest.fixture
def shadow():
    with Shadow(Workspace.scratch()) as opened:
        yield opened


def payment(shadow):
    return shadow.settle().query("qse == 'QA' and charge == 'PCRUAMT'")["amount"].item()


@pytest.mark.parametrize("files", [MEMBERS, {"disclosure.zip": zipped(MEMBERS)}], ids=["unzipped", "zip"])
def test_naming_a_qse_does_not_give_it_the_markets_load_resources(tmp_path, shadow, files):
    for name, content in files.items():
        saved(tmp_path / "downloads", content, name)
    report = shadow.data.import_files(tmp_path / "downloads", qse="QA")
    assert any("not taken as QA's" in note.text for note in report.notes)
    assert payment(shadow) == -40
    assert shadow.data.qses() == ("QA", "QB")
    shadow.data.import_files(saved(tmp_path, table("Resource,QSE", "A_LD,QA")))
    assert payment(shadow) == -44


def test_a_report_given_by_itself_takes_the_qse_named(tmp_path, shadow):
    shadow.data.import_files(saved(tmp_path, LOADS), qse="QA")
    assert payment(shadow) == -12


def test_cutting_keeps_the_points_learned_of_the_qses_resources(tmp_path, shadow):
    shadow.data.import_files(saved(tmp_path, GENERATION))
    rows = (f"03/04/2025,1,{point},9" for point in ("A_RN", "B_RN", "HB_WEST"))
    prices = saved(tmp_path, table("DeliveryDate,HourEnding,SettlementPoint,SettlementPointPrice", *rows), "prices.csv")
    shadow.data.import_files(prices, qse="qa", own_only=True)
    assert shadow.data.determinants(codes=["DASPP"])["point"].tolist() == ["A_RN", "HB_WEST"]
