"""Repeats, conflicts, refusals and what an import replaces."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qse_shadow.market.clock import Grain
from qse_shadow.market.runs import Run, StatementKind
from qse_shadow.records import Canceled, Document, InputFile, Memo, Problem, Rank, Resource, Side, Skipped
from qse_shadow.workspace import Outcome, Workspace, change, spool, store
from qse_shadow.workspace.value_intake import MOST_BLOCK_BYTES
from tests.workspace.made import DAY, award, file, in_force, load, said, stated, values


def test_a_value_keeps_its_file_and_line(workspace):
    load(workspace, values("MCPCRU", [7200, 0], [3.5, 1.25], line=40), name="prices.csv")
    (block,) = workspace.blocks(workspace.index()["id"], lines=True)
    assert (block.code, block.day, block.grain, block.run) == ("MCPCRU", DAY, Grain.HOUR, None)
    assert (block.second.tolist(), block.value.tolist(), block.line.tolist()) == ([0, 7200], [1.25, 3.5], [41, 40])
    assert workspace.document_name(block.document) == "prices.csv"


def test_exact_repeats_collapse_with_a_note(workspace):
    report = load(workspace, award(10), award(11, hour=2, line=3), award(10, line=9))
    assert report.values == 2
    assert "1 exact repeat of PCRUR counted once, such as lines 2 and 9" in said(report.notes)


def test_two_values_for_one_key_name_both_lines(workspace):
    report = load(workspace, award(10), award(11, hour=2, line=3), award(12.5, resource="unit1", line=9))
    assert "Lines 2 and 9 give two different values of PCRUR for QSE1, UNIT1 on 2025-02-05 hour 1: 10 and 12.5" in said(
        report.problems
    )


def test_an_interval_that_contradicts_its_hour_is_a_conflict(workspace):
    hour = values("RTQQEP", [3600], [10], qse="Q", point="P")
    report = load(workspace, hour, values("RTQQEP", [900, 4500], [3, 4], Grain.QUARTER, line=3, qse="Q", point="P"))
    assert len(report.problems) == 1
    assert "Lines 2 and 4" in said(report.problems)
    assert "Line 2 holds for the whole hour" in said(report.problems)


def test_sides_runs_and_ranks_do_not_conflict(workspace):
    runs = [Run(StatementKind.DAM, 1), Run(StatementKind.DAM_RESETTLEMENT, 2)]
    theirs = [award(20 + run.version, side=Side.ERCOT, run=run) for run in runs]
    assert load(workspace, award(10), award(9, rank=Rank.ADVISORY), *theirs).problems == []
    assert [value for *_, value in in_force(workspace)] == [10, 21, 22]
    assert workspace.index()[["statement", "version"]].values.tolist()[-1] == ["DAM_RESETTLEMENT", 2]


def test_a_later_import_wins_and_says_what_it_replaced(workspace):
    load(workspace, values("MCPCRU", [0, 3600, 7200], [1, 2, 3]))
    report = load(workspace, values("MCPCRU", [3600, 7200, 10800], [2, 30, 40]))
    assert [value for *_, value in in_force(workspace)] == [1, 2, 30, 40]
    assert report.replaced == 2
    assert "Replaces 2 earlier values, 1 with a different number" in said(report.notes)


def test_a_new_version_of_a_file_says_when_the_old_one_still_counts(workspace):
    load(workspace, award(1), award(2, hour=2), name="awards.csv")
    assert "came from" not in said(load(workspace, award(3), award(4, hour=2), name="awards.csv").notes)
    assert "came from" not in said(load(workspace, award(3), name="other.csv").notes)
    assert "Import 2 came from this file too" in said(load(workspace, award(5), name="awards.csv").notes)


def test_a_correction_wins_whatever_the_order(workspace):
    load(workspace, values("MCPCRU", [0], [5], rank=Rank.CORRECTION))
    report = load(workspace, values("MCPCRU", [0], [4]))
    assert (in_force(workspace), report.replaced) == ([("MCPCRU", "DAM", 0, 5)], 0)
    assert "stays in force over 1 value" in said(report.notes)


def test_a_later_value_wins_across_grains(workspace):
    load(workspace, values("RTSPP", [0, 3600], [10, 20], point="P"))
    load(workspace, values("RTSPP", [900], [11], Grain.QUARTER, point="P"))
    assert [row[2:] for row in in_force(workspace)] == [(0, 10), (900, 11), (1800, 10), (2700, 10), (3600, 20)]
    load(workspace, values("RTSPP", [0], [7], Grain.DAY, point="P"))
    assert in_force(workspace) == [("RTSPP", "P", 0, 7)]


def test_a_later_hourly_reading_replaces_the_time_stamped_ones_of_its_hour(workspace):
    load(workspace, values("HSL", [10, 3610], [1, 2], Grain.SCED, qse="Q", resource="R"))
    load(workspace, values("HSL", [0], [9], qse="Q", resource="R"))
    assert [row[2:] for row in in_force(workspace)] == [(0, 9), (3610, 2)]


def test_the_same_bytes_twice_change_nothing(workspace):
    first = store(workspace, [file(award(1), digest="same"), file(award(1), digest="same")])
    load(workspace, award(2))
    again = load(workspace, award(1), digest="same")
    assert [each.outcome for each in (*first.files, again)] == [Outcome.STORED, *[Outcome.ALREADY_STORED] * 2]
    assert (workspace.revision, in_force(workspace)[0][3]) == (2, 2)


@pytest.mark.parametrize("batch_bytes", [1, 10**9], ids=["already sent to the database", "still waiting"])
def test_a_refused_zip_stores_nothing_and_its_neighbors_are_stored(workspace, monkeypatch, batch_bytes):
    monkeypatch.setattr(change, "_MOST_BYTES", batch_bytes)
    good = [award(5, hour=2), stated((0, "PCRUAMT", 1)), Resource("R", "Q"), Memo("topic", "key", "value")]
    members = [Document("a.csv", "Test", good), Document("b.csv", "Test", [Problem("b.csv", 3, "Wrong.")])]
    report = store(workspace, [file(award(1)), InputFile(Path("x.zip"), "zip", members), file(award(3, hour=3))])
    assert report.summary == "2 files stored, 1 refused"
    assert [value for *_, value in in_force(workspace)] == [1, 3]
    with workspace.cursor() as cursor:
        tables = ("blocks", "documents", "statements", "resources", "memos")
        assert [cursor.execute(f"SELECT count(*) FROM {name}").fetchone()[0] for name in tables] == [2, 2, 0, 0, 0]


def test_a_file_with_nothing_to_read_is_skipped(workspace):
    report = store(workspace, [file(Skipped("It is a picture."), name=name) for name in ("a.png", "b.png")])
    assert (report.summary, workspace.revision) == ("2 files skipped", 0)
    assert said(report.notes) == "a.png and b.png: Skipped. It is a picture."


def test_canceling_stores_nothing(workspace):
    def cancel(*_):
        raise Canceled

    with pytest.raises(Canceled):
        store(workspace, [file(award(1))], progress=cancel)
    assert (workspace.revision, in_force(workspace)) == (0, [])
    assert load(workspace, award(1)).outcome is Outcome.STORED


def test_blocks_with_the_same_names_share_their_series(workspace):
    load(workspace, values("PCRUR", [0, 0, 86400, 86400], [1, 2, 3, 4], qse="Q", resource=["A", "B", "B", "A"]))
    today, tomorrow = workspace.blocks(workspace.index()["id"])
    assert today.series is tomorrow.series
    assert tomorrow.value.tolist() == [4, 3]


@pytest.fixture(scope="module")
def reused():
    with Workspace.scratch() as scratch:
        yield scratch


# The span holds the spring change of the clocks.
cells = st.dictionaries(
    st.tuples(st.sampled_from("ABC"), st.integers(30 * 86400, 35 * 86400)), st.integers(-999, 999), min_size=1
)


@settings(max_examples=25)
@given(cells=cells, chunk=st.integers(1, 9), memory=st.sampled_from([0, 100, 10**9]))
def test_any_order_and_chunking_stores_the_same_values(reused, cells, chunk, memory):
    rows = [(name, second, tenths / 10) for (name, second), tenths in cells.items()]
    parts = [list(zip(*rows[first : first + chunk], strict=True)) for first in range(0, len(rows), chunk)]
    known = len(reused.index())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(spool, "MOST_BYTES_IN_MEMORY", memory)
        load(reused, *(values("HSL", when, mw, Grain.SCED, qse="Q", resource=list(who)) for who, when, mw in parts))
    blocks = reused.blocks(reused.index()["id"][known:])
    # Seconds count from each day's start, and the days after 9 March begin an hour earlier.
    starts = {block: (block.day - DAY) * 86400 - 3600 * (block.day - DAY > 32) for block in blocks}
    found = [
        (block.series[row][1], starts[block] + int(second), value)
        for block in blocks
        for row, second, value in zip(block.row, block.second, block.value, strict=True)
    ]
    assert sorted(found) == sorted(rows)
    assert all(np.all(block.second >= 0) for block in blocks)


@pytest.mark.parametrize("resources", [1, 70])
def test_a_large_day_is_split_into_small_blocks_and_loses_nothing(workspace, resources):
    chance, count = np.random.default_rng(2), 21_000
    cells = chance.permutation(count)
    names, seconds, numbers = [f"R{n}" for n in cells % resources], cells // resources, chance.random(count)
    report = load(workspace, values("HSL", seconds, numbers, Grain.SCED, qse="Q", resource=names))
    assert (report.values, report.replaced) == (count, 0)
    assert in_force(workspace) == sorted(zip(["HSL"] * count, (f"Q/{n}" for n in names), seconds, numbers, strict=True))
    with workspace.cursor() as cursor:
        assert cursor.execute("SELECT max(octet_length(numbers)) FROM blocks").fetchone()[0] <= MOST_BLOCK_BYTES
