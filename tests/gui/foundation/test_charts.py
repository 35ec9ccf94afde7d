from datetime import datetime

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QImage

from qse_shadow.gui import theme
from qse_shadow.gui.charts import BarChart, Bars, HeatMap, LineChart, Mark, TimeChart, Trace, Waterfall
from qse_shadow.gui.charts.axes import central_ticks
from qse_shadow.gui.charts.traces import Points
from qse_shadow.market.clock import CENTRAL


def instant(*parts):
    return datetime(*parts, tzinfo=CENTRAL).timestamp()


def click(qtbot, chart, x, y):
    spot = chart.plot.mapFromScene(chart.box.mapViewToScene(QPointF(x, y)))
    qtbot.mouseClick(chart.plot.viewport(), Qt.MouseButton.LeftButton, pos=spot)


def test_ticks_keep_to_the_central_clock_across_its_change():
    _, ticks = central_ticks(instant(2025, 11, 1, 23), instant(2025, 11, 3, 1), most=5)
    assert [f"{datetime.fromtimestamp(tick, CENTRAL):%H}" for tick in ticks] == ["00", "06", "12", "18", "00"]
    _, ticks = central_ticks(instant(2025, 1, 15), instant(2025, 12, 31), most=4)
    assert ticks == [instant(2025, month, 1) for month in (4, 7, 10)]


def test_downsampling_keeps_spikes():
    y = np.zeros(100_000)
    y[[12_345, 77_777]] = 9000, -50
    x, drawn = Points(Trace("", np.arange(len(y)), y, 1)).outline(0, len(y), 500)
    assert len(x) < 2000 and (np.nanmax(drawn), np.nanmin(drawn)) == (9000, -50)


def test_steps_are_not_joined_across_a_gap():
    x, y = Points(Trace("", [30, 0, 10], [3, 1, 2], 10)).outline(0, 40, 500)
    np.testing.assert_array_equal(x, [0, 10, 10, 20, 20, 30, 40, 40])
    np.testing.assert_array_equal(y, [1, 1, 2, 2, np.nan, 3, 3, np.nan])


def test_a_time_chart_names_the_repeated_hour_and_reports_clicks(show, qtbot):
    starts = instant(2025, 11, 2) + 3600 * np.arange(25)
    chart = show(TimeChart("Amounts", "$"))
    chart.set_traces(
        [Trace("Expected", starts, np.arange(25) * -1000.0, 3600), Trace("Stated", starts[:2], [1, 2], 3600)]
    )
    assert chart.describe(starts[2] + 60, 0) == "2025-11-02 hour 2 (repeated)\nExpected: −$2,000.00"
    assert chart.legend.entries == [("Expected", "blue"), ("Stated", "orange")]
    qtbot.wait(1)
    with qtbot.waitSignal(chart.clicked) as clicked:
        click(qtbot, chart, starts[5] + 1800, -100)
    assert clicked.args == [starts[5]]


def test_stacked_bars_pile_up_on_each_side_of_zero(show, qtbot):
    chart = show(BarChart("By day"))
    chart.set_bars(
        ["a", "b"], [Bars("One", [10, -5]), Bars("Two", [30, 7]), Bars("Three", [np.nan, -15])], stacked=True
    )
    low, high = chart.box.viewRange()[1]
    assert -25 < low <= -20 and 40 <= high < 45
    assert chart.describe(0.2, 0) == "a\nOne: $10.00\nTwo: $30.00\nThree: –"
    with qtbot.waitSignal(chart.clicked) as clicked:
        click(qtbot, chart, 1, 1)
    assert clicked.args == [1]


def test_a_heat_map_cell(show, qtbot):
    chart = show(HeatMap("Variance"))
    chart.set_cells(["X", "Y"], ["1", "2", "3"], [[0, 5, np.nan], [-2, 0, 1]], {(0, 2): Mark("?", "Missing input")})
    assert chart.describe(0, 1) == "Y, 1\n−$2.00"
    assert chart.describe(2, 0).endswith("Missing input")
    with qtbot.waitSignal(chart.clicked) as clicked:
        click(qtbot, chart, 2, 1)
    assert clicked.args == [1, 2]


def test_a_waterfall_saves_as_a_picture_in_the_current_theme(show, answers, tmp_path):
    chart = show(Waterfall("Why"), 400, 200)
    chart.set_steps(("Expected", -5000), [("Award", 1912.5)], ("Stated", -3087.5))
    assert chart.describe(0, 1) == "Award: +$1,912.50"
    theme.THEME.install("dark")
    answers.paths.append(tmp_path / "why.png")
    chart.save_button.click()
    picture = QImage(str(tmp_path / "why.png"))
    assert picture.width() == 800 and picture.pixelColor(400, 20).lightness() < 60


@pytest.mark.parametrize(
    ("make", "empty"),
    [
        (lambda: TimeChart("", "$"), lambda chart: chart.set_traces([Trace("a", [], [], 900)])),
        (lambda: LineChart("", "$", "MW"), lambda chart: chart.set_traces([Trace("a", [1], [np.nan])])),
        (lambda: BarChart(""), lambda chart: chart.set_bars([], [Bars("a", [])])),
        (lambda: HeatMap(""), lambda chart: chart.set_cells([], [], [])),
        (lambda: Waterfall(""), lambda chart: chart.set_steps(("a", np.nan), [], ("b", 1))),
    ],
)
def test_no_data(show, make, empty):
    chart = show(make())
    empty(chart)
    chart.grab()
    assert chart.is_empty and not chart.save_button.isEnabled()
