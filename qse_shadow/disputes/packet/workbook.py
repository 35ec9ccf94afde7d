"""The packet's workbook: every line, and every input of both sides."""

from pathlib import Path

import pandas as pd

from qse_shadow.disputes import tables
from qse_shadow.disputes.evidence import Evidence
from qse_shadow.disputes.model import Dispute
from qse_shadow.disputes.packet.text import field_texts
from qse_shadow.export.excel import write_workbook
from qse_shadow.records import Progress

_GUIDE = {
    "Signs": "As on a statement, a negative amount is paid by ERCOT. Variance is stated minus expected.",
    "Inputs": "Where ours is empty for a price, total, share or factor, our calculation uses ERCOT's value.",
}


def write_sheets(dispute: Dispute, evidence: Evidence, path: Path, progress: Progress) -> None:
    fields = {"Our reference": dispute.name, "ERCOT's tracking number": dispute.tracking_number, "QSE": dispute.qse}
    fields |= field_texts(dispute, evidence.caveats["text"]) | {"Rule version": dispute.rule_version} | _GUIDE
    # A row for each paragraph, since a cell shows one line of its text.
    rows = [(name * (n == 0), line) for name, text in fields.items() for n, line in enumerate(_paragraphs(text))]
    findings, steps = evidence.findings, evidence.steps
    sheets = {
        "Dispute": pd.DataFrame(rows, columns=["field", "text"]),
        "Lines": tables.line_table(evidence.lines),
        "Differences": pd.DataFrame({"disputed": findings["cents"] / 100, "difference": findings["sentence"]}),
        "Causes": tables.cause_table(evidence.lines),
        "Inputs": tables.input_table(evidence.inputs, evidence.terms),
        "Worked examples": steps.rename(columns={"own": "ours", "source": "our_source"}),
        "Rules": evidence.terms.drop(columns="depth"),
    }
    write_workbook(sheets, path, (), progress)


def _paragraphs(text: str) -> list[str]:
    return [line for line in text.splitlines() if line.strip()]
