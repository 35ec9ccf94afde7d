"""The Data page: importing, and everything that has been imported."""

from qse_shadow.gui.pages.data.page import DataPage
