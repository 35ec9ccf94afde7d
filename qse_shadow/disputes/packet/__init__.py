"""A dispute's packet: text to paste into ERCOT's dispute tool, and a PDF and a workbook to attach."""

from qse_shadow.disputes.packet.files import file_paths, file_stem, save
from qse_shadow.disputes.packet.text import EMPTY, NOT_SUBMITTED, field_texts, paste_text
