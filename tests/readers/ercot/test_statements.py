import pytest

from qse_shadow.market.clock import Grain, describe
from qse_shadow.readers.ercot.run_names import statement_kind
from qse_shadow.records import Stated
from tests.readers.ercot.builders import charge, details, statement
from tests.readers.ercot.reading import line_of, read

HOURS = [f"-{hour}.25" for hour in range(1, 25)]  # -306.00 in all
PLAIN = statement([charge("PCRUAMT", HOURS)], "-306.00")


def final(*charges, amount="-306.00", net="-6.00"):
    return statement(charges, amount, market="RTM", kind="FINAL", channel=2, net=net, previous="-300.00")


def times(lines):
    return [describe(start, Grain(grain), False) for start, grain in zip(lines.start, lines.grain, strict=True)]


def test_lines_keep_their_amount_time_and_place(tmp_path):
    outcome = read(tmp_path, PLAIN, qse="QALPHA")
    lines = outcome.lines
    assert lines.cents.tolist() == [-hour * 100 - 25 for hour in range(1, 25)]
    assert times(lines) == [f"hour {hour}" for hour in range(1, 25)]
    assert lines.line[6] == line_of(PLAIN, ">-7.25<")
    assert lines.loc[0, ["qse", "statement", "version", "charge"]].tolist() == ["QALPHA", "DAM", 1, "PCRUAMT"]
    assert outcome.of(Stated)[0].statement_id == "S-1"
    assert outcome.memory["statement batch date"] == {"2026-02-03 DAM 1": "2026-02-05"}
    assert not outcome.notes


@pytest.mark.parametrize(
    ("market", "kind", "expected"),
    [
        ("DAM", "DAM", "DAM"),
        ("DAM", "INITIAL", "DAM"),
        ("Day-Ahead", "Resettlement", "DAM_RESETTLEMENT"),
        ("DAM", "DAM Resettlement", "DAM_RESETTLEMENT"),
        ("RTM", "Initial", "RTM_INITIAL"),
        ("REAL TIME", "RTM_FINAL", "RTM_FINAL"),
        ("RTM", "RESETTLE", "RTM_RESETTLEMENT"),
        ("RTM", "True-Up", "RTM_TRUEUP"),
    ],
)
def test_all_six_kinds(tmp_path, market, kind, expected):
    text = statement([charge("PCRUAMT", HOURS)], "-306", market=market, kind=kind)
    assert set(read(tmp_path, text).lines.statement) == {expected}


@pytest.mark.parametrize(
    ("stage", "market"), [("Resettlement", ""), ("FINAL", "DAM"), ("RTM", "RTM"), ("DAM", "RTM"), ("", ""), ("CRR", "")]
)
def test_unclear_kinds_are_not_guessed(stage, market):
    assert statement_kind(stage, market) is None


@pytest.mark.parametrize(
    ("day", "count", "expected"),
    [
        ("03/08/2026", 23, {1: "hour 2", 2: "hour 4", 22: "hour 24"}),
        ("03/08/2026", 92, {7: "hour 2 interval 4", 8: "hour 4 interval 1"}),
        ("11/01/2026", 25, {1: "hour 2", 2: "hour 2 (repeated)", 3: "hour 3", 24: "hour 24"}),
        ("11/01/2026", 100, {8: "hour 2 (repeated) interval 1", 99: "hour 24 interval 4"}),
    ],
)
def test_days_when_the_clocks_change(tmp_path, day, count, expected):
    placed = times(read(tmp_path, statement([charge("X", [1] * count)], count, day=day)).lines)
    assert {position: placed[position] for position in expected} == expected


