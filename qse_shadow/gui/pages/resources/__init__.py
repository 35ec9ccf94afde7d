"""Why a resource earned what it did."""

from qse_shadow.gui.pages.resources.page import ResourcesPage
