"""Saves a small workspace of today's format, for the tests of later releases to open.

Run `python -m tests.workspace.stored.make` from the top folder after raising FORMAT, and keep the older files.
"""

import lzma
import os
import tempfile
from datetime import date
from pathlib import Path

from qse_shadow.api import Shadow
from qse_shadow.api.data import Data
from qse_shadow.api.times import Time
from qse_shadow.market.clock import Grain
from qse_shadow.market.resources import ResourceKind
from qse_shadow.records import Resource
from qse_shadow.workspace import Workspace, migrations
from tests.workspace.made import award, load, stated, values

FOLDER = Path(__file__).parent
STAMPS = range(15, 40 * 300, 300)


def fill(workspace):
    load(workspace, Resource("UNIT1", "QSE1", ResourceKind.STORAGE, "UNIT1_RN"), name="resources.csv")
    load(workspace, award(10, qse=""), values("MCPCRU", [0], [4.25]), name="day-ahead.csv")
    limits = [90 + number / 10 for number in range(len(STAMPS))]
    load(workspace, values("HSL", STAMPS, limits, Grain.SCED, resource="UNIT1"), name="telemetry.csv")
    load(workspace, stated((0, "PCRUAMT", -4250)), name="statement.csv")
    data = Data(workspace)
    data.undo(load(workspace, award(99), name="wrong.csv").import_id)
    data.override("MCPCRU", Time.of(date(2025, 2, 5), 1), {}, 4.5, "Corrected price")
    shadow, filed = Shadow(workspace), date(2025, 2, 12)
    shadow.findings.annotate(shadow.findings.all()[0], "See the price notice")
    (dispute,) = shadow.disputes.make(shadow.findings.all(), on=filed)
    shadow.disputes.update(dispute, contact="Desk", contact_information="555", tracking_number="1-1001", on=filed)
    shadow.calendar.set_holiday(date(2025, 2, 17))


if __name__ == "__main__":
    # The history names the user and each file's folder.
    os.environ["LOGNAME"] = "test"
    os.chdir(FOLDER.anchor)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "stored.qse")
        with Workspace.open(path, create=True) as workspace:
            fill(workspace)
        (FOLDER / f"format-{migrations.FORMAT}.qse.xz").write_bytes(lzma.compress(path.read_bytes()))
