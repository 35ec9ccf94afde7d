import random
from collections import Counter
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qse_shadow.api import Scope, Shadow, ShadowError, StatementKind, pivots
from qse_shadow.engine import Kind
from qse_shadow.reports import pivot as arithmetic
from qse_shadow.reports.pivot import TOTAL, CannotPivot
from qse_shadow.reports.pivot_facts import WORDS, Mark, doubts
from qse_shadow.reports.pivot_layout import BUILT_IN, Dimension, Layout, Value
from qse_shadow.reports.pivot_tables import exported
from qse_shadow.reports.summaries import settled_by_charge
from qse_shadow.rules import rulebook
from qse_shadow.rules.families import FAMILIES, NO_RULE, family_of
from tests.gui.settlement import books
from tests.reports import load_only

UNPRICED = "2025-03-04,17,QSE1,UNIT1,PCRUR,55,own\n2025-03-04,17,QSE1,UNIT1,PCRDR,5,own\n"
AUTUMN = "operating_day,hour_ending,repeated_hour,qse,resource,determinant,value\n" + "".join(
    f"2024-11-03,2,{row}\n" for row in ("N,Q2,UNIT3,PCRUR,1", "Y,Q2,UNIT3,PCRUR,2", "N,,,MCPCRU,7", "Y,,,MCPCRU,7")
)
# An RTC+B day with a day-ahead award and no real-time inputs, whose imbalance is missing for the whole day.
DAY_AHEAD_ONLY = books.INPUTS + "2026-02-09,10,QSE1,UNIT1,PCRUR,3,own\n2026-02-09,10,,,MCPCRU,2,own\n"
PRICED, REG_UP = "Day-ahead ancillary services", "Reg-Up day-ahead payment"


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    """Three QSEs. 4 March is stated by the day, and has an hour without a price, so none of its Reg-Up is compared."""
    folder = tmp_path_factory.mktemp("mixed")
    stated = books.statement(("", "PCRUAMT", -2000), (14, "PCRRAMT", -200), (9, "ODDAMT", 75))
    for number, text in enumerate((books.OWN + UNPRICED, stated, AUTUMN, books.SCED, DAY_AHEAD_ONLY, load_only.OWN)):
        (folder / f"{number}.csv").write_text(text)
    with Shadow.of([folder]) as shadow:
        yield shadow


def cells(pivot):
    """By the names of row and column: cents, or the word that stands for them, and then the marks."""
    found = {}
    for row in pivot.outline(lambda _: True):
        for column, members in enumerate(pivot.columns):
            marks = int(pivot.marks[row, column])
            said = [int(pivot.cents[row, column])] * bool(marks & Mark.KNOWN) + [WORDS[m][0] for m in doubts(marks)]
            if said:
                found[(*pivot.names(pivot.members(row)), *pivot.names(members))] = said
    return found


def table(shadow, rows, columns=(), value="expected", day=None):
    return cells(pivots.pivot(shadow, Layout.of(rows, columns, value), Scope("QSE1", day, day)))


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.lists(st.sampled_from(Dimension), unique=True, max_size=5),
    st.integers(0, 1),
    st.sampled_from([Scope(), Scope("qse1"), Scope(first=date(2026, 2, 4)), Scope(statement=StatementKind.DAM)]),
    st.randoms(),
)
def test_any_layout_adds_up_to_settle_and_any_cell_to_its_lines(mixed, dimensions, columns, scope, chance):
    layout = Layout(tuple(dimensions[columns:]), tuple(dimensions[:columns]))
    pivot = pivots.pivot(mixed, layout, scope)
    assert pivot.cents[TOTAL, TOTAL] == (mixed.settle(scope)["amount"] * 100).round().sum()
    if layout.columns:
        assert (pivot.cents[:, 1:].sum(axis=1) == pivot.cents[:, TOTAL]).all()
    for parent in np.unique(pivot.parent[1:]):
        assert (pivot.cents[pivot.parent == parent].sum(axis=0) == pivot.cents[parent]).all()
    row = chance.choice(pivot.outline(lambda _: True))
    column = chance.choice(np.flatnonzero(pivot.marks[row]).tolist())
    cell = {**pivot.members(row), **pivot.columns[column]}
    lines = pivots.lines(mixed, layout, cell, scope)
    assert len(lines) and (lines["amount"] * 100).round().sum() == pivot.cents[row, column]
    assert pivot.find(cell) == (row, column)


