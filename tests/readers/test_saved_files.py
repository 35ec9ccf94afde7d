"""A file as people save it gives what the clean one gives, or a message that names the cause."""

import pytest

from tests.readers.reading import read, saved, table

HEADER = "Operating Day,Hour Ending,QSE,Resource,Service,Awarded MW"
FIRST, SECOND = "2026-02-13,1,Q,U1,RRS,1250.5", "2026-02-13,24,Q,U1,Reg-Up,3"
CLEAN = table(HEADER, FIRST, SECOND)
VALUES = [("PCRRR", "2026-02-13 hour 1", "Q U1", 1250.5), ("PCRUR", "2026-02-13 hour 24", "Q U1", 3)]

SAME = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "code page": table("Café – awards", HEADER, FIRST, SECOND).encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", "|"),
    "decimal comma": CLEAN.replace(",", ";").replace("1250.5", "1.250,5"),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "quoted": table(*(",".join(f'"{cell}"' for cell in line.split(",")) for line in (HEADER, FIRST, SECOND))),
    "padded": CLEAN.replace(",", " , "),
    "headers in other words": table("DELIVERY_DATE,he,qse name,Resource Name,AS Type,Awarded (MW)", FIRST, SECOND),
    "wrapped header": CLEAN.replace("Hour Ending", '"Hour\nEnding"'),
    "titles": table("Awards, February", "", "Run by: settlements,,,,,", HEADER, "", FIRST, ",,,,,", SECOND),
    "totals": table(HEADER, FIRST, "2026-02-13 Total,,,,,1250.5", SECOND, "2026-02-13,24,Q,Total,RRS,3", ",,,,Total,9"),
    "footer": CLEAN + "Generated on 14 February\nEnd of report,,,,,\n",
    "units": table(HEADER, ",,,,,MW", FIRST, SECOND),
    "joined files": table(HEADER, FIRST, "\ufeff" + HEADER, SECOND),
    "spare delimiters": table(HEADER, FIRST + ",", SECOND + ","),
    "empty columns": table(f",{HEADER},,", f",{FIRST},,", f",{SECOND},,"),
}


@pytest.mark.parametrize("way", SAME)
def test_same_values(tmp_path, way):
    assert read(saved(tmp_path, SAME[way])).found() == VALUES


@pytest.mark.parametrize(
    ("row", "column", "cause"),
    [
        ("2026-02-13,2,Q,U1,RRS,", "Awarded MW", "empty"),
        ("2026-02-13,2,Q,U1,RRS,NaN", "Awarded MW", "not a number"),
        ("2026-02-13,2,Q,U1,RRS,#DIV/0!", "Awarded MW", "Excel error"),
        ("2026-02-13,2,Q,#N/A,RRS,1", "Resource", "Excel error"),
        ("2026-02-13,2,Q,U1,RRS,1e15", "Awarded MW", "too large"),
        ('2026-02-13,2,Q,U1,RRS,"1,5"', "Awarded MW", "decimal point"),
        ("13/02/2026,2,Q,U1,RRS,1", "Operating Day", "day first"),
        (",2,Q,U1,RRS,1", "Operating Day", "empty"),
        ("2026-02-13,25,Q,U1,RRS,1", "Hour Ending", "does not exist"),
        ("2026-02-13,2,Q,U1,Spin,1", "Service", "not an ancillary service"),
        ("2026-02-13,2,Q,U1,RRS", "Awarded MW", "5 cells"),
        ("2026-02-13", "Hour Ending", "1 cell,"),
        ("2026-02-13,2,Q,U1,RRS,1,250.00", "", "7 cells"),
        ('2026-02-13,2,Q,U1,RRS,"12', "", "never closed"),
    ],
)
def test_a_faulty_row_is_named_by_its_true_line(tmp_path, row, column, cause):
    text = table("Awards", "", HEADER, FIRST, "", '2026-02-13,3,Q,"U\n2",RRS,1.5', row)
    problem = read(saved(tmp_path, text)).problem
    assert (problem.file, problem.line, problem.column) == ("a.csv", 8, column)
    assert cause in problem.cause
    assert problem.cure


def test_all_problems_are_listed_in_one_pass(tmp_path):
    reading = read(saved(tmp_path, table(HEADER, "x,1,Q,U1,RRS,1", FIRST, "2026-02-13,0,Q,U1,RRS,y")))
    assert [problem.line for problem in reading.problems] == [2, 4, 4]


def test_a_stray_quotation_mark_does_not_swallow_rows(tmp_path):
    text = table(HEADER, '2026-02-13,1,Q,"U1,RRS,1', "2026-02-13,2,Q,U1,RRS,1", '2026-02-13,3,Q,U1",RRS,1')
    assert "swallows" in read(saved(tmp_path, text)).problem.cause


@pytest.mark.parametrize(("other", "value"), [("2,5", 1.234), ("2.5", 1234)])
def test_another_number_settles_a_lone_separator(tmp_path, other, value):
    rows = [HEADER.replace(",", ";"), "2026-02-13;1;Q;U1;RRS;1,234"]
    assert "ambiguous" in read(saved(tmp_path, table(*rows))).problem.cause
    settled = read(saved(tmp_path, table(*rows, f"2026-02-13;2;Q;U1;RRS;{other}")))
    assert settled.value("PCRRR", "2026-02-13 hour 1", "Q U1") == value


def test_what_was_left_out_or_assumed_is_said(tmp_path):
    reading = read(saved(tmp_path, table(f"{HEADER},Desk", "02/03/2026,,Q,U1,RRS,1,East", "Total,,,,,1,")))
    for words in ("not read: 'Desk'", "line 3", "month first", "every hour"):
        assert reading.noted(words)


def test_a_qse_may_be_called_total(tmp_path):
    assert read(saved(tmp_path, table(HEADER, "2026-02-13,1,TOTAL,U1,RRS,2"))).count("PCRRR") == 1


@pytest.mark.parametrize(("extra", "cause"), [("HE", "same thing"), ("Repeatd Hour", "not known")])
def test_a_doubled_or_misspelled_column_is_refused(tmp_path, extra, cause):
    problem = read(saved(tmp_path, table(f"{HEADER},{extra}", f"{FIRST},1"))).problem
    assert (problem.line, problem.column) == (1, extra)
    assert cause in problem.cause
