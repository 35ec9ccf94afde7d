"""Whatever is done to a file, the result is sound data or a refusal, never a traceback."""

import io
import json
import os
import random
from contextlib import suppress

import numpy as np
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from qse_shadow.market import clock
from qse_shadow.readers import parsing
from qse_shadow.readers.mapping import guess, preview, try_mapping
from qse_shadow.readers.templates import TEMPLATES, template_text
from qse_shadow.records import Refusal
from tests.readers.reading import read, saved, table, zipped

ROUNDS = int(os.environ.get("DAMAGE_ROUNDS", "12"))
CELLS = (
    *(
        "",
        " ",
        "0",
        "-1",
        "25",
        "2*",
        "1e400",
        "nan",
        "9" * 30,
        "1,234",
        "Y",
        "Total",
        "#N/A",
        "\0",
        '"',
        "é",
        "²",
        "RT",
    ),
    *(
        "2025-11-02",
        "2026-03-08",
        "2025-11-02 01:30:00",
        "9999-12-31",
        "2099-12-31 24:00",
        "1996-01-01T00:00Z",
        "SASM1",
    ),
)
PRICES = table(
    "DeliveryDate,HourEnding,AncillaryType,MCPC,DSTFlag", "11/02/2025,02:00,RRS,1,N", "11/02/2025,02:00,RRS,2,Y"
)
HISTORIAN = table("Unit,Interval End,Output MW,Status", "U1,2026-02-03 06:15,5,ON", "U1,2026-02-03 06:30,6,OFF")
TABLES = {
    **{template.name: template_text(template.name) for template in TEMPLATES},
    "report": PRICES,
    "wide": table("sced_time,qse,resource,side,RTRUAWDS,RESSTATUS", "2026-02-03 09:00:17,Q,U,own,5,ON"),
    "metered": table("Interval Time,Interval Number,Resource Code,Interval Value", "02/16/2018 00:14:59,1,U,5"),
    "sasm": table(
        "SASM ID,Delivery Date,Hour Ending,Resource Name,Resource Type,RRS Awarded,RRS MCPC",
        "1,03/04/2025,13,G,NUC,2,40",
    ),
    "arranged": table("SCED Time Stamp,Repeated Hour Flag,QSE,RRSPFR,RRSFFR", "02/09/2025 00:00:12,N,Q,1,2"),
    "corrected": table(
        "DeliveryDate,DeliveryHour,ASType,MCPCCorrected,PriceCorrectionTime", "03/04/2025,1,RRS,6,03/05/2025 15:00:00"
    ),
}


def workbook():
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        book.set_properties({"created": clock.to_date(20000)})
        sheet = book.add_worksheet()
        for at, line in enumerate(PRICES.splitlines()):
            sheet.write_row(at, 0, line.split(","))
    return data.getvalue()


def packed_files():
    header, *rows = (line.split(",") for line in PRICES.splitlines())
    cells = ("".join(f"<{name}>{cell}</{name}>" for name, cell in zip(header, row, strict=True)) for row in rows)
    return {
        "a.zip": zipped({"1.zip": zipped({"a.csv": PRICES}), "b.csv": PRICES}),
        "a.xlsx": workbook(),
        "a.json": json.dumps({"fields": [{"name": name} for name in header], "data": rows}).encode(),
        "a.xml": f"<R><r>{'</r><r>'.join(cells)}</r></R>".encode(),
        "a.txt": PRICES.encode("utf-16"),
    }


def with_damaged_bytes(data, chance):
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(data) + 1)
        noise = chance.choice([b"", b"\n", b",", b'"', b"\r", chance.randbytes(1), data[at : at + 20]])
        data = data[:at] + noise + data[at + chance.choice([0, 1, 1, 1, 9, 10**6]) :]
    return data


def with_damaged_cells(text, chance):
    rows = [line.split(",") for line in text.splitlines()]
    rows += [list(chance.choice(rows)) for _ in range(chance.randint(0, 2))]
    for _ in range(chance.randint(1, 4)):
        row = chance.choice(rows[1:])
        row[chance.randrange(len(row))] = chance.choice(CELLS)
    gone = chance.randrange(3 * len(rows[0]))
    return table(*(",".join(row[:gone] + row[gone + 1 :]) for row in rows)).encode()


def check(reading):
    assert all(problem.file and problem.cause and problem.cure for problem in reading.problems)
    for values in reading.values:
        assert np.isfinite(values.value).all()
        assert clock.in_range(clock.day_of(values.start)).all()
        assert {len(column) for column in (values.start, values.line, *values.keys.values())} == {len(values)}


@pytest.mark.parametrize("name", TABLES)
def test_damaged_tables(tmp_path, name):
    chance = random.Random(name)
    for _ in range(ROUNDS):
        check(read(saved(tmp_path, with_damaged_cells(TABLES[name], chance))))
        check(read(saved(tmp_path, with_damaged_bytes(TABLES[name].encode(), chance))))


@pytest.mark.parametrize("name", ["a.zip", "a.xlsx", "a.json", "a.xml", "a.txt"])
def test_damaged_files(tmp_path, name):
    chance, data = random.Random(name), packed_files()[name]
    assert read(saved(tmp_path, data, name)).values
    for _ in range(3 * ROUNDS):
        check(read(saved(tmp_path, with_damaged_bytes(data, chance), name)))


def test_damaged_tables_through_a_mapping(tmp_path):
    chance, mapping = random.Random(1), guess(preview(saved(tmp_path, HISTORIAN))[0])
    for _ in range(ROUNDS):
        for data in (with_damaged_cells(HISTORIAN, chance), with_damaged_bytes(HISTORIAN.encode(), chance)):
            path = saved(tmp_path, data)
            check(read(path, mapping=mapping))
            with suppress(Refusal):
                (top,) = preview(path)
                assert try_mapping(top, guess(top)).values["value"].notna().all()


@given(st.text("0123456789-+/:.,()$ eETZ*²٣APM", max_size=22) | st.text(max_size=8))
def test_a_number_is_read_as_python_reads_it_and_no_parser_crashes(text):
    for parser in (parsing.parse_date, parsing.parse_stamp, parsing.parse_hour, parsing.parse_whole):
        with suppress(parsing.CellError):
            parser(text)
    with suppress(ValueError):
        assert parsing.parse_number(text) == float(text)
