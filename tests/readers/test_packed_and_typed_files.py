"""gzip, Parquet, the types of file that are not read, and the posting time in a file's name."""

import gzip
import shutil
from datetime import UTC, datetime

import duckdb
import pytest

from qse_shadow.cli import main
from qse_shadow.readers import limits
from qse_shadow.readers.mapping import preview
from tests.readers.ercot import reading as private
from tests.readers.ercot import samples
from tests.readers.reading import read, saved, table, zipped

PRICES = table("DeliveryDate,HourEnding,AncillaryType,MCPC,DSTFlag", "08/23/2024,01:00,RRS,3.5,N").encode()
FOUND = [("MCPCRR", "2024-08-23 hour 1", "", 3.5)]


def parquet(folder, query, name="a.parquet"):
    duckdb.sql(query).write_parquet(str(folder / "draft"))
    return (folder / "draft").rename(folder / name)


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(PRICES[:30]) + gzip.compress(PRICES[30:]),
        gzip.compress(zipped({"a.csv": PRICES})),
        zipped({"a.csv.gz": gzip.compress(PRICES)}),
    ],
    ids=["in two parts", "around a zip", "in a zip"],
)
def test_gzip_changes_nothing(tmp_path, content):
    path = saved(tmp_path, content, "download")
    assert read(path).found() == FOUND
    assert preview(path)[0].header[0] == "DeliveryDate"


def test_the_gzipped_tables_of_an_extract_find_each_other(tmp_path):
    files = samples.reference_files("csv") | samples.extract_files("csv")
    packed = {f"{name}.gz": gzip.compress(text.encode()) for name, text in files.items()}
    plain = read(*(saved(tmp_path, text, name) for name, text in files.items())).found()
    assert plain
    assert read(*(saved(tmp_path, data, name) for name, data in packed.items())).found() == plain


@pytest.mark.parametrize("damage", [lambda data: data[:-9], lambda data: data[:-8] + bytes(8), lambda data: b"Oops"])
def test_a_damaged_gzip_is_refused(tmp_path, damage):
    saved(tmp_path, damage(gzip.compress(PRICES)), "a.csv.gz")
    assert "damaged" in read(tmp_path).problem.cause


@pytest.mark.parametrize(("limit", "value"), [("UNPACKED_BYTES", 1_500_000), ("RATIO_FROM_BYTES", 1)])
def test_the_gzips_in_a_zip_share_its_limits(tmp_path, monkeypatch, limit, value):
    blank = gzip.compress(b" " * 10**6)
    path = saved(tmp_path, zipped({"a.txt.gz": blank, "b.txt.gz": blank}), "a.zip")
    assert read(path).problems == []
    monkeypatch.setattr(limits, limit, value)
    assert "limit" in read(path).problem.cause


def test_typed_parquet_columns_wherever_the_file_lies(tmp_path):
    path = parquet(
        tmp_path,
        """SELECT TIMESTAMP_NS '2024-08-23' AS "Delivery Date", 1::DOUBLE AS "Hour Ending", service AS "AS Type",
        price::FLOAT AS MCPC, false AS DSTFlag, 7::BIGINT AS __index_level_0__
        FROM (VALUES ('RRS', 1.234), ('REGUP', 20.1)) AS rows(service, price)""",
        "it's [1].parquet",
    )
    expected = [("MCPCRR", "2024-08-23 hour 1", "", 1.234), ("MCPCRU", "2024-08-23 hour 1", "", 20.1)]
    assert (read(path).found(), read(path).noted("Unknown column")) == (expected, False)
    assert read(saved(tmp_path, zipped({"a.gz": gzip.compress(path.read_bytes())}), "a.zip")).found() == expected
    assert preview(path)[0].rows[1][2:4] == ("REGUP", "20.1")


def test_parquet_times_with_a_zone_tell_the_repeated_hour(tmp_path):
    path = parquet(
        tmp_path,
        """SELECT stamp::TIMESTAMPTZ AS SCEDTimestamp, 'OAK_RN' AS SettlementPoint, price::DECIMAL(8, 3) AS LMP
        FROM (VALUES ('2025-11-02 06:05:10Z', 1.234), ('2025-11-02 07:05:10Z', 2)) AS rows(stamp, price)""",
    )
    assert read(path).found() == [
        ("RTLMP", "2025-11-02 01:05:10", "OAK_RN", 1.234),
        ("RTLMP", "2025-11-02 01:05:10 (repeated)", "OAK_RN", 2),
    ]


def test_a_gridstatus_frame_saved_as_parquet(tmp_path):
    path = parquet(
        tmp_path,
        """SELECT begins AS "Time", begins AS "Interval Start", begins + to_minutes(15) AS "Interval End",
        'HB_WEST' AS Location, 'Trading Hub' AS "Location Type", 'REAL_TIME_15_MIN' AS Market, 20.5::DOUBLE AS SPP
        FROM (VALUES (TIMESTAMPTZ '2025-11-02 06:45:00Z'), (TIMESTAMPTZ '2025-11-02 07:45:00Z')) AS rows(begins)""",
    )
    (values,) = read(path).values
    starts = [datetime(2025, 11, 2, hour, 45, tzinfo=UTC).timestamp() for hour in (6, 7)]
    assert (values.code, values.start.tolist(), values.value.tolist()) == ("RTSPP", starts, [20.5, 20.5])


