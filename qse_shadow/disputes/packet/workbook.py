"""The packet's workbook: every difference and line, and both sides' inputs that bear on them."""

from pathlib import Path

import numpy as np
import pandas as pd

from qse_shadow.disputes import tables
from qse_shadow.disputes.own_codes import ercot_code, plain_title
from qse_shadow.disputes.packet.contents import Contents
from qse_shadow.disputes.packet.differences import WHOLE_DAY
from qse_shadow.disputes.packet.steps import as_number
from qse_shadow.disputes.packet.text import field_texts
from qse_shadow.disputes.packet.working import Row, WorkedLine
from qse_shadow.export.excel import write_workbook
from qse_shadow.market import clock
from qse_shadow.records import Progress
from qse_shadow.words import describe_span

_GUIDE = {
    "Signs": "As on a statement, a negative amount is paid by ERCOT. A positive difference is due to us.",
    "Inputs": "Where ours is empty for a price, total, share or factor, our calculation uses ERCOT's value.",
}


def write_sheets(contents: Contents, path: Path, progress: Progress) -> None:
    dispute, evidence = contents.dispute, contents.evidence
    fields = {"Our reference": dispute.name, "ERCOT's tracking number": dispute.tracking_number, "QSE": dispute.qse}
    fields |= field_texts(dispute, evidence.caveats["text"]) | {"Rule version": dispute.rule_version} | _GUIDE
    # A row for each paragraph, since a cell shows one line of its text.
    rows = [(name * (n == 0), line) for name, text in fields.items() for n, line in enumerate(_paragraphs(text))]
    inputs = tables.input_table(contents.inputs, evidence.terms)
    sheets = {
        "What differs": _differences(contents.differences),
        "Formula": pd.DataFrame(contents.worked.formulas, columns=["determinant", "title", "formula", "section"]),
        "Worked line": _worked(contents.worked),
        "Lines": tables.line_table(evidence.lines).drop(columns=["cause", "cause_keys", "note"]),
        "Inputs": inputs.assign(
            determinant=inputs["determinant"].map(ercot_code), title=inputs["title"].map(plain_title)
        ),
        "Dispute": pd.DataFrame(rows, columns=["field", "text"]),
    }
    write_workbook(sheets, path, ("dollars", "claimed"), progress)


def _differences(rows: pd.DataFrame) -> pd.DataFrame:
    has_rate, is_price = rows["rate"].notna(), rows["rate_unit"].str.startswith("$")
    longer = rows["end"] > clock.period_end(rows["start"].to_numpy(np.int64), rows["grain"].to_numpy(np.int64))
    spans = pd.Series([describe_span(*span) for span in rows.loc[longer, ["start", "end"]].values], rows.index[longer])
    remarks = [
        ("It differs " + spans.astype("str")).reindex(rows.index, fill_value=""),
        rows["basis"].where(rows["basis"] == "", "Values: " + rows["basis"]),
        np.where(rows["worked_out"] & has_rate, "The price or quantity is the dollars divided by the difference", ""),
        np.where(rows["whole_day"], WHOLE_DAY, ""),
    ]
    return tables.times(rows).assign(
        what=rows["what"],
        our_value=rows["own"].round(9),
        ercot_value=rows["ercot"].round(9),
        unit=rows["unit"],
        price=rows["rate"].where(is_price).round(6),
        quantity=rows["rate"].where(~is_price).round(6),
        dollars=rows["effect"] / 100,
        claimed=rows["cents"] / 100,
        remark=[". ".join(filter(None, each)) for each in zip(*remarks, strict=True)],
    )


def _worked(worked: WorkedLine) -> pd.DataFrame:
    def cell(text: str) -> float | str:
        return text if (number := as_number(text)) is None else float(number)

    closing = [Row(0, name, "$", str(cents / 100), "") for name, cents in worked.closing]
    return pd.DataFrame(
        {
            "step": "    " * row.depth + row.name,
            "value": cell(row.ours),
            "with_ercot_inputs": cell(row.ercot),
            "unit": row.unit,
            "formula": row.formula,
            "with_our_values": row.numbers,
            "our_source": row.our_source,
            "ercot_source": row.ercot_source,
        }
        for row in (Row(0, worked.when, "", "", ""), *worked.rows, *closing)
    )


def _paragraphs(text: str) -> list[str]:
    return [line for line in text.splitlines() if line.strip()]
