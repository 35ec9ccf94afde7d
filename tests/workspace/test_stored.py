"""Workspaces saved by each release still open. stored/make.py saves them."""

import lzma

import pytest

from qse_shadow.api import Shadow
from qse_shadow.workspace import Workspace, migrations
from tests.workspace.made import award, in_force, load
from tests.workspace.stored.make import FOLDER


def columns(workspace):
    with workspace.cursor() as cursor:
        sql = "SELECT table_name, column_name, data_type FROM duckdb_columns() WHERE NOT internal"
        keys = "SELECT table_name, constraint_text, '' FROM duckdb_constraints() WHERE constraint_type = 'PRIMARY KEY'"
        return sorted(cursor.execute(f"{sql} UNION ALL {keys}").fetchall())


def check_dispute(shadow, folder):
    (dispute,), (finding,) = shadow.disputes.all(), shadow.findings.all()
    assert (dispute.cents, dispute.tracking_number, str(dispute.file_by)) == (250, "1-1001", "2025-02-24")
    assert (finding.decision, finding.note) == ("Disputed", "See the price notice")
    assert shadow.disputes.lines(dispute)[["expected", "stated"]].to_numpy().tolist() == [[-45, -42.5]]
    assert all(path.stat().st_size for path in shadow.disputes.packet(dispute, folder))


@pytest.mark.parametrize("number", range(1, migrations.FORMAT + 1))
def test_a_stored_workspace_opens_with_all_it_held(tmp_path, workspace, number):
    (tmp_path / "stored.qse").write_bytes(lzma.decompress((FOLDER / f"format-{number}.qse.xz").read_bytes()))
    with Workspace.open(tmp_path / "stored.qse") as stored:
        assert columns(stored) == columns(workspace), "The schema has changed: raise FORMAT and add a migration."
        *limits, price, reg_up = in_force(stored)
        assert (price, reg_up) == (("MCPCRU", "DAM", 0, 4.5), ("PCRUR", "QSE1/UNIT1", 0, 10))
        assert (len(limits), limits[-1]) == (40, ("HSL", "QSE1/UNIT1", 11715, 93.9))
        (block,) = stored.blocks(stored.index().query("code == 'HSL'")["id"], lines=True)
        assert (stored.document_name(block.document), block.line[-1]) == ("telemetry.csv", 41)
        assert stored.stated()[["charge", "cents"]].values.tolist() == [["PCRUAMT", -4250]]
        check_dispute(Shadow(stored), tmp_path)
        assert load(stored, award(11)).replaced == 1
