"""Each rule cites the section that holds its formula."""

from datetime import date

import pytest

from qse_shadow.market.clock import day_number
from qse_shadow.rules import rulebook
from tests.rules.kit import RTC, SERVICES


def section(code):
    return rulebook()[code].rule_on(day_number(date.fromisoformat(RTC))).section


@pytest.mark.parametrize(
    ("code", "sections"),
    [
        ("PC{}AMT", "4.6.4.1.1 4.6.4.1.2 4.6.4.1.3 4.6.4.1.4 4.6.4.1.5"),
        ("DA{}AMT", "4.6.4.2.1 4.6.4.2.2 4.6.4.2.3 4.6.4.2.4 4.6.4.2.5"),
        ("RT{}IMBAMT", "6.7.2.2 6.7.2.3 6.7.2.4 6.7.2.5 6.7.2.6"),
    ],
)
def test_each_service_has_its_own_section(code, sections):
    assert [section(code.format(service)) for service in SERVICES] == sections.split()


def test_every_rule_has_a_section_and_can_be_written_out():
    for term, rule in rulebook().rules():
        assert rule.section, term
        assert str(rule.formula), term
