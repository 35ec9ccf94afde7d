"""What to say when there are no amounts at all."""

from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import show_nothing_loaded


def show_no_charges(page: Page) -> None:
    text = "Import awards, obligations or telemetry, and the prices for their days. No statement is needed."
    show_nothing_loaded(page, "No expected charges", text, "calculator-variant-outline")
