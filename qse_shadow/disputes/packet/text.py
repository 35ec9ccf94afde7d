"""The nine fields as plain text."""

from qse_shadow.disputes.evidence import Evidence
from qse_shadow.disputes.model import Dispute

NOT_SUBMITTED = (
    "QSE Shadow submits nothing. Enter the fields in ERCOT's dispute tool on the MIS Certified Area, "
    "and attach the PDF and the workbook."
)
EMPTY = "[to be entered]"


def field_texts(dispute: Dispute, evidence: Evidence) -> dict[str, str]:
    """The reasons end with what the claim rests on, so that it goes wherever they are pasted."""
    fields = {name: text or EMPTY for name, text in dispute.required.items()}
    caveats = "\n".join(f"Please note: {text}" for text in evidence.caveats["text"])
    return fields | {"Reasons": f"{fields['Reasons']}\n\n{caveats}".strip()}


def paste_text(dispute: Dispute, evidence: Evidence) -> str:
    heading = f"Dispute {dispute.name}. {NOT_SUBMITTED}"
    return "\n\n".join([heading, *(f"{name}:\n{text}" for name, text in field_texts(dispute, evidence).items())])
