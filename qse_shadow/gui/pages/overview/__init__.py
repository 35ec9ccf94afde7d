"""Is ERCOT right? By how much? Why? By when must it be disputed?"""

from qse_shadow.gui.pages.overview.page import OverviewPage
