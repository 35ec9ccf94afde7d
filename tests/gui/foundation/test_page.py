from datetime import date

import pytest

from qse_shadow.gui.pages import Page
from qse_shadow.records import Scope, ShadowError


class Counting(Page):
    def __init__(self, session):
        super().__init__(session)
        self.shown = []

    def refresh(self):
        scope = self.session.scope

        def work(_):
            if scope.qse == "BAD":
                raise ShadowError("That cannot be read.")
            return scope.qse

        self.load(work, self.shown.append)


@pytest.fixture
def page(window, show, settle):
    page = show(Counting(window.session))
    settle()
    return page


def test_a_hidden_page_waits_and_then_refreshes_once(page, settle):
    page.hide()
    for qse in ("A", "B"):
        page.session.set_scope(Scope(qse))
        page.session.data_changed.emit()
        settle()
    assert page.shown == [None]
    page.show()
    settle()
    assert page.shown == [None, "B"]


def test_a_failure_takes_the_old_figures_away(page, settle):
    page.session.set_scope(Scope("BAD"))
    settle()
    assert not page.content.isVisible() and page.empty.text.text() == "That cannot be read."
    page.session.set_scope(Scope("A"))
    settle()
    assert page.content.isVisible()


def test_a_page_is_not_refreshed_for_days_that_it_does_not_follow(page, settle):
    page.follows_days = False
    for scope in (Scope(first=date(2026, 2, 3)), Scope("A")):
        page.session.set_scope(scope)
        settle()
    assert page.shown == [None, "A"] and page.followed() == {"qse", "statement"}
