"""How did these days go?"""

from qse_shadow.gui.pages.overview.page import OverviewPage