def test_intervals_are_ordered_by_number(tmp_path):
    head, *intervals = PLAIN.replace("</ChargeType>", "<Interval </ChargeType>").split("<Interval ")
    text = head + "".join(f"<Interval {one}" for one in reversed(intervals[:-1])) + intervals[-1]
    assert read(tmp_path, text).lines.cents.tolist() == read(tmp_path, PLAIN).lines.cents.tolist()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (statement([charge("X", [1] * 24)], 24, day="03/08/2026"), "X has 24 intervals, but 2026-03-08 has 23 hours"),
        (statement([charge("X", [1] * 24, count=96)], 24), "announces 96 intervals and holds 24"),
        (statement([charge("X", [], details(5), count=24)], 5), "announces 24 intervals and holds none"),
        (PLAIN.replace('NUM="7"', 'NUM="6"'), "Interval 6 is there twice"),
        (PLAIN.replace(">-7.25<", ">NaN<"), f"line {line_of(PLAIN, '>-7.25<')}, column IntervalValue: 'NaN'"),
        (PLAIN.replace(">-7.25<", "><"), "IntervalValue is missing"),
        (PLAIN.replace("<StatementType>DAM", "<StatementType>Other"), "'Other' in the market 'DAM' is not known"),
        (PLAIN[:-200], "damaged or cut short"),
    ],
    ids=lambda value: value[:30],
)
def test_what_cannot_be_placed_is_refused(tmp_path, text, words):
    assert words in read(tmp_path, text).problems


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PLAIN.replace("<Amount>-306.00", "<Amount>-305.00"), "PCRUAMT add up to -$306.00, but its Amount"),
        (statement([charge("X", HOURS)], "-306.01"), "is -$306.01, but the charges add up to -$306.00"),
        (final(charge("X", HOURS, details(-306, -6, 2)), net="-7"), "is -$7.00, but the change from the previous"),
        (PLAIN.replace("07:00", "08:00"), "has the ending 08:00"),
    ],
    ids=lambda value: value[-30:],
)
def test_mismatches_are_reported_and_the_intervals_kept(tmp_path, text, words):
    outcome = read(tmp_path, text)
    assert words in outcome.notes
    assert outcome.lines.cents.sum() == -30600


def test_numbers_are_read_as_decimals(tmp_path):
    values = ["1.005", "-.5", "1.2345678E7", "2.675", *["0"] * 20]
    assert read(tmp_path, statement([charge("X", values)], 0)).lines.cents[:4].tolist() == [101, -50, 1234567800, 268]


@pytest.mark.parametrize(
    ("spelled", "kept"),
    [
        ("RTEIAMT", "RTEIAMT"),
        ("rteiamtqsetot ", "RTEIAMTQSETOT"),
        ("RTEIBILLAMT", "RTEIAMT"),
        ("RUFQBILLAMT", "RUFQAMTQSETOT"),
    ],
)
def test_codes_whose_intervals_hold_full_amounts(tmp_path, spelled, kept):
    outcome = read(tmp_path, final(charge(spelled, HOURS, details(-300, -300) + details(-306, -6, 2))), qse="Q")
    assert set(outcome.lines.charge) == {kept}
    assert not outcome.notes


@pytest.mark.parametrize("code", ["RTEIBILLAMT", "RTEIAMT"])
@pytest.mark.parametrize(
    "billing", [details(-306, -6, 2), details(None, -300) + details(None, -6, 2)], ids=["given", "summed"]
)
def test_changes_give_way_to_the_full_amount_of_the_day(tmp_path, code, billing):
    outcome = read(tmp_path, final(charge(code, ["-0.25"] * 24, billing)))
    assert outcome.lines[["charge", "grain", "cents"]].to_numpy().tolist() == [["RTEIAMT", Grain.DAY, -30600]]
    assert "changes from the previous run" in outcome.notes


@pytest.mark.parametrize("changes", [["-0.25"] * 24, []])
def test_changes_alone_are_never_taken_for_full_amounts(tmp_path, changes):
    lines = read(tmp_path, final(charge("RTEIBILLAMT", changes, details(None, -6, 2)))).lines
    assert lines.groupby("charge").cents.sum().to_dict() == {"RTEIBILLAMT_CHANGE": -600}


