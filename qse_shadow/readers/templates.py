"""The templates that the app saves for analysts to fill in, each with example rows."""

from typing import NamedTuple

from qse_shadow.market.services import SERVICES
from qse_shadow.records import ShadowError

_HOUR = "Operating Day,Hour Ending,Repeated Hour"
_QUARTER = "Operating Day,Hour Ending,Interval,Repeated Hour"


class Template(NamedTuple):
    name: str
    title: str
    description: str


_LINES = {
    Template("awards", "Ancillary service awards", "Day-ahead, AS-only, SASM and real-time awards, in MW."): (
        f"{_HOUR},SCED Time,QSE,Resource,Market,Service,Awarded MW",
        "2026-02-03,10,N,,QSE1,UNIT1,DAM,Reg-Up,25",
        "2026-02-03,10,N,,QSE1,,AS-only,Non-Spin,10",
        ",,N,2026-02-03 09:00:17,QSE1,UNIT1,RT,Reg-Up,22.5",
    ),
    Template("obligations", "Obligations", "Obligations, with self-arranged, failed and infeasible MW."): (
        f"{_HOUR},QSE,Service,Obligation MW,Self-Arranged MW,Failed MW,Infeasible MW",
        "2026-02-03,10,N,QSE1,Reg-Up,12.4,5,,",
    ),
    Template("trades", "Ancillary service trades", "Capacity bought from or sold to other QSEs."): (
        f"{_HOUR},QSE,Service,Direction,MW,Counterparty,Trade ID",
        "2026-02-03,10,N,QSE1,Reg-Up,Buy,8,QSE2,T1",
        "2026-02-03,10,N,QSE1,Reg-Up,Sell,2.5,QSE3,T2",
    ),
    Template("telemetry", "Telemetry", "Each resource's status, limits and output, by SCED run or by interval."): (
        "SCED Time,Repeated Hour,QSE,Resource,Status,HSL,LSL,Base Point,Net Output MW,Consumption MW,"
        "Low Consumption MW,{responsibilities}",
        "2025-03-04 09:00:17,N,QSE1,UNIT1,ONREG,200,80,150,149.6,,,25{blanks}",
    ),
    Template("prices", "Prices", "Capacity and energy prices, where ERCOT's own reports are not at hand."): (
        f"{_QUARTER},SCED Time,Market,Service,Settlement Point,Price",
        "2026-02-03,10,,N,,DAM,Reg-Up,,12.75",
        "2026-02-03,10,,N,,DAM,,UNIT1_RN,38.2",
        "2026-02-03,10,1,N,,RT,,UNIT1_RN,41.05",
        ",,,N,2026-02-03 09:00:17,RT,Reg-Up,,9.5",
    ),
    Template("resources", "Resources", "The register: each resource's QSE, type and settlement point."): (
        "Resource,QSE,Type,Settlement Point,Site,Bus,From,To",
        "UNIT1,QSE1,Generator,UNIT1_RN,,,2025-01-01,",
    ),
    Template("meters", "Meter readings", "Metered generation and load in MWh, for each 15-minute interval."): (
        f"{_QUARTER},QSE,Resource,Settlement Point,Metered MWh,Load MWh",
        "2026-02-03,10,1,N,QSE1,UNIT1,UNIT1_RN,37.4,",
        "2026-02-03,10,1,N,QSE1,,LZ_NORTH,,25.5",
    ),
    Template(
        "energy-awards", "Energy awards", "Day-ahead energy sold and bought, and PTP obligations (with a sink)."
    ): (
        f"{_HOUR},QSE,Resource,Settlement Point,Sink,Direction,Awarded MW,Bid ID",
        "2026-02-03,10,N,QSE1,UNIT1,UNIT1_RN,,Sell,150,",
        "2026-02-03,10,N,QSE1,,LZ_NORTH,,Buy,100.5,B1",
        "2026-02-03,10,N,QSE1,,UNIT1_RN,LZ_NORTH,,50,B2",
    ),
    Template("energy-trades", "Energy trades", "Energy bought from or sold to other QSEs, by hour or interval."): (
        f"{_QUARTER},QSE,Settlement Point,Direction,MW,Counterparty,Trade ID",
        "2026-02-03,10,,N,QSE1,HB_NORTH,Buy,40.5,QSE2,T3",
    ),
    Template("statement", "Statement", "ERCOT's amounts for each charge. Negative means that ERCOT pays."): (
        "operating_day,hour_ending,interval,repeated_hour,qse,statement,version,charge,amount",
        "2026-02-03,10,,N,QSE1,DAM,1,PCRUAMT,-318.75",
    ),
    Template("determinants", "Determinants", "Any input, by its code on the Rules page."): (
        "operating_day,hour_ending,interval,repeated_hour,sced_time,qse,resource,point,sink,market,site,bus,"
        "determinant,value,side",
        "2026-02-03,10,,N,,QSE1,,,,,,,HLRS,0.0125,own",
    ),
}

TEMPLATES: tuple[Template, ...] = tuple(_LINES)


def template_text(name: str) -> str:
    """The template as CSV."""
    lines = next((lines for template, lines in _LINES.items() if template.name == name), None)
    if lines is None:
        known = ", ".join(template.name for template in TEMPLATES)
        raise ShadowError(f"There is no template '{name}'. The templates are: {known}.")
    responsibilities = ",".join(f"{service.title} Responsibility MW" for service in SERVICES)
    return "\n".join((*lines, "")).format(responsibilities=responsibilities, blanks="," * (len(SERVICES) - 1))
