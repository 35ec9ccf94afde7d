"""What to say when amounts are missing, or there are none at all."""

from qse_shadow.api.readiness import why_no_charges
from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import show_nothing_loaded
from qse_shadow.words import counted, listed


def show_no_charges(page: Page) -> None:
    def show(why: str) -> None:
        show_nothing_loaded(page, "No expected charges", why, "calculator-variant-outline")

    shadow, scope = page.session.shadow, page.session.scope
    show("")
    page.task.start(lambda _: why_no_charges(shadow, scope), show)


def warn_of_missing(page: Page, amounts: int, codes: list[str]) -> None:
    to_load = f" Load {listed(codes)}." if codes else ""
    text = f"Totals leave out {counted(amounts, 'amount')} whose inputs are missing.{to_load}" if amounts else ""
    page.banner.say(text, "warn", ("What is missing", lambda: page.session.navigate("data", tab="needs")))
