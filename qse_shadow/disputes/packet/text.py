"""The nine fields, and what differs, as plain text."""

from collections.abc import Iterable

from qse_shadow.disputes.model import Dispute
from qse_shadow.disputes.own_codes import in_ercot_names
from qse_shadow.disputes.packet.contents import Contents
from qse_shadow.disputes.packet.summary import Entry, summarize
from qse_shadow.words import money

NOT_SUBMITTED = (
    "QSE Shadow submits nothing. Enter the fields in ERCOT's dispute tool on the MIS Certified Area, "
    "and attach the PDF and the workbook."
)
EMPTY = "[to be entered]"


def field_texts(dispute: Dispute, caveats: Iterable[str]) -> dict[str, str]:
    """The reasons end with what the claim rests on, so that it goes wherever they are pasted."""
    fields = {name: text or EMPTY * bool(dispute.id) for name, text in dispute.required.items()}
    notes = "\n".join(map(please_note, caveats))
    return fields | {"Reasons": f"{fields['Reasons']}\n\n{notes}".strip()}


def please_note(caveat: str) -> str:
    return f"Please note: {in_ercot_names(caveat)}"


def packet_text(contents: Contents) -> str:
    summary, dispute = summarize(contents.differences), contents.dispute
    lines = [f"What differs (positive dollars are due to the {dispute.party}):"]
    for what, entries in summary.groups:
        lines += [what, *(f"  {_entry(entry)}" for entry in entries)]
    formulas = [f"{each.code} = {each.text} ({each.section})" for each in contents.worked.formulas]
    blocks = [
        [*lines, *summary.notes],
        ["Formula:", *formulas],
        [paste_text(dispute, contents.evidence.caveats["text"])],
    ]
    return "\n\n".join("\n".join(block) for block in blocks)


def _entry(entry: Entry) -> str:
    values = entry.ours and f"ours {entry.ours}, ERCOT's {entry.ercot}"
    claimed = f"of which {money(entry.cents)} is claimed" * (entry.cents != entry.effect)
    facts = [values, entry.rate and f"at {entry.rate}", money(entry.effect), claimed]
    return f"{entry.when}: {', '.join(filter(None, facts))}"


def paste_text(dispute: Dispute, caveats: Iterable[str]) -> str:
    heading = f"Dispute {dispute.name}. {NOT_SUBMITTED}"
    return "\n\n".join([heading, *(f"{name}:\n{text}" for name, text in field_texts(dispute, caveats).items())])