def test_random_awards_by_resource_and_month_are_exact(shadow_of):
    chance, rows, wanted = random.Random(7), [], Counter()
    for month, day in (("March 2025", "2025-03-30"), ("March 2025", "2025-03-31"), ("April 2025", "2025-04-01")):
        for hour in range(1, 25):
            price_cents = chance.randrange(1, 99_999)
            rows.append(f"{day},{hour},,,MCPCRU,{price_cents / 100},own\n")
            for resource in ("UNIT1", "UNIT2"):
                mw = chance.randrange(1, 500)
                rows.append(f"{day},{hour},QSE1,{resource},PCRUR,{mw},own\n")
                wanted.subtract(dict.fromkeys([(), (month,), (resource,), (resource, month)], mw * price_cents))
    shadow = shadow_of({"awards.csv": books.INPUTS + "".join(rows)})
    assert table(shadow, ["resource"], ["month"]) == {names: [cents] for names, cents in wanted.items()}
    assert settled_by_charge(shadow.settle())["amount_cents"].tolist() == [wanted[()]]


def test_what_is_missing_marks_its_totals_and_is_never_zero(mixed):
    assert table(mixed, ["family", "charge"], day=books.DAY) == {
        (): [-175_000, "missing"],
        (PRICED,): [-175_000, "missing"],
        (PRICED, "Reg-Down day-ahead payment"): ["missing"],
        (PRICED, REG_UP): [-165_000, "missing"],
        (PRICED, "RRS day-ahead payment"): [-10_000],
    }
    by_resource = table(mixed, ["resource"], day=books.DAY)
    assert (by_resource["UNIT1",], by_resource["UNIT2",]) == ([-165_000, "missing"], [-10_000])
    assert table(mixed, ["hour_of_day"], day=date(2026, 2, 9)) == {
        (): [-600, "missing"],
        ("Whole day",): ["missing"],
        ("Hour 10",): [-600, "missing"],
    }
    in_hour = {Dimension.CHARGE: "RTRUIMBAMT", Dimension.HOUR_OF_DAY: 10}
    lines = pivots.lines(mixed, Layout(), in_hour, Scope(first=date(2026, 2, 9)))
    assert lines[["charge", "basis"]].to_numpy().tolist() == [["RTRUIMBAMT", "missing"]]


def test_periods_open_to_intervals_and_keep_the_repeated_hour(mixed):
    autumn = Scope("Q2")
    assert list(cells(pivots.pivot(mixed, Layout.of(["day", "hour", "interval"]), autumn)).items())[1:] == [
        (("2024-11-03 Sun",), [-2_100]),
        (("2024-11-03 Sun", "Hour 2"), [-700]),
        (("2024-11-03 Sun", "Hour 2 (repeated)"), [-1_400]),
    ]
    assert cells(pivots.pivot(mixed, Layout.of(["hour_of_day"]), autumn)) == {(): [-2_100], ("Hour 2",): [-2_100]}
    assert table(mixed, ["hour", "interval"], day=date(2026, 2, 3))["2026-02-03 hour 10", "Interval 1"][0] == -42_500


def test_stated_and_variance_say_what_they_leave_out(mixed):
    march = Scope("QSE1", books.DAY, books.NEXT_DAY)
    for rows in (["statement"], ["statement", "hour"]):  # from daily totals, and from lines
        stated, variance = (cells(pivots.pivot(mixed, Layout.of(rows, (), v), march)) for v in ("stated", "variance"))
        assert (stated["DAM",], stated["DAM, not loaded",]) == ([-212_500], ["no statement"])
        assert variance[()] == [-10_000, "not checked", "no statement"]
    lines = pivots.lines(mixed, BUILT_IN["Variance by charge"], {Dimension.CHARGE: "PCRRAMT"}, march)
    assert lines[["expected", "stated", "amount"]].to_numpy().tolist() == [[-100, -200, -100]]
    assert table(mixed, ["family"], value="stated", day=books.DAY)[NO_RULE,] == [7_500]
    for value in (Value.STATED, Value.VARIANCE):
        with pytest.raises(CannotPivot, match="for the QSE as a whole"):
            pivots.pivot(mixed, replace(BUILT_IN["Resources by month"], value=value), march)


