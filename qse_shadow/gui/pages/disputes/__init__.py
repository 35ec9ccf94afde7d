"""Cases, their charts, and the calendar."""

from qse_shadow.gui.pages.disputes.making import dispute_findings
from qse_shadow.gui.pages.disputes.page import DisputesPage

__all__ = ["DisputesPage", "dispute_findings"]
