"""ERCOT's own files. The expected values were read off the files' text."""

import pytest

from qse_shadow.cli import main
from qse_shadow.market.resources import ResourceKind, ResourceStatus
from qse_shadow.records import Rank
from tests.readers.reading import read
from tests.readers.real_folder import ONE_FILE, downloads

pytestmark = pytest.mark.ercot_files

ESR_DAY = "60d_DAM_ESR_Data/*04-FEB-26.csv"
H1, H2 = "2026-07-09 hour 1", "2025-12-06 hour 2"

# For each file: one value, and how many values of that determinant it holds.
SPOTS = {
    "60d_DAM_AS_Only_Awards/*": ("MCPCRD", H1, "", 0.49, 1),
    ESR_DAY: ("PCRRR", H2, "QSU100 ANTL_ESS_ESR1 ANTL_ESS_ES1", 47.6, 48),
    "60d_DAM_ESR_Data/*current.csv": ("PCNSR", H1, "QMP2M1 ABINDUST_ESR1 ABINDUST_RN", 2.9, 1),
    "60d_DAM_Gen_Resource_Data/*": ("DASPP", H1, "7RNCHSLR_ALL", 26.57, 1),
    "60d_DAM_Load_Resource_Data/*": ("PCRRR", H1, "AAPIPLNC_LD3", 2.6, 2),
    "60d_DAM_QSE_Self_Arranged_AS/*": ("DASARRQ", H1, "QALTRE", 31.7, 3),
    "60d_ESR_Data_in_SCED/esr*": ("RTNSAWDS", "2026-08-05 01:55:17", "QENE11 ANCHOR_ESR1", 0.2519, 8),
    "60d_ESR_Data_in_SCED/np3*": ("BP", "2026-07-08 00:00:21", "QMP2M1 ABINDUST_ESR1", 1.59999990463257, 3),
    "60d_SCED_QSE_Self_Arranged_AS/*": ("SARRQ", "2025-02-09 hour 1", "QALTRE", 33.6, 32 * 24),
    "60d_SCED_SMNE_GEN_RES/*": ("RTMG", "2018-02-16 hour 24 interval 4", "WO_15UNITS", 0, 71136),
    "60d_other_members/*opt_awards*": ("RTOBLLO", H1, "QAEN EXGNWTL_1 LZ_AEN", 1, 2),
    "NP1-302/*": ("DANSO", "2026-03-11 hour 1", "QACCEN", 0.921, 3),
    "NP4-181-ER/*2023.csv": ("MCPCRU", "2023-01-01 hour 1", "", 1.95, 8760),
    "NP4-181-ER/*2024.csv": ("MCPCECR", "2024-01-01 hour 2", "", 0.11, 8784),
    "NP4-181-ER/*2025.csv": ("MCPCNS", "2025-01-01 hour 3", "", 0.94, 102 * 24 - 1),
    "NP4-188-CD/*": ("MCPCNS", "2026-09-29 hour 1", "", 2.55, 2),
    "NP4-190-CD/*": ("DASPP", "2025-04-11 hour 1", "7RNCHSLR_ALL", 31.61, 988 * 24),
    "NP6-323-CD/*current.csv": ("RTRDPAECRS", "2026-09-07 12:20:19", "", 0, 1),
    "NP6-323-CD/*samples.csv": ("RTORPA", "2014-06-01 00:01:06", "", 0.0033, 1),
    "NP6-324-CD/*current.csv": ("RTRDP", "2026-09-07 hour 13 interval 1", "", 0, 1),
    "NP6-324-CD/*samples.csv": ("RTRSVPOFF", "2014-05-31 hour 24 interval 4", "", 0, 1),
    "NP6-331-CD/*samples.csv": ("RTMCPCRD", "2025-12-04 hour 24 interval 4", "", 9.96, 1),
    "NP6-331-CD/*cd.csv": ("RTMCPCRD", "2026-09-29 hour 12 interval 1", "", 1.51, 1),
    "NP6-332-CD/*current.csv": ("RTMCPCRDS", "2026-09-07 12:50:20", "", 2.3, 1),
    "NP6-332-CD/*samples.csv": ("RTMCPCNSS", "2025-12-05 00:05:17", "", 1.86, 1),
    "NP6-785-ER/*.csv": ("RTSPP", "2025-02-01 hour 1 interval 2", "HB_HOUSTON", 42.05, 4 * 28 * 96),
    "NP6-785-ER/*.xlsx": ("RTSPPEW", "2025-03-09 hour 4 interval 1", "LZ_WEST", 29.6, 8 * (15 * 96 - 4)),
    "NP6-788-CD/*": ("RTLMP", "2010-12-01 01:10:23", "AMISTAD_ALL", 22.31, 580),
    "NP6-905-CD/*": ("RTSPP", "2025-04-10 hour 19 interval 2", "ABINDUST_RN", 69.77, 988),
    "public-api/np4*": ("MCPCRR", "2026-09-03 hour 1", "", 0.19, 2),
    "public-api/np6*": ("RTMCPCRU", "2026-09-03 hour 1 interval 2", "", 1.67, 2),
    "public-api/raw*": ("RTSPP", "2026-01-03 hour 1 interval 2", "HB_NORTH", 16.15, 100 * 3 * 96),
}