def test_a_scope_without_lines_is_empty_in_every_layout(mixed):
    for layout in BUILT_IN.values():
        assert pivots.pivot(mixed, layout, Scope(last=date(2020, 1, 1))).is_empty


def test_too_many_columns_or_cells_name_the_limit(mixed, monkeypatch):
    monkeypatch.setattr(arithmetic, "MOST_COLUMNS", 2)
    with pytest.raises(CannotPivot, match="has 3 columns, and the limit is 2"):
        pivots.pivot(mixed, Layout.of([], ["qse"]), Scope())
    monkeypatch.setattr(arithmetic, "MOST_CELLS", 3)
    with pytest.raises(CannotPivot, match="more than 3 cells"):
        pivots.pivot(mixed, Layout.of(["qse"]), Scope())


def test_an_export_has_titles_and_totals_after_their_parts(mixed):
    pivot = pivots.pivot(mixed, Layout.of(["family", "charge"], ["day"]), Scope("QSE1", books.DAY, books.NEXT_DAY))
    saved = exported(pivot, pivot.outline(lambda _: True))
    assert list(saved) == ["Family", "Charge", "2025-03-04 Tue", "2025-03-05 Wed", "Total expected ($)", "Note"]
    note = "Leaves out amounts whose inputs are missing (2025-03-04 Tue)."
    assert saved.astype(object).fillna("").to_numpy().tolist() == [
        [PRICED, "Reg-Down day-ahead payment (PCRDAMT)", "", "", "", note],
        [PRICED, f"{REG_UP} (PCRUAMT)", -1650, -60, -1710, note],
        [PRICED, "RRS day-ahead payment (PCRRAMT)", -100, "", -100, ""],
        [f"{PRICED} total", "", -1750, -60, -1810, note],
        ["Total", "", -1750, -60, -1810, note],
    ]


def test_every_charge_has_a_named_family():
    charges = [term.code for term in rulebook().terms.values() if term.kind is Kind.CHARGE]
    assert set(map(family_of, charges)) == set(FAMILIES[:-2])
    assert [family_of(code) for code in ("RTEIAMTQSETOT", "DARTOBLAMT", "RTPCRUAMT_SASM", "LACRRAMT")] == [
        "Real-time energy",
        "PTP obligations",
        "Real-time ancillary services",
        NO_RULE,
    ]


def test_a_workspace_keeps_its_layouts_and_its_daily_totals(tmp_path, monkeypatch):
    path, odd, layout = tmp_path / "books.qse", "=<b>'; drop & go", BUILT_IN["Month to interval"]
    layout = layout.narrowed({Dimension.CHARGE: "PCRUAMT", Dimension.MONTH: 662})
    for name, text in (("own.csv", books.OWN), ("price.csv", books.INPUTS + "2025-03-05,1,,,MCPCRU,3,own\n")):
        (tmp_path / name).write_text(text)
    with Shadow.open(path, create=True) as shadow:
        saved = pivots.SavedLayouts(shadow)
        for name in ("Mine", " mine ", "Other"):
            saved.save(name, Layout())
        saved.save(odd, layout, instead_of="Other")
        shadow.workspace.remember("pivot layouts", "From a later release", '{"rows": ["client"]}')
        for name in (" ", "charges BY month"):
            with pytest.raises(ShadowError):
                saved.save(name, layout)
        for name, cents in (("own.csv", -181_000), ("price.csv", -184_000)):
            shadow.data.import_files([tmp_path / name])
            assert table(shadow, []) == {(): [cents]}
    with Shadow.open(path, read_only=True) as shadow:
        monkeypatch.setattr(shadow.settler, "lines", None)
        assert table(shadow, []) == {(): [-184_000]}
        assert pivots.SavedLayouts(shadow).all() == {odd: layout, "mine": Layout()}
        with pytest.raises(ShadowError, match="reading only"):
            pivots.SavedLayouts(shadow).delete("mine")
