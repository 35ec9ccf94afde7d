"""The packet's PDF: what differs, the Protocol formula, one worked line, and the nine fields."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from reportlab.lib.pagesizes import LETTER
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, CondPageBreak, Flowable, Frame, KeepTogether, PageTemplate, Spacer

from qse_shadow.disputes.model import Dispute
from qse_shadow.disputes.own_codes import plain_title
from qse_shadow.disputes.packet import fonts
from qse_shadow.disputes.packet.contents import Contents
from qse_shadow.disputes.packet.formulas import Formula
from qse_shadow.disputes.packet.style import AMBER, MARGIN, MUTED, RULE, SHADE, WIDTH, ruled, table, text
from qse_shadow.disputes.packet.summary import summarize
from qse_shadow.disputes.packet.text import EMPTY, please_note
from qse_shadow.disputes.packet.working import Row, WorkedLine
from qse_shadow.words import money

_WHOLE = ((0, 0), (-1, -1))


def write_pdf(contents: Contents, path: Path) -> None:
    fonts.register()
    dispute, worked = contents.dispute, contents.worked
    story = [*_head(dispute), *_differences(contents), *_formulas(worked.formulas), *_worked(worked), *_fields(dispute)]
    padding = dict.fromkeys(("leftPadding", "rightPadding", "topPadding", "bottomPadding"), 0)
    frame = Frame(MARGIN, MARGIN + 4, WIDTH, LETTER[1] - 2 * MARGIN, **padding)
    about = {"title": f"Settlement dispute {dispute.name}", "author": dispute.entity, "creator": "QSE Shadow"}
    with path.open("xb") as stream:
        document = BaseDocTemplate(
            stream, pagesize=LETTER, subject=dispute.charge, initialFontName=fonts.REGULAR, **about
        )
        document.addPageTemplates([PageTemplate(frames=[frame], onPage=partial(_footer, dispute))])
        document.build(story, canvasmaker=_CountingCanvas)


class _CountingCanvas(Canvas):
    """Pages refer to their total as a form, which is drawn once it is known."""

    def save(self) -> None:
        self.beginForm("total")
        self.setFont(fonts.REGULAR, 7)
        self.setFillColor(MUTED)
        self.drawString(MARGIN + WIDTH - 16, MARGIN - 16, f"of {self.getPageNumber() - 1}")
        self.endForm()
        super().save()


def _footer(dispute: Dispute, canvas: Any, document: Any) -> None:
    canvas.saveState()
    canvas.setStrokeColor(RULE)
    canvas.setLineWidth(0.4)
    canvas.line(MARGIN, MARGIN - 5, MARGIN + WIDTH, MARGIN - 5)
    canvas.setFont(fonts.REGULAR, 7)
    canvas.setFillColor(MUTED)
    what = f"{dispute.name}, {dispute.charge}. Evidence as of {dispute.made}. QSE Shadow rules {dispute.rule_version}."
    canvas.drawString(MARGIN, MARGIN - 16, fonts.printable(what))
    canvas.drawString(
        MARGIN, MARGIN - 26, "An attachment for ERCOT's dispute tool. This document is not itself a filing."
    )
    canvas.drawRightString(MARGIN + WIDTH - 18.2, MARGIN - 16, f"Page {document.page}")
    canvas.doForm("total")
    canvas.restoreState()


def _heading(title: str) -> list[Flowable]:
    return [CondPageBreak(110), text(title, "heading")]


def _head(dispute: Dispute) -> Iterator[Flowable]:
    tracking = f"ERCOT's tracking number: {dispute.tracking_number}" * bool(dispute.tracking_number)
    yield text("Settlement dispute", "title")
    references = [f"{dispute.party}: {dispute.qse}" * bool(dispute.qse), f"Our reference: {dispute.name}", tracking]
    yield text(" · ".join(filter(None, references)), "subtitle")
    yield text(f"{plain_title(dispute.title)} ({dispute.charge}): {dispute.required['Amount']}", "claim")
    yield text(f"{dispute.statements} statement, Operating Day {dispute.operating_days}")


def _differences(contents: Contents) -> Iterator[Flowable]:
    dispute, summary = contents.dispute, summarize(contents.differences)
    amounts = {"effect": "Dollars", "cents": "Claimed"} if dispute.unclaimable else {"cents": "Dollars"}
    rows: list[list[Any]] = []
    heads = []
    for what, entries in summary.groups:
        heads.append(len(rows))
        rows.append([text(what, "strong"), *[""] * (3 + len(amounts))])
        rows += [[*entry[:4], *(money(getattr(entry, name)) for name in amounts)] for entry in entries]
    totals = (text(money(contents.differences[name].sum()), "strong", True) for name in amounts)
    rows.append([text("Total", "strong"), "", "", "", *totals])
    header = ["Interval", "Our value", "ERCOT's value", summary.rate_title, *amounts.values()]
    yield text("What differs", "heading")
    yield ruled(header, rows, [2.6, 1.4, 1.4, 1.45, *[1.25] * len(amounts)], range(1, 6), spanning=heads)
    notes = [f"Hours are hours ending, in Central Prevailing Time. Positive dollars are due to the {dispute.party}."]
    if dispute.unclaimable:
        notes.append(
            "Under Protocols Section 9.14.2, a line's claim is limited to its change from the statement before."
        )
    if dispute.cents != dispute.variance:
        notes.append(f"We have set the amount in dispute to {money(abs(dispute.cents))}.")
    yield text(" ".join([*notes, *summary.notes]), "aside")
    if caveats := [[text(please_note(caveat))] for caveat in contents.evidence.caveats["text"]]:
        yield table(caveats, [1], ("BACKGROUND", *_WHOLE, AMBER), splitInRow=True)


def _formulas(formulas: list[Formula]) -> Iterator[Flowable]:
    yield from _heading("The Protocol formula")
    rows = [
        [
            [
                text(f"{each.code} = {each.text}", "body" if n else "formula"),
                text(f"{each.title}. {each.section}", "faint"),
            ]
        ]
        for n, each in enumerate(formulas)
    ]
    yield table(rows, [1], ("BACKGROUND", *_WHOLE, SHADE))


def _worked(worked: WorkedLine) -> Iterator[Flowable]:
    yield from _heading(f"One line, worked: {worked.when}")
    both = any(row.ercot for row in worked.rows)
    rows = [[_step(row), row.ours, *["• " * row.differs + row.ercot] * both, row.unit] for row in worked.rows]
    differing = [position for position, row in enumerate(worked.rows) if row.differs]
    header = ["Step", "Our inputs", *["ERCOT's inputs"] * both, "Unit"]
    yield ruled(header, rows, [5.4, 1.2, *[1.35] * both, 0.7], range(1, 2 + both), differing)
    sides = "Each column applies the formula to that side's inputs; a dot marks a difference. "
    sides = sides if both else "We do not have ERCOT's inputs for this line. "
    yield text(f"{sides}Terms that are zero are not listed. A negative amount is paid by ERCOT.", "aside")
    styles = ["cell"] * (len(worked.closing) - 1) + ["strong"]
    closing = [[text(name, s), text(money(c), s, True)] for (name, c), s in zip(worked.closing, styles, strict=True)]
    yield KeepTogether([Spacer(0, 2), table(closing, [6, 1.5], ("LINEBELOW", *_WHOLE, 0.4, RULE))])


def _step(row: Row) -> list[Flowable]:
    indent = 8 * min(row.depth, 10)
    details = [f"= {part}" for part in (row.formula, row.numbers) if part]
    sources = [("Ours", row.our_source), ("ERCOT's", row.ercot_source)]
    sources = [("Both", row.our_source)] if row.our_source == row.ercot_source else sources
    details += filter(None, ["; ".join(f"{side}: {source}" for side, source in sources if source)])
    name = text(row.name, "cell" if indent else "strong", indent=indent)
    return [name, *(text(detail, "faint", indent=indent) for detail in details)]


def _fields(dispute: Dispute) -> Iterator[Flowable]:
    yield from _heading("The dispute, as entered in ERCOT's dispute tool")
    rows = [[text(name, "muted"), text(value or EMPTY)] for name, value in dispute.required.items()]
    yield table(rows, [1, 3.6], ("LINEBELOW", *_WHOLE, 0.4, RULE), splitInRow=True)