def test_a_day_amount_becomes_a_daily_line_and_twins_count_once(tmp_path):
    charges = [charge("PCRUBILLAMT", [], details(-306)), charge("PCRUAMT", HOURS), charge("FEEAMT", [], details(6))]
    outcome = read(tmp_path, statement(charges, -300), qse="Q")
    assert outcome.lines.groupby(["charge", "grain"]).cents.sum().to_dict() == {
        ("FEEAMT", Grain.DAY): 600,
        ("PCRUAMT", Grain.HOUR): -30600,
    }
    assert not outcome.notes


def test_the_last_billing_details_decide_on_activity(tmp_path):
    ended = charge("OLDAMT", [5] * 24, details(120, 120) + details(0, -120, 2, "NO"))
    outcome = read(tmp_path, final(ended, charge("X", HOURS, details(-306, 114, 2))))
    assert set(outcome.lines.charge) == {"X"}
    assert "OLDAMT is marked as having no activity" in outcome.notes
    assert "do not match" not in outcome.notes


def test_a_statement_without_activity_still_counts_as_loaded(tmp_path):
    outcome = read(tmp_path, statement([charge("PCRUAMT", [], details(activity="NO"))], 0))
    assert outcome.lines.cents.tolist() == [0]
    assert "has no activity" in outcome.notes


def test_the_account_is_remembered(tmp_path):
    unknown = read(tmp_path, PLAIN)
    assert set(unknown.lines.qse) == {""}
    assert "account 1234567892000 is not known" in unknown.notes
    memory = read(tmp_path, PLAIN, qse="QALPHA").memory
    assert set(read(tmp_path, PLAIN, memory=memory).lines.qse) == {"QALPHA"}
    renamed = read(tmp_path, PLAIN, memory=memory, qse="QNEW")
    assert set(renamed.lines.qse) == {"QNEW"}
    assert "was remembered as QALPHA" in renamed.notes


def test_filtering_by_one_qse_does_not_take_over_the_account_of_another(tmp_path):
    memory = {"account": {"1234567892000": "QALPHA", "555": "QBETA"}}
    assert set(read(tmp_path, PLAIN, memory=memory, qse="QBETA").lines.qse) == {"QALPHA"}


@pytest.mark.parametrize(
    "saved",
    [
        ('<?xml version="1.0" encoding="UTF-8"?>' + PLAIN).encode("utf-16"),
        ('  <?xml version="1.0"?><!-- saved -->' + PLAIN).encode("utf-8-sig"),
        PLAIN.replace("Alpha", "Énergie").replace("\n", "\r\n").encode("cp1252"),
        PLAIN.replace("<Statement>", '<Statement xmlns="urn:other">').replace("NUM", "num").encode(),
    ],
    ids=["utf-16", "marked", "code page", "namespace"],
)
def test_resaved_files_read_the_same(tmp_path, saved):
    assert read(tmp_path, {"renamed.txt": saved}).lines.equals(read(tmp_path, PLAIN).lines)


def test_entities_are_not_expanded(tmp_path):
    (tmp_path / "other.txt").write_text("PRIVATE", encoding="utf-8")
    for entity in ('"PRIVATE"', f'SYSTEM "{(tmp_path / "other.txt").as_uri()}"'):
        outcome = read(tmp_path, f"<!DOCTYPE Statement [<!ENTITY e {entity}>]>" + PLAIN.replace("PCRUAMT", "&e;"))
        assert "DOCTYPE" in outcome.problems
        assert "PRIVATE" not in repr(outcome.records)


def test_lines_are_counted_in_long_files(tmp_path):
    text = PLAIN.replace("<DataSection>", "<DataSection>" + "\n" * 70_000)
    assert read(tmp_path, text).lines.line[6] == line_of(text, ">-7.25<")
