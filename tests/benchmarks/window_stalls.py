"""How long the window's event loop stalls with a million rows on the screen.

    python -m tests.benchmarks.window_stalls

A timer asks to fire every millisecond. The longest gap between two firings, while an action and the background work
that it starts are under way, is that action's stall. Painting is included. Without a display it runs offscreen.
"""

import json
import os
import sys
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd

from qse_shadow.api import Scope

ROWS = 1_000_000
START = 1767247200  # 2026-01-01 00:00 Central


def _lines():
    random = np.random.default_rng(7)

    def names(choices):
        return pd.Categorical.from_codes(random.integers(0, len(choices), ROWS), choices)

    return pd.DataFrame(
        {
            "operating_day": (np.arange(ROWS) * 365 // ROWS * 86400 + 1767225600).astype("datetime64[s]"),
            "hour_ending": random.integers(1, 25, ROWS),
            "interval": pd.array(random.integers(1, 5, ROWS), dtype="Int8"),
            "charge": names([f"RT{service}IMBAMT" for service in ("RU", "RD", "RR", "NS", "ECR")]),
            "resource": pd.array(names([f"BATTERY_{n}" for n in range(50)]), dtype="str"),  # text, the slow case
            "expected": random.integers(-(10**7), 10**7, ROWS) / 100,
            "variance": random.integers(-(10**5), 10**5, ROWS) / 100,
            "status": names(["match", "variance", "missing_input"]),
        }
    )


def _write_awards(path):
    """A million SCED awards: 50 batteries, five services, a fortnight."""
    runs = np.datetime64("2026-01-01T00:00:10") + np.arange(ROWS // 250) * np.timedelta64(300, "s")
    frame = pd.DataFrame({"sced_time": runs.repeat(50), "qse": "QA"})
    frame["resource"] = np.tile([f"BATTERY_{n}" for n in range(50)], len(runs))
    for position, service in enumerate(("RU", "RD", "RR", "NS", "ECR")):
        frame[f"RT{service}AWDS"] = np.random.default_rng(position).integers(0, 500, len(frame)) / 10
    frame.to_csv(path, index=False)


def _longest_stall(window, *steps):
    """In milliseconds. Each step is taken in a turn of the event loop of its own."""
    from PySide6.QtCore import QEventLoop, Qt, QTimer

    loop, timer = QEventLoop(), QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
    waiting, firings, quiet = list(steps), [time.perf_counter()], [0]

    def fired():
        firings.append(time.perf_counter())
        quiet[0] = quiet[0] + 1 if window.settled else 0
        if waiting and quiet[0] > 2:
            quiet[0] = 0
            waiting.pop(0)()
        elif quiet[0] > 20:
            loop.quit()

    timer.timeout.connect(fired)
    timer.start()
    loop.exec()
    timer.stop()
    return round(float(np.diff(firings).max()) * 1000, 1)


def _actions(window, folder):
    from qse_shadow.gui.charts import TimeChart, Trace
    from qse_shadow.gui.tables import DataTable
    from qse_shadow.gui.widgets import Card

    lines, instants = _lines(), START + 30 * np.arange(ROWS)
    _write_awards(folder / "awards.csv")
    table, chart, both = DataTable("Lines"), TimeChart("Amounts", "$"), Card()
    both.body.addWidget(table, 2)
    both.body.addWidget(chart, 1)
    stack, bar = window.page_area.stack, table.view.verticalScrollBar()
    data_page = stack.currentWidget()
    stack.setCurrentIndex(stack.addWidget(both))
    traces = [Trace(name, instants, lines[name].to_numpy(), 30) for name in ("expected", "variance")]
    spans = [30 * ROWS * 0.7**n for n in range(24)]

    def scrolling():
        return [lambda n=n: bar.setValue(bar.maximum() * n // 40) for n in range(41)]

    return {
        "show": [lambda: table.set_frame(lines), lambda: chart.set_traces(traces)],
        "scroll": scrolling(),
        "sort": [lambda key=key: table.sort_by(key, True) for key in ("variance", "resource", "operating_day")],
        "filter": [lambda text=text: table.set_filter(text) for text in ("battery_4", "rtru 2026-03", "1,912", "")],
        "select_all": [table.view.selectAll, table.view.clearSelection],
        "chart_zoom": [lambda span=span: chart.zoom_to(START, START + span) for span in spans] + [chart.reset_view],
        "export": [lambda: table.export(folder / "lines.csv")],
        "import": [lambda: stack.setCurrentWidget(data_page), lambda: window.take([folder / "awards.csv"])],
        "browse_inputs": [lambda: window.session.navigate("data", tab="inputs")],
    }


def measure(year=None) -> dict:
    """The longest stall of each action, in milliseconds. `year` is a workspace to work out whole on the Overview."""
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from qse_shadow.gui.app import main_window

    with tempfile.TemporaryDirectory() as name, patch.dict(os.environ, QSE_SHADOW_HOME=name), main_window() as window:
        window.showNormal()
        window.resize(1366, 768)
        _longest_stall(window, lambda: window.workspaces.open(Path(name) / "stalls.qse", create=True))
        _longest_stall(window, lambda: window.session.navigate("data"))
        actions = _actions(window, Path(name))
        _longest_stall(window)
        stalls = {action: _longest_stall(window, *steps) for action, steps in actions.items()}
        assert len(window.page("data").views["inputs"].table.frame) == ROWS
        if year:
            _longest_stall(window, lambda: window.workspaces.open(year), lambda: window.session.navigate("overview"))
            stalls["overview_of_the_whole_year"] = _longest_stall(window, lambda: window.session.set_scope(Scope()))
            stalls["pivot_of_the_whole_year"] = _longest_stall(window, lambda: window.session.navigate("charges"))
    return stalls


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
