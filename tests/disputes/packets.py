"""Reads a saved packet back, and checks what must hold for any."""

import re
from typing import NamedTuple

import pandas as pd
import pytest
from pypdf import PdfReader

# The specification marks these as ours, or does not have them.
OURS = """
    RESKIND RESCAT RESTRAIN REGISTERED COPLSL RUCCOMMIT RUCDECOMMIT QCLAW RUCLO RUCHI RUCOTHER RUCSUCOST RTEINODE
    RTEISCHED RTEIZONE TELGEN TELCHG SPDGROSS SPDWAIVED EOCMW EOCPR EOCAREA DASUFLAG DAEOCAP EMREMODE FORMULA
"""
UNWANTED = re.compile(rf"\b({'|'.join(OURS.split())}|\w+AMT_(R|PK)|missing|failing that|Stand-in|our code|nan)\b")
FIELDS = ["Disputing entity", "Contact person", "Contact information", "Operating Day", "Charge type", "Time period"]
FIELDS += ["Amount", "Dispute type", "Reasons"]


class Packet(NamedTuple):
    pdf: str
    sheets: dict
    text: str

    @property
    def everything(self):
        return " ".join([self.pdf, self.text, *(sheet.to_csv() for sheet in self.sheets.values())])

    def differences(self, *columns):
        return self.sheets["What differs"][list(columns)].astype(object).where(pd.notna, None).to_numpy().tolist()


def read_packet(disputes, dispute, folder):
    pdf, workbook, text = disputes.packet(dispute, folder / "packet.pdf")
    pages = " ".join(" ".join(page.extract_text() for page in PdfReader(pdf).pages).split())
    packet = Packet(pages, pd.read_excel(workbook, sheet_name=None, engine="calamine"), text.read_text("utf-8-sig"))
    assert not UNWANTED.findall(packet.everything)
    parts = [pages.index(part) for part in ("What differs", "The Protocol formula", "One line, worked", "Reasons")]
    assert parts == sorted(parts) and next(iter(packet.sheets)) == "What differs"
    assert packet.text.startswith("What differs") and all(f"\n{field}:\n" in packet.text for field in FIELDS)
    assert all(field in pages for field in FIELDS)
    assert round(packet.sheets["What differs"]["claimed"].sum() * 100) == disputes.get(dispute).variance
    check_arithmetic(packet.sheets["Worked line"])
    return packet


def check_arithmetic(steps):
    """Each step's numbers give its value, and the first step is our amount."""
    values = dict(zip(steps["step"], steps["value"], strict=True))
    assert steps["value"][1] == values["Our amount"]
    for numbers, value in steps.dropna(subset="with_our_values")[["with_our_values", "value"]].to_numpy():
        python = re.sub(r",(?=\d{3})|, or 0 if the divisor is 0", "", numbers).replace("n/a", "1")
        python = python.translate(str.maketrans({"−": "-", "×": "*", "¼": "0.25"}))
        if not python.endswith("/ 0"):
            assert eval(python) == pytest.approx(value, abs=0.00501), numbers
