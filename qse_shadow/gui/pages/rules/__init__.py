"""The Rules page: every formula, and every input that can be loaded."""

from qse_shadow.gui.pages.rules.page import RulesPage
