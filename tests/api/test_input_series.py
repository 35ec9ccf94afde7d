"""An input as the series of a chart."""

from datetime import UTC, datetime

from qse_shadow.api import Scope, Shadow
from qse_shadow.api.input_series import input_series
from tests.api.inputs import save

HEADER = "operating_day,hour_ending,sced_time,qse,resource,point,determinant,value,side,statement,version\n"


def test_ours_stands_beside_ercots_latest_run_and_each_value_holds_only_for_its_time(tmp_path):
    rows = [f"2025-11-02,{hour},,Q,U,,PCRUR,{hour},own,," for hour in (1, 5)]
    rows += ["2025-11-02,1,,Q,U,,PCRUR,8,ercot,DAM_RESETTLEMENT,2", "2025-11-02,1,,Q,U,,PCRUR,7,ercot,DAM,1"]
    rows += [f",,2025-11-02 {time},Q,U,,HSL,9,own,," for time in ("09:00:00", "09:04:00", "11:00:00")]
    with Shadow.of(save(tmp_path, inputs=HEADER + "\n".join([*rows, "2025-11-02,,,,,,FIP,3,own,,"]))) as shadow:
        awards, limits, fuel = (
            input_series(shadow.workspace, Scope(), code).series for code in ("PCRUR", "HSL", "FIP")
        )
    assert [(each.name, each.side, each.value.tolist()) for each in awards] == [
        ("U", "own", [1, 5]),
        ("U", "ercot", [8]),
    ]
    midnight = datetime(2025, 11, 2, 5, tzinfo=UTC).timestamp()
    assert (awards[0].start - midnight).tolist() == [0, 5 * 3600]  # the clocks went back in between
    assert (awards[0].width.tolist(), limits[0].width.tolist()) == ([3600, 3600], [240, 300, 300])
    assert fuel[0].width.sum() == 25 * 3600


def test_a_market_wide_report_gives_a_few_lines_with_our_points_first(tmp_path):
    prices = HEADER + "".join(f"2026-02-03,1,,,,P{n},DASPP,{n},own,,\n" for n in range(1, 21))
    with Shadow.of(save(tmp_path, prices=prices, resources="Resource,QSE,Settlement Point\nU,Q,P9\n")) as shadow:
        first, exact, part = (input_series(shadow.workspace, Scope(), "DASPP", each) for each in ("", "p2", "0"))
    assert (len(first.names), len(first.series), first.series[0].name) == (20, 8, "P9")
    assert [[each.name for each in found.series] for found in (exact, part)] == [["P2"], ["P10", "P20"]]