@pytest.mark.parametrize("cell", ["NULL", "'nan'", "'inf'"])
def test_a_fault_far_into_a_parquet_file_has_its_row(tmp_path, cell):
    path = parquet(
        tmp_path,
        f"""SELECT TIMESTAMP '2026-02-03' + to_seconds(n // 1000) AS SCEDTimestamp, 'P' || n % 1000 AS SettlementPoint,
        if(n = 100500, {cell}::DOUBLE, 1.5::DOUBLE) AS LMP FROM range(1, 101000) AS rows(n)""",
    )
    assert read(path).problem.line == 100500


def test_a_damaged_parquet_file_is_refused(tmp_path):
    path = parquet(tmp_path, "SELECT 1 AS a")
    path.write_bytes(path.read_bytes()[:-20])
    assert "Parquet file is damaged" in read(tmp_path).problem.cause


@pytest.mark.parametrize("kind", ["parquet", "csv"])
def test_an_export_imports_again_without_its_history(tmp_path, capsys, kind):
    def output(*arguments):
        assert main(list(map(str, arguments))) in (0, 1)
        return capsys.readouterr().out

    values = table(
        "operating_day,hour_ending,interval,repeated_hour,sced_time,qse,resource,determinant,value",
        "2025-11-02,2,,Y,,QA,R1,PCRUR,1.234",
        "2025-11-02,2,,Y,,,,MCPCRU,1000",
        "2025-11-02,2,3,N,,QA,R1,RTMG,0.1",
        ",,,Y,2025-11-02 01:05:10,QA,R1,HSL,50",
    )
    stated = table(
        "operating_day,hour_ending,repeated_hour,qse,statement,version,charge,amount",
        "2025-11-02,2,Y,QA,DAM,1,PCRUAMT,-1200.12",
    )
    saved(tmp_path, values.replace("1000", "7"), "in/replaced.csv")
    saved(tmp_path, values, "in/values.csv")
    saved(tmp_path, stated, "in/stated.csv")
    saved(tmp_path, table("Resource,QSE,Type,Settlement Point,From", "R1,QA,Wind,OAK_RN,2025-01-01"), "in/register.csv")
    output("import", tmp_path / "a.qse", tmp_path / "in")
    output("export", tmp_path / "a.qse", tmp_path / "out", "--format", kind)
    shutil.make_archive(tmp_path / "all", "zip", tmp_path / "out")
    assert "-1234.00,-1200.12" in output("reconcile", tmp_path / "out")
    for command in ("determinants", "reconcile"):
        assert output(command, tmp_path / "out") == output(command, tmp_path / "a.qse")
        assert output(command, tmp_path / "all.zip") == output(command, tmp_path / "a.qse")


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"%PDF-1.7\n1 0 obj", "PDF"),
        (b"7z\xbc\xaf\x27\x1c\x00\x04", "7z"),
        (b"Rar!\x1a\x07\x01\x00", "RAR"),
        (gzip.compress(b"a.csv".ljust(257, b"\0") + b"ustar\x0000"), "tar"),
        (b"\x89PNG\r\n\x1a\n", "PNG"),
        (b"\xff\xd8\xff\xe0", "JPEG"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "Word"),
        (b"\xd0\xcf\x11\xe0" + bytes(60), "Word"),
        (bytes(range(256)), "binary"),
    ],
    ids=lambda case: case if isinstance(case, str) else "",
)
def test_a_type_that_is_not_read_is_called_by_its_name(tmp_path, content, name):
    path = saved(tmp_path, content, "a.doc")
    assert name in read(path).problem.cause
    in_zip = private.read(tmp_path, {"a.zip": zipped({"a.doc": content})})
    assert (name in in_zip.skipped, in_zip.problems) == (True, "")


def test_values_take_the_posting_time_of_the_nearest_name(tmp_path):
    def posted(content, name):
        (values,) = read(saved(tmp_path, content, name)).values
        return values.posted and datetime.fromtimestamp(values.posted, UTC).isoformat()[:19]

    winter = "cdr.00012329.0000000000000000.20251205.045501385.DAMCPCNP4188"
    summer = "cdr.00012329.0000000000000000.20240822.123456.DAMCPCNP4188"
    assert posted(PRICES, "a.csv") == 0
    assert posted(PRICES, f"{winter}.csv") == "2025-12-05T10:55:01"
    assert posted(zipped({"a.zip": zipped({"a.csv": PRICES})}), f"{winter}_csv.zip") == "2025-12-05T10:55:01"
    assert posted(zipped({f"{summer}.csv": PRICES}), f"{winter}.zip") == "2024-08-22T17:34:56"
    assert posted(PRICES, f"{winter.replace('1205', '1305')}.csv") == 0
