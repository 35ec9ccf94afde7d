"""The days in view, in a few sentences."""

from collections.abc import Sequence

from qse_shadow.api import Decision, Finding
from qse_shadow.gui.theme import Tone
from qse_shadow.records import Scope
from qse_shadow.reports.comparison import Comparison, Variances, unclaimable_cents, variances_of
from qse_shadow.reports.inbox import Inbox, ItemKind
from qse_shadow.words import counted, money

_NAMELESS = (
    "Do not rely on these figures: a file names no QSE, so our amounts and ERCOT's are not matched up. "
    "On the Data page, fill in “If a file names no QSE” and import it again."
)


def verdict(seen: Comparison, findings: Sequence[Finding], has_gaps: bool) -> tuple[str, Tone]:
    """It is good only where nothing differs, and nothing is lacking that could."""
    compared, differing, missing = seen.compared_lines, seen.differing_lines, seen.awaited_missing_lines
    if not seen.stated_lines:
        lacking = f" Inputs are missing for {counted(missing, 'amount')}." * bool(missing)
        advice = "Next, import ERCOT's statements for these days to check them."
        return f"These are our expected amounts.{lacking} {advice}", "info"
    if seen.lacks_a_qse:
        return _NAMELESS, "bad"
    if differing:
        text = f"ERCOT differs on {differing:,} of {counted(compared, 'line')}: {seen.variances.in_words()}."
    elif not compared:
        text = "No stated line can be checked yet."
    elif has_gaps:
        text = f"These days are not complete. So far, no variance on {counted(compared, 'compared line')}."
    else:
        text = f"ERCOT's amounts match ours on {'all ' * (compared > 1)}{counted(compared, 'compared line')}."
    text = " ".join([text, *_decided(findings), *_not_checked(seen)])
    if variances_of(findings, Decision.OPEN).short_cents:
        return text, "bad"
    return text, "warn" if differing or has_gaps or not compared or seen.lacks_stated_inputs else "good"


def beyond_the_lines(inbox: Inbox, scope: Scope) -> str:
    """Invoices that differ on the days in view, and what is open on other days. Empty where there is neither."""
    open_items = [item for item in inbox.items if not item.is_reminder]
    billed = [i for i in open_items if i.kind is ItemKind.INVOICE and i.touches(scope.first, scope.last)]
    outside = [item for item in open_items if not item.touches(scope.first, scope.last)]
    invoices, elsewhere = (
        Variances.of([i.cents or 0 for i in items if i.is_variance]).in_words() for items in (billed, outside)
    )
    said = [f"Invoices differ from their statements: {invoices}."] * bool(invoices)
    said += [f"On other days, Today has {elsewhere or counted(len(outside), 'thing') + ' to do'}."] * bool(outside)
    return " ".join(said)


def _not_checked(seen: Comparison) -> list[str]:
    said = []
    if seen.compared_lines and seen.unchecked_cents:
        # Rounded down, so that 100% would mean all.
        share = (seen.gross_cents - seen.unchecked_cents) * 1000 // seen.gross_cents / 10
        said.append(f"{share:g}% of the stated dollars are checked.")
    if seen.unchecked_charges:
        said.append(f"Not checked: {counted(seen.unchecked_charges, 'unstated charge')} with inputs missing.")
    return said


def _decided(findings: Sequence[Finding]) -> list[str]:
    decided = {each: variances_of(findings, each).in_words() for each in Decision if each is not Decision.OPEN}
    said = [f"{decision}: {amounts}." for decision, amounts in decided.items() if amounts]
    if unclaimable := unclaimable_cents(findings):
        said.append(f"Of what is disputed, {money(unclaimable)} cannot be claimed.")
    return said
