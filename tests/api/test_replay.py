import pandas as pd
import pytest

from qse_shadow import api
from qse_shadow.api.replay import replay_example, run_replay, save_replay_templates
from qse_shadow.replay.examples import EXAMPLES

HEADER = "operating_day,hour_ending,qse,resource,determinant,value,side\n"


@pytest.fixture
def shadow(tmp_path):
    with api.Shadow.open(tmp_path / "books.qse", create=True) as opened:
        yield opened


def load(shadow, tmp_path, rows):
    (tmp_path / "given.csv").write_text(HEADER + rows)
    assert not shadow.data.import_files(tmp_path / "given.csv").problems


def totals(lines, charge):
    return lines[lines.charge == charge].groupby("qse", observed=True).amount.sum().round(2).to_dict()


@pytest.mark.parametrize("example", [each for each in EXAMPLES.values() if each.published], ids=lambda each: each.name)
def test_each_published_example_matches_its_published_values(example):
    statuses = set(replay_example(example.name).compare(example.published_values).status)
    assert "match" in statuses and "differs" not in statuses


@pytest.mark.parametrize(
    ("example", "charge", "expected"),
    [
        ("auction", "PCRUAMT", {"QSE1": -28.70, "QSE4": -12.30}),
        ("rprs-3-hours", "PCRPAMT", {"QSE1": -3 * 120 * 4, "QSE2": 0}),
        ("rprs", "PCRPLCAMT", {"QDELTA": -2 * 40 * 18}),
        # 20 MW at 30, 3 at 16 and 40 at 48; the 0.5 and 5.5 MW at 21 are rounded in their own zones.
        ("one-stack", "BEAMT", dict.fromkeys(("QSE1", "QSE2"), round(-(150 + 12 + 480 + 2.63 + 28.88), 2))),
        ("sasm", "RTPCRRAMT", {"QALPHA": -740, "QBRAVO": -462.5, "QDELTA": 0, "QECHO": -555}),
        ("rsasm", "RRUFQAMT", {"QALPHA": 30 * 14}),
    ],
)
def test_a_replay_settles_from_the_workspace_and_from_its_csv(shadow, tmp_path, example, charge, expected):
    result = replay_example(example)
    result.store(shadow.workspace)
    assert totals(shadow.settle(), charge) == expected
    result.determinants.to_csv(tmp_path / "values.csv", index=False)
    assert totals(api.settle(tmp_path / "values.csv"), charge) == expected


@pytest.mark.parametrize("example", ["capacity", "obligations", "balancing", "deployment", "infeasibility"])
def test_every_determinant_of_a_replay_is_one_that_a_rule_uses(shadow, example):
    result = replay_example(example)
    report = result.store(shadow.workspace)
    assert (report.values, report.notes) == (len(result.determinants), [])


def test_a_stored_replay_is_marked_replaces_awards_by_resource_and_can_be_undone(shadow, tmp_path):
    load(shadow, tmp_path, "2005-07-12,15,QSE1,U1,CRU,4,\n2005-07-12,15,QSE1,U2,CRU,1,\n2005-07-12,15,,,MCPCRU,2,\n")
    report = replay_example("auction").store(shadow.workspace, qse="qse1")
    assert totals(shadow.settle(), "PCRUAMT") == {"QSE1": -28.70}
    assert set(shadow.data.determinants(sources=True).file) == {"Replayed: Capacity auction of bids.csv"}
    assert shadow.data.history().kind.tolist() == ["file", "replay"]
    shadow.data.undo(report.import_id)
    assert totals(shadow.settle(), "PCRUAMT") == {"QSE1": -10}


def test_compare_takes_what_ercot_gave_and_never_a_stored_replay(shadow, tmp_path):
    rows = "2005-07-12,15,QSE1,U1,CRU,4,\n2005-07-12,15,QSE1,U2,CRU,1,\n2005-07-12,16,QSE4,,CRU,9,\n"
    load(shadow, tmp_path, rows + "2005-07-12,15,,,MCPCRU,2,\n2005-07-12,15,,,MCPCRU,4.1,ercot\n")
    result = replay_example("auction")
    result.store(shadow.workspace)
    compared = result.compare(shadow.workspace)[["qse", "replayed", "ercot", "status"]]
    assert compared.values.tolist() == [["QSE1", 7, 5, "differs"], ["QSE4", 3, 0, "differs"], ["", 4.1, 4.1, "match"]]
    assert set(replay_example("sasm").compare(shadow.workspace).status) == {"not_loaded"}


def test_a_nodal_day_compares_with_awards_by_resource_and_settles(shadow, tmp_path):
    load(shadow, tmp_path, "2024-05-01,15,QSE1,U1,PCRUR,4,\n2024-05-01,15,QSE1,U2,PCRUR,3,\n")
    tables = {
        name: pd.read_csv(path).assign(operating_day="2024-05-01") for name, path in EXAMPLES["auction"].files.items()
    }
    result = run_replay("capacity", **tables)
    assert result.compare(shadow.workspace, "QSE1").status.tolist() == ["not_loaded", "match"]
    result.edit("plan", {2: {"mw": 12}}).store(shadow.workspace, "QSE1")
    assert totals(shadow.settle(), "PCRUAMT") == {"QSE1": -36.90}


def test_an_edit_shows_its_effect_and_leaves_the_original_alone():
    result = replay_example("auction")
    assert set(result.edit("bids", {3: {"price": "$6"}}).table().mcpc) == {5.20}
    assert set(result.table().mcpc) == {4.10}
    for table, changes in (("bids", {9: {"mw": 1}}), ("bids", {2: {"qse": "X"}}), ("plan", {2: {"mw": -1}}), ("x", {})):
        with pytest.raises(api.ShadowError):
            result.edit(table, changes)


def test_templates_never_replace_a_file(tmp_path):
    bids, plan = save_replay_templates("capacity", tmp_path / "new")
    assert len(run_replay("capacity", bids=bids, plan=plan).table("rejected")) == 1
    with pytest.raises(api.ShadowError, match="exists already"):
        save_replay_templates("capacity", tmp_path / "new")
