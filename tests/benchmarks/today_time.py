"""Opens a saved workspace in the window, and ends once Today is complete: python today_time.py WORKSPACE"""

import os
import sys
from pathlib import Path

if __name__ == "__main__":
    home = Path(sys.argv[1]).with_suffix(".settings")  # which remember the last look
    home.mkdir(exist_ok=True)
    os.environ |= {"QT_QPA_PLATFORM": "offscreen", "QSE_SHADOW_HOME": str(home)}

    from qse_shadow.gui.app import main_window, wait_until_settled

    with main_window() as window:
        window.show()
        window.workspaces.open(Path(sys.argv[1]))
        wait_until_settled(window)
        assert window.page("today").items
