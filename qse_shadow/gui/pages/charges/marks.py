"""What to say when amounts are missing, or there are none at all."""

from qse_shadow.gui.formatting import count
from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import show_nothing_loaded

_MOST_CODES = 5


def show_no_charges(page: Page) -> None:
    text = "Import awards, obligations or telemetry, and the prices for their days. No statement is needed."
    show_nothing_loaded(page, "No expected charges", text, "calculator-variant-outline")


def warn_of_missing(page: Page, amounts: int, codes: list[str]) -> None:
    more = f" and {len(codes) - _MOST_CODES} more" if len(codes) > _MOST_CODES else ""
    to_load = f" Load {', '.join(codes[:_MOST_CODES])}{more}." if codes else ""
    text = f"Totals leave out {count(amounts, 'amount')} whose inputs are missing.{to_load}" if amounts else ""
    page.banner.say(text, "warn", ("What is missing", lambda: page.session.navigate("data", tab="coverage")))
