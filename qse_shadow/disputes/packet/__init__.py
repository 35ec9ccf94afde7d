"""A dispute's packet: text to paste into ERCOT's dispute tool, and a PDF and a workbook to attach."""

from qse_shadow.disputes.packet.files import file_stem, save
from qse_shadow.disputes.packet.text import NOT_SUBMITTED, paste_text

__all__ = ["NOT_SUBMITTED", "file_stem", "paste_text", "save"]
