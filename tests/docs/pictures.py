"""Takes the manual's pictures, by following its first reconciliation in the window: python -m tests.docs.pictures"""

import os
import tempfile
from pathlib import Path

from qse_shadow.gui.app import main_window, wait_until_settled
from qse_shadow.gui.pictures import save_picture
from tests.docs.pages import ROOT, save_examples


def follow(window, folder):
    """Yields the name of each picture when the window shows it."""
    files = save_examples(folder)
    window.workspaces.open_sample()
    yield "today"
    window.session.navigate("statements", qse="SAMPLE_QSE", day=window.page("today").inbox.largest().first_day)
    yield "statements"
    window.session.navigate("overview")
    yield "overview"
    window.session.navigate("resources", resource="BLUFF_ESR1")
    yield "resources"
    window.workspaces.open(folder / "books.qse", create=True)
    yield None
    window.session.navigate("data")
    window.take([files["awards.csv"], files["prices.csv"]])
    yield "import"
    window.session.navigate("today")
    window.take([files["statement.csv"], files["extract.csv"]])
    yield None
    window.session.navigate("today")
    yield None
    today = window.page("today")
    today.table.select_where(kind="finding")
    finding = today.decisions
    finding.explain.click()
    yield "explain"
    window.dock.hide()
    finding.dispute.click()
    yield "dispute"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ |= {"QSE_SHADOW_HOME": home, "QT_QPA_PLATFORM": "offscreen", "LOGNAME": "analyst"}
        with main_window() as window:
            window.showNormal()
            window.resize(1366, 768)
            for name in follow(window, Path(home)):
                wait_until_settled(window)
                if name:
                    below = window.status.height() * (not window.session.is_sample)  # it shows the temporary folder
                    picture = window.grab(window.rect().adjusted(0, 0, 0, -below))
                    save_picture(picture, ROOT / "docs" / "pictures" / f"{name}.png")
