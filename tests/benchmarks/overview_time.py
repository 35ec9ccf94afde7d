"""Opens a saved workspace in the window, and ends once the Overview shows it: python overview_time.py WORKSPACE"""

import os
import sys
import tempfile
from pathlib import Path

if __name__ == "__main__":
    home = tempfile.TemporaryDirectory()
    os.environ |= {"QT_QPA_PLATFORM": "offscreen", "QSE_SHADOW_HOME": home.name}

    from PySide6.QtCore import QEventLoop, QTimer

    from qse_shadow.gui.app import main_window

    with main_window() as window:
        window.show()
        window.workspaces.open(Path(sys.argv[1]))
        loop, poll, quiet = QEventLoop(), QTimer(interval=10), 0
        poll.timeout.connect(loop.quit)
        poll.start()
        while quiet < 3:
            loop.exec()
            quiet = quiet + 1 if window.settled else 0
        assert window.page("overview").findings.rows
        print(window.session.scope, file=sys.stderr)
