"""The templates that the app saves for analysts to fill in, each with example rows."""

from typing import NamedTuple

from qse_shadow.market.services import SERVICES
from qse_shadow.records import ShadowError
from qse_shadow.words.key_names import MOST_CURVE_POINTS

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
    Template("resources", "Resources", "The register: each resource's QSE, type, settlement point and category."): (
        "Resource,QSE,Type,Settlement Point,Site,Bus,From,To,Category,Combined Cycle Train,IRR Group",
        "UNIT1,QSE1,Generator,UNIT1_RN,,,2025-01-01,,Simple cycle over 90 MW,,",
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
    Template(
        "commitments", "Commitments", "RUC commitments, decommitments, clawback intervals and day-ahead starts."
    ): (
        "Operating Day,From Hour,To Hour,From Interval,To Interval,QSE,Resource,Settlement Point,Commitment,Start Type,"
        "Start Eligible",
        "2026-02-03,7,9,,,QSE1,UNIT1,UNIT1_RN,RUC,Cold,Y",
        "2026-02-03,10,10,1,2,QSE1,UNIT1,UNIT1_RN,Clawback,,",
        "2026-02-04,22,24,,,QSE1,UNIT1,UNIT1_RN,Decommitment,Hot,",
        "2026-02-05,15,20,,,QSE1,UNIT1,UNIT1_RN,Day-ahead,Intermediate,Y",
    ),
    Template("offers", "Offers and costs", "Three-part offers, verifiable costs, limits and fuel mix."): (
        "From,To,From Hour,To Hour,QSE,Resource,Market,Hot Startup Offer,Intermediate Startup Offer,Cold Startup Offer,"
        "Minimum-Energy Offer,Verifiable Hot Startup Cost,Verifiable Intermediate Startup Cost,"
        "Verifiable Cold Startup Cost,Verifiable Minimum-Energy Cost,LSL,HSL,Gas Percent,Oil Percent,"
        + ",".join(f"MW {point},Price {point}" for point in range(1, MOST_CURVE_POINTS + 1)),
        "2026-02-03,2026-02-04,,,QSE1,UNIT1,RT,6000,8000,12000,42,7000,8500,10500,45,50,200,100,0" + ",," * 10,
        "2026-02-05,,15,20,QSE1,UNIT1,DAM,6000,8000,12000,42,7000,8500,10500,45,50,,100,0,50,20,200,35" + ",," * 8,
    ),
    Template("ruc-capacity", "RUC capacity", "Capacity at a RUC process, or with none, after the Adjustment Period."): (
        "Operating Day,From Hour,To Hour,QSE,RUC Process,Resource,Settlement Point,Committed Capacity MW,"
        "Capacity Bought MW,Capacity Sold MW,Energy Bought MW,Energy Sold MW,Reg-Up Position MW,AS Covered MW",
        "2026-02-03,7,9,QSE1,2026-02-02 14:30,UNIT2,,180,,,,,,",
        "2026-02-03,7,9,QSE1,,UNIT2,,200,,,,,,",
        "2026-02-03,7,9,QSE1,,,HB_NORTH,,25,,40,,10,10",
    ),
    Template("self-schedules", "Self-schedules", "MW scheduled from a source to a sink."): (
        "Operating Day,From Hour,To Hour,QSE,Source,Sink,Self-Scheduled MW",
        "2026-02-03,7,22,QSE1,UNIT1_RN,LZ_NORTH,30",
    ),
    Template("crrs", "CRR holdings", "Obligations and options by month and time of use. Keep a month's in one file."): (
        "CRR Owner,Source,Sink,Type,With Refund,Time of Use,Month,From,To,Direction,MW,CRR ID",
        "OWNER1,HB_WEST,HB_NORTH,Obligation,N,Peak weekday,2026-02,,,Buy,25,C1",
        "OWNER1,HB_WEST,HB_NORTH,Obligation,N,Peak weekday,2026-02,,,Sell,10,C2",
        "OWNER1,UNIT1_RN,LZ_NORTH,Option,N,Off-peak,,2026-02-01,2026-03-31,Buy,7.5,C3",
    ),
    Template("contracts", "Contracts", "Black start, firm fuel and RMR contracts, over a range of days."): (
        "From,To,QSE,Resource,Contract,Price per Hour,Price per MW,Contract MW,Tested MW,Availability,Fuel Adder,"
        "Heat Rate",
        "2026-02-01,2026-02-28,QSE1,UNIT1,Black start,95.5,,,,0.93,,",
        "2026-02-01,2026-02-28,QSE1,UNIT2,Firm fuel,,4.2,200,210,0.95,,",
        "2026-02-01,2026-02-28,QSE1,UNIT3,RMR,2400,,,,,0.35,11.2",
    ),
    Template("ers", "Emergency Response Service", "Each period's ERS, on the day whose statement carries the term."): (
        "Operating Day,QSE,Resource,ERS Period,Period Hours,Price per MW,Offered MW,Self-Provided MW,Test Factor,"
        "Availability Factor,Availability Weight,Event Factor,Self-Provision Limit MW",
        "2026-06-15,QSE1,ERS1,DECMAR26-TP1-NWS30,332,7.15,12,,1,0.98,0.25,0.92,",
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

# The codes for which each template is the one to fill in: patterns, with xx for any service. The first that fits holds.
FILLS = {
    "awards": "PCxx PCxxR DAxxOAWD RTPCxx RTxxAWDS? Cxx",
    "obligations": "DAxxO (DA|RT)SAxxQ R?xxFQ xxINFQ RTxxTO",
    "trades": "xxT[PS]",
    "telemetry": "RESSTATUS [HL]SL BP NETOUT [NL]PC xxRESP",
    "prices": "MCPCxx",
    "resources": "REGISTERED RES(OWNED|KIND|CAT|TRAIN)",
    "meters": "RTMG MEBL? RTAML",
    "energy-awards": "DAE[SP] RTOBL(LO)?",
    "energy-trades": "RTQQE[PS]",
    "commitments": "RUC(DE)?COMMIT (RUC|DA)SUFLAG QCLAW DAOFFLINE",
    "offers": "(DA)?(SUO|SUCAP|MEO|MECAP) DAEOCAP RTEOCOST DALSL COP[HL]SL EOC(MW|PR) (MEO|EOC)(GAS|OIL)",
    "ruc-capacity": "(RCAP|RUCC[PS]|RTQQE[PS]|DCIMP|AS.+|ESR(MW|AS)|.+POS)(ADJ|SNAP)",
    "self-schedules": "SSQ",
    "crrs": "DAOBLR? OPTR?",
    "contracts": "BSS(PR|HREAF) FFSS(PR|[AT]CAP|HREAF|DRP) RMR(SBPR|[CT]CAP|HREAF|TA|MNFN?CC|IF|CEFA|SUFQ|HR) MH",
    "ers": "TPH ERS(PRICE|TESTPF|AFCOMB|AFWT|EPF) (COMP|SP)OFFERMW SPCUL",
}


def template_text(name: str) -> str:
    """The template as CSV."""
    lines = next((lines for template, lines in _LINES.items() if template.name == name), None)
    if lines is None:
        known = ", ".join(template.name for template in TEMPLATES)
        raise ShadowError(f"There is no template '{name}'. The templates are: {known}.")
    responsibilities = ",".join(f"{service.title} Responsibility MW" for service in SERVICES)
    return "\n".join((*lines, "")).format(responsibilities=responsibilities, blanks="," * (len(SERVICES) - 1))