@pytest.fixture
def report(shared):
    def load(pattern, **options):
        (path,) = (shared / "ercot-data").glob(pattern)
        return read(path, **options)

    return load


@pytest.mark.parametrize("pattern", SPOTS)
def test_spot_value_and_count(report, pattern):
    code, time, keys, value, count = SPOTS[pattern]
    reading = report(pattern)
    assert (reading.value(code, time, keys), reading.count(code)) == (value, count)
    assert reading.notes == []


def test_the_yearly_workbook_agrees_with_the_daily_file(report):
    yearly = report("NP4-180-ER/*")
    april = {row for row in yearly.found() if row.time.startswith("2025-04-11")}
    assert len(april) == 360
    assert april <= set(report("NP4-190-CD/*").found())
    assert yearly.count("DASPP") == 15 * 340 * 24


def test_a_battery_s_day_holds_all_that_settles_it(report):
    reading = report(ESR_DAY)
    prices = {row.time: row.value for row in reading.found("MCPCRU")}
    assert sum(row.value * prices[row.time] for row in reading.found("PCRUR")) == pytest.approx(3161.46, abs=0.1)
    assert reading.value("DAEP", H2, "QSU100 ANTL_ESS_ESR1 ANTL_ESS_ES1") == 34.2
    assert reading.value("RESKIND", "2025-12-06", "QSU100 ANTL_ESS_ESR1 ANTL_ESS_ES1") == ResourceKind.STORAGE
    assert {values.rank for values in reading.values if values.code in ("MCPCRU", "DASPP")} == {Rank.ADVISORY}


def test_an_empty_sced_award_is_zero(report):
    reading, when = report("60d_ESR_Data_in_SCED/esr*"), ("2026-08-05 01:55:17", "QENE11 ANCHOR_ESR1")
    assert (reading.value("RTRUAWDS", *when), reading.value("RTECRAWDS", *when)) == (0, 19.3)
    assert reading.value("RESSTATUS", *when) == ResourceStatus.ON


def test_system_wide_megawatts_are_not_taken_for_a_qse_s(report):
    assert {values.code for values in report("NP6-323-CD/*samples.csv").values} == {"RTORPA", "RTOFFPA"}


def test_a_report_with_no_rows_says_so(report):
    reading = report("60d_SASM/*")
    assert (reading.formats, reading.found(), reading.noted("no rows")) == (["60-day SASM awards"], [], True)


@pytest.mark.parametrize("pattern", ["NP4-33-CD/*", "NP5-526-CD/*", "NP4-179-CD/*"])
def test_reports_that_settle_nothing_are_known_and_skipped(report, pattern):
    reading = report(pattern)
    assert (len(reading.skipped), reading.found()) == (1, [])
    assert pattern[:7] in reading.formats[0]


def test_a_folder_of_whole_zips_settles_a_qse_as_its_one_file_does(shared, tmp_path, capsys):
    def amounts(source, *options):
        assert main(["settle", str(source), *options]) == 0
        return [line for line in capsys.readouterr().out.splitlines() if ",QSU100," in line]

    alone = amounts(shared / ONE_FILE)
    assert "2025-12-06,1,,N,QSU100,PCRUAMT" in "".join(alone)
    assert amounts(downloads(shared, tmp_path)) == alone
    assert amounts(tmp_path, "--qse", "QSU100") == alone
