"""The nine fields as plain text."""

from collections.abc import Iterable

from qse_shadow.disputes.model import Dispute

NOT_SUBMITTED = (
    "QSE Shadow submits nothing. Enter the fields in ERCOT's dispute tool on the MIS Certified Area, "
    "and attach the PDF and the workbook."
)
EMPTY = "[to be entered]"


def field_texts(dispute: Dispute, caveats: Iterable[str]) -> dict[str, str]:
    """The reasons end with what the claim rests on, so that it goes wherever they are pasted."""
    fields = {name: text or EMPTY * bool(dispute.id) for name, text in dispute.required.items()}
    notes = "\n".join(f"Please note: {text}" for text in caveats)
    return fields | {"Reasons": f"{fields['Reasons']}\n\n{notes}".strip()}


def paste_text(dispute: Dispute, caveats: Iterable[str]) -> str:
    heading = f"Dispute {dispute.name}. {NOT_SUBMITTED}"
    return "\n\n".join([heading, *(f"{name}:\n{text}" for name, text in field_texts(dispute, caveats).items())])
