"""What to say when there are no amounts at all."""

from qse_shadow.api.readiness import why_no_charges
from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import show_nothing_loaded


def show_no_charges(page: Page) -> None:
    """In the Data page's words, once it is known what is loaded."""

    def show(why: str) -> None:
        show_nothing_loaded(page, "No expected charges", why, "calculator-variant-outline")

    shadow, scope = page.session.shadow, page.session.scope
    show("")
    page.task.start(lambda _: why_no_charges(shadow, scope), show)
