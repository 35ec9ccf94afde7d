import os
import subprocess
import sys

import pytest
from PySide6.QtGui import QImage

HEADLESS = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


def python(code, *arguments, without=()):
    environment = {name: value for name, value in os.environ.items() if name not in without}
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300, check=False)


COMMAND = "import sys; from qse_shadow.cli import main; sys.exit(main(sys.argv[1:]))"
PREBUILT = """
import os, pathlib, qse_shadow.api.sample
qse_shadow.api.sample.build_sample = lambda *_: pathlib.Path(os.environ["SAMPLE"])
"""
FAULT = """
import sys
from PySide6.QtCore import QTimer
from qse_shadow.gui import app, dialogs
from qse_shadow.gui.shell.window import MainWindow

def shown(box):
    print(box.detailedText().split()[-1], box.parent() is None or box.parent().isVisible())
    QTimer.singleShot(0, app.QApplication.closeAllWindows)

dialogs.run_message_box = shown
MainWindow.take = lambda *_: 1 / 0
print(app.run("any.qse"), [name for name in ("duckdb", "pyqtgraph", "qse_shadow.rules") if name in sys.modules])
"""


def test_the_demo_saves_its_overview_without_a_display(tmp_path, copy_sample, monkeypatch):
    monkeypatch.setenv("SAMPLE", str(copy_sample(tmp_path)))
    result = python(PREBUILT + COMMAND, "demo", "--screenshot", tmp_path / "overview.png", without=HEADLESS)
    assert (result.returncode, result.stderr) == (0, "")
    picture = QImage(str(tmp_path / "overview.png")).scaledToWidth(340)
    colors = [picture.pixelColor(x, y) for x in range(40, picture.width()) for y in range(picture.height())]
    assert sum(color.saturation() > 150 for color in colors) > 200  # the charts are drawn


def test_the_first_window_needs_no_heavy_library_and_survives_an_error():
    assert python(FAULT).stdout.splitlines() == ["zero True", "0 []"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")
def test_no_display_is_a_plain_message():
    result = python(COMMAND, without=HEADLESS)
    assert result.returncode == 2 and "no display" in result.stderr
