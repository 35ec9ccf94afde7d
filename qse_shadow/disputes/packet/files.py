"""Saving a packet's three files together."""

import re
from contextlib import ExitStack
from pathlib import Path

from qse_shadow.disputes.evidence import Evidence
from qse_shadow.disputes.model import Dispute
from qse_shadow.disputes.packet.contents import Contents
from qse_shadow.disputes.packet.text import packet_text
from qse_shadow.export import atomic_path
from qse_shadow.records import Progress, ShadowError


def file_stem(dispute: Dispute) -> str:
    return re.sub(r"[^\w-]+", "_", f"{dispute.name}_{dispute.qse}_{dispute.charge}_{dispute.first_day}")


def file_paths(pdf: Path) -> list[Path]:
    return [pdf, pdf.with_suffix(".xlsx"), pdf.with_suffix(".txt")]


def save(dispute: Dispute, evidence: Evidence, path: Path, progress: Progress) -> list[Path]:
    """No file takes its name until all three are written and all three names are known to be free to write."""
    from qse_shadow.disputes.packet.pdf import write_pdf  # ReportLab and XlsxWriter are slow to import
    from qse_shadow.disputes.packet.workbook import write_sheets

    if path.is_dir():
        path /= f"{file_stem(dispute)}.pdf"
    elif path.suffix.lower() != ".pdf":
        raise ShadowError(f"{path} is not a folder. Name one that exists, or a file ending in .pdf.")
    paths, contents = file_paths(path), Contents.of(dispute, evidence)
    with ExitStack() as files:
        pdf, workbook, text = (files.enter_context(atomic_path(each)) for each in paths)
        progress(0, 0, "Writing the PDF")
        write_pdf(contents, pdf)
        write_sheets(contents, workbook, progress)
        text.write_text(packet_text(contents) + "\n", encoding="utf-8-sig")
    return paths
