"""What needs the analyst, over every day of the workspace."""

from qse_shadow.gui.pages.today.page import TodayPage
