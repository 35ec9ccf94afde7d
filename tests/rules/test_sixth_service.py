"""A new service needs only an entry in the list of services."""

from datetime import date

import pytest

from qse_shadow.api import Shadow
from qse_shadow.market.services import SERVICES, Service
from qse_shadow.readers.templates import template_text
from qse_shadow.rules import rulebook
from tests.rules.kit import EVERY_FIVE, RTC, Inputs, hour, quarter, settled

DAY = "2027-03-02"
H, Q = hour(DAY), quarter(DAY)


@pytest.fixture
def drrs():
    SERVICES.append(Service("DRR", "DRRS", "DRRS", date(2027, 1, 1)))
    yield
    SERVICES.pop()


def test_it_is_unknown_until_it_is_listed():
    assert rulebook().find("PCDRRAMT") is None


def test_it_settles_from_its_first_day(drrs):
    inputs = Inputs().put([H, hour(RTC)], MCPCDRR=7).own([H, hour(RTC)], resource="G", PCDRRR=10)
    inputs.runs(H, EVERY_FIVE, RTMCPCDRRS=8).runs(H, EVERY_FIVE, qse="Q", resource="G", RTDRRAWDS=4)
    inputs.own(Q, LRS=0.5).put(Q, RTDRRIMBAMTTOT=10, RTDRROAMTTOT=0, RTDRRTOAMTTOT=0)
    lines = inputs.settle()
    assert lines.times("PCDRRAMT") == [H]
    assert [lines.amount("PCDRRAMT", H), lines.amount("RTDRRIMBAMT", Q), lines.amount("LARTDRRAMT", Q)] == [-70, 12, -5]


def test_it_joins_the_sums_over_all_services_and_leaves_earlier_days_alone(drrs):
    inputs, earlier = Inputs(), quarter(RTC)
    inputs.put([Q, earlier], RTMCPCRU=8).own([Q, earlier], RTRUILD=100, RTEIRD=0, RTASIRD=0)
    inputs.own([Q, earlier], resource="G", RTRUDQ=5).own(Q, resource="G", RTDRRDQ=1)
    lines = inputs.put(Q, RTMCPCDRR=4).own(Q, RTDRRILD=3).settle()
    assert (lines.amount("RTDASAMT", Q), lines.amount("RTDASAMT", earlier)) == (-11, -10)


def test_the_templates_take_it(drrs, tmp_path):
    header = template_text("awards").splitlines()[0]
    (tmp_path / "awards.csv").write_text(f"{header}\n{DAY},10,N,,Q,G,DAM,DRRS,10\n", encoding="utf-8")
    with Shadow.of([Inputs().put(H, MCPCDRR=7).write(tmp_path)]) as shadow:
        assert settled(shadow).amount("PCDRRAMT", H) == -70
    assert "DRRS" in template_text("telemetry")
