"""In a small closed market, what ERCOT pays and what it charges net to zero, within half a cent for each line."""

import random
from fractions import Fraction as F

import pytest

from tests.rules.kit import NODAL, RTC, Inputs, hour

QSES = ("A", "B", "C")


class ClosedMarket(Inputs):
    def __init__(self, seed, text):
        super().__init__()
        self.random, self.hour = random.Random(seed), hour(text)
        loads = {(q, each): self.number(90) + 1 for q in QSES for each in self.hour.quarters}
        for (qse, each), load in loads.items():
            self.put(each, qse=qse, point="LZ", RTAML=load)
        for each in self.hour.quarters:
            self.put(each, RTAMLTOT=sum(loads[q, each] for q in QSES))
        self.put(self.hour, HRTAMLTOT=sum(loads.values()))

    def number(self, high=50):
        return F(self.random.randint(0, high * 100), 100)

    def for_all(self, when, code, high=50, **keys):
        """Gives each QSE a value, and returns their sum."""
        values = [self.number(high) for _ in QSES]
        for qse, value in zip(QSES, values, strict=True):
            self.put(when, qse=qse, **{key: name.format(qse) for key, name in keys.items()}, **{code: value})
        return sum(values)

    def publish(self, when, **totals):
        """Market totals, each summed from the settled lines of some charges."""
        lines = self.settle()
        for each in when if isinstance(when, list) else [when]:
            for code, charges in totals.items():
                self.put(each, **{code: sum(lines.amount(c, each, q) for c in charges.split() for q in QSES)})

    def assert_neutral(self, *groups):
        lines = self.settle()
        for charges in groups:
            amounts = [line.amount for key, line in lines.items() if key[0] in charges.split() and self._within(key[2])]
            assert sum(map(abs, amounts)) > 100
            assert abs(sum(amounts)) <= F(len(amounts), 200), charges

    def _within(self, when):
        return when.hour == self.hour


@pytest.mark.parametrize("seed", range(2))
def test_services_before_rtc(seed):
    m = ClosedMarket(seed, NODAL)
    at = m.hour
    for market in ("DAM", "SASM1", "RSASM"):
        m.put(at, market=market, MCPCRU=m.number())
    m.put(at, PCRUTOT=m.for_all(at, "PCRUR", 500, resource="{}1"), RTPCRUTOT=m.for_all(at, "RTPCRU", market="SASM1"))
    m.put(at, RUFQTOT=m.for_all(at, "RUFQ", 5) + m.for_all(at, "RRUFQ", 5))
    m.for_all(at, "RUINFQ", 5)
    arranged = m.for_all(at, "DASARUQ")
    m.put(at, SARUQTOT=arranged + m.for_all(at, "RTSARUQ"), DARUQTOT=m.for_all(at, "DARUO", 500) - arranged)
    for each in at.quarters:
        m.put(each, RTRSVPOR=m.number(), RTRSVPOFF=m.number(), RTRDP=m.number())
        for code in ("RTOLHSL", "RTMGQ", "RTASRESP", "RTOFFNSHSL"):
            m.for_all(each, code)
    m.publish(at.quarters, RTASIAMTTOT="RTASIAMT", RTRDASIAMTTOT="RTRDASIAMT")
    m.publish(
        at, PCRUAMTTOT="PCRUAMT", RTPCRUAMTTOT="RTPCRUAMT", RUFQAMTTOT="RUFQAMT RRUFQAMT", RUINFQAMTTOT="RUINFQAMT"
    )
    reallocated = "RTPCRUAMT RUFQAMT RRUFQAMT RUINFQAMT RTRUAMT"
    m.assert_neutral("PCRUAMT DARUAMT", reallocated, "RTASIAMT LAASIRNAMT", "RTRDASIAMT LARDASIRNAMT")


@pytest.mark.parametrize("seed", range(2))
def test_services_and_energy_since_rtc(seed):
    m = ClosedMarket(seed, RTC)
    at = m.hour
    bought, arranged = m.for_all(at, "PCRUR", resource="{}1") + m.for_all(at, "DARUOAWD"), m.for_all(at, "DASARUQ")
    for qse, part in zip(QSES, (F(1, 2), F(3, 10), F(1, 5)), strict=True):
        m.put(at, qse=qse, DARUO=part * (bought + arranged))
    m.put(at, MCPCRU=m.number(), DARUQTOT=bought, DAPCRUQTOT=bought + arranged).for_all(at, "RTRUTO")
    m.for_all(at, "RTOBL", point="N", sink="LZ")
    for seconds in range(-20, 3900, 290):
        m.put(at.after(seconds), RTMCPCRUS=m.number()).for_all(at.after(seconds), "RTRUAWDS", resource="{}1")
    for each in at.quarters:
        m.put(each, point="N", RTSPP=m.number()).put(each, point="LZ", RTSPP=m.number(), RTSPPEW=m.number())
        m.for_all(each, "RTMG", resource="{}1", point="N")
        m.for_all(each, "RTDCIMP", point="LZ")
    m.publish(at, DAPCRUAMTTOT="PCRUAMT DAPCRUOAMT", RTOBLAMTTOT="RTOBLAMT")
    real_time = ("RTRUIMBAMT", "RTRUOAMT", "RTRUTOAMT", "RTEIAMT", "RTDCIMPAMT")
    m.publish(at.quarters, **{f"{charge}TOT": charge for charge in real_time})
    services, energy = "RTRUIMBAMT RTRUOAMT RTRUTOAMT LARTRUAMT", "RTEIAMT RTDCIMPAMT RTOBLAMT LARTRNAMT"
    m.assert_neutral("PCRUAMT DAPCRUOAMT DARUAMT", "PCRUAMT DAPCRUOAMT DARUAMT DARTPCRUAMT", services, energy)
