"""The dialog in which an analyst says how to read a table in no known format."""

from qse_shadow.gui.pages.data.mapping.dialog import MappingDialog
