"""What to say when amounts are missing, or there are none at all."""

from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import show_nothing_loaded
from qse_shadow.words import counted, listed


def show_no_charges(page: Page) -> None:
    text = "Import awards, obligations or telemetry, and the prices for their days. No statement is needed."
    show_nothing_loaded(page, "No expected charges", text, "calculator-variant-outline")


def warn_of_missing(page: Page, amounts: int, codes: list[str]) -> None:
    to_load = f" Load {listed(codes)}." if codes else ""
    text = f"Totals leave out {counted(amounts, 'amount')} whose inputs are missing.{to_load}" if amounts else ""
    page.banner.say(text, "warn", ("What is missing", lambda: page.session.navigate("data", tab="coverage")))
