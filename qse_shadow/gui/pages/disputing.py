"""Making disputes of findings, from any page."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from qse_shadow.api import AlreadyDisputed, Dispute, DisputeStatus, Finding, LineStatus
from qse_shadow.gui import dialogs
from qse_shadow.gui.session import Session
from qse_shadow.records import ShadowError
from qse_shadow.words import counted

_FEW_DRAFTS = 3


def _agrees_to_so_many(session: Session, findings: Sequence[Finding]) -> bool:
    """One input, such as load, can move many charges."""
    drafts, window = len({(f.qse, charge) for f in findings for charge in f.charges}), session.parent()
    if drafts <= _FEW_DRAFTS or not isinstance(window, QWidget):
        return True
    question = f"This touches {drafts:,} charges, and ERCOT takes one charge type in each dispute. Draft one for each?"
    return dialogs.confirm(window, question, "Draft them all")


def dispute_findings(session: Session, findings: Sequence[Finding], again: bool = False) -> None:
    """Makes the drafts and shows the largest. Where all the lines are disputed already, it shows that dispute."""
    disputes = session.shadow.disputes
    chosen = [finding for finding in findings if finding.status == LineStatus.VARIANCE] or list(findings)

    if not again and not _agrees_to_so_many(session, chosen):
        return

    def made(drafts: list[Dispute]) -> None:
        news = [f"Drafted {', '.join(draft.name for draft in drafts)}."]
        if len(drafts) > 1:
            news.append("ERCOT takes one charge type and one calendar month in each dispute.")
        if skipped := len(findings) - len(chosen):
            news.append(f"Left out: {counted(skipped, 'finding')} without an expected amount.")
        session.navigate("disputes", dispute=drafts[0].name, news=" ".join(news) if len(news) > 1 else "")
        session.notify(news[0])

    def failed(error: Exception) -> None:
        if isinstance(error, AlreadyDisputed):
            ended, window = all(each.status is DisputeStatus.CLOSED for each in error.disputes), session.parent()
            question = f"{error} That is closed. Dispute them again?"
            if ended and isinstance(window, QWidget) and dialogs.confirm(window, question, "Dispute again"):
                dispute_findings(session, findings, again=True)
            else:
                session.navigate("disputes", dispute=error.disputes[0].name, news=str(error))
        elif isinstance(error, ShadowError):
            raise error

    session.change(lambda progress: disputes.make(chosen, again=again, progress=progress), made, failed, "Drafting")
