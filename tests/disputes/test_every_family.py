"""A wrong amount for each charge of the worked examples goes all the way: finding, dispute, evidence, packet."""

import csv
from decimal import Decimal
from pathlib import Path

import pytest

from qse_shadow.api import Shadow
from qse_shadow.disputes.evidence import read_evidence
from tests.disputes.packets import read_packet

CASES = Path(__file__).parents[1] / "rules" / "cases"
CHARGES = {
    "ruc-decommitment": "RUCDCAMT",
    "ruc-capacity-credit": "RUCCSAMT",
    "dam-make-whole-curve": "DAMWAMT",
    "crr-deration": "DAOBLAMT",
    "emergency-energy": "EMREAMT",
    "ers-and-securitization": "ERSPAMT",
    "rmr-unit": "RMRAAMT",
}
NEEDED = {
    "RUCDCAMT": {"RUCDECOMMIT", "SUO", "RTSPP"},
    "RUCCSAMT": {"RUCSFTOT", "RTQQEPSNAP", "RTAML"},
    "DAMWAMT": {"EOCMW", "EOCPR", "DASUFLAG"},
    "DAOBLAMT": {"DAWASF", "DRF", "MAXRESPR"},
    "EMREAMT": {"EBP", "EBPPR", "RTMG"},
    "ERSPAMT": {"TPH", "COMPOFFERMW"},
    "RMRAAMT": {"RESREV", "RESKIND"},
}


def read(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def write(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(column for row in rows for column in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path


def of_case(name, file):
    """Each case has resources of its own."""
    return [
        row | ({"resource": f"{row['resource']}_{name[:5]}"} if row.get("resource") else {})
        for row in read(CASES / name / file)
    ]


@pytest.fixture(scope="module")
def disputes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("families")
    inputs = [
        row | {"side": side} for name in CHARGES for row in of_case(name, "input.csv") for side in ("own", "ercot")
    ]
    stated = []
    for name, charge in CHARGES.items():
        first, *rest = (row for row in of_case(name, "expected.csv") if row["charge"] == charge)
        run = {"statement": "DAM" if charge.startswith("DA") else "RTM_INITIAL", "version": 1}
        stated += [row | run for row in (first | {"amount": Decimal(first["amount"]) + 25}, *rest)]
    with Shadow.open(folder / "desk.qse", create=True) as shadow:
        shadow.data.import_files([write(folder / "inputs.csv", inputs), write(folder / "stated.csv", stated)])
        findings = [each for each in shadow.findings.all() if each.cents == 2500]
        assert {each.cause for each in findings} == {"FORMULA"}
        made = shadow.disputes.make(findings)
        yield shadow, {each.charge: each for each in made}


@pytest.mark.parametrize("charge", NEEDED)
def test_the_dispute_claims_the_difference_and_holds_the_inputs(disputes, charge, tmp_path):
    shadow, dispute = disputes[0], disputes[1][charge]
    assert dispute.cents == 2500
    assert NEEDED[charge] <= set(read_evidence(shadow.workspace, dispute.id).inputs["code"])
    packet = read_packet(shadow.disputes, dispute, tmp_path)
    ((ours, theirs, dollars),) = packet.differences("our_value", "ercot_value", "dollars")
    assert theirs - ours == pytest.approx(25) and dollars == 25 and f"{charge} = " in packet.pdf
