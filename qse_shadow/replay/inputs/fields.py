"""The columns of Replay's input tables: their headers, and how their cells are read."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from qse_shadow.market.services import find_service
from qse_shadow.readers.parsing import one_of, parse_flag, parse_instant, parse_whole, unreadable
from qse_shadow.readers.tables.keys import parse_name
from qse_shadow.readers.tables.layout import NAMES
from qse_shadow.readers.tables.rows import TableRows
from qse_shadow.replay.capacity.bids import AUCTION_ORDER, GENERATION, LOAD
from qse_shadow.replay.exact import number
from qse_shadow.replay.supplemental.sasm import FAILURE, INCREASE, INFEASIBLE

# Takes the rows, the field's name, whether each cell must be filled and the value of an empty one.
FieldReader = Callable[[TableRows, str, bool, Any], list[Any]]


class Field(NamedTuple):
    read: FieldReader
    spellings: str = ""  # headers besides its own name, with '|' between them

    @property
    def is_flag(self) -> bool:
        return self.read is _FLAG

    @property
    def is_quantity(self) -> bool:
        """A number that cannot be negative."""
        return self.read is _quantity

    @property
    def is_number(self) -> bool:
        return self.read in (_signed, _quantity)


def _spread(meanings: list[Any], codes: Any) -> list[Any]:
    return list(np.fromiter(meanings, object, len(meanings))[codes].tolist())


def _parsed(parser: Callable[[str], Any]) -> FieldReader:
    def read(rows: TableRows, name: str, required: bool, empty: Any) -> list[Any]:
        meanings, codes = rows.parse(name, parser, required)
        return _spread([empty if meaning is None else meaning for meaning in meanings], codes)

    return read


def _any_case(rows: TableRows, name: str, required: bool, empty: Any) -> list[Any]:
    """Names that differ only in case are one name."""
    meanings, codes = rows.parse(name, parse_name, required)
    spelling = {text.upper(): text for text in sorted(filter(None, meanings), reverse=True)}
    return _spread([spelling[text.upper()] if text else "" for text in meanings], codes)


def _signed(rows: TableRows, name: str, required: bool, empty: Any) -> list[Any]:
    distinct, codes = np.unique(rows.numbers(name, required), return_inverse=True)
    return _spread([number(value) if value == value else empty for value in distinct.tolist()], codes)


def _quantity(rows: TableRows, name: str, required: bool, empty: Any) -> list[Any]:
    rows.refuse(rows.numbers(name) < 0, name, "The quantity is negative.", "Write 0 MW or more.")
    return _signed(rows, name, required, empty)


def _service(text: str) -> str:
    if service := find_service(text):
        return service.report_name
    raise unreadable(text, "a service", f"Write one of {', '.join(AUCTION_ORDER)}.")


def _auctioned(text: str) -> str:
    if _service(text) not in AUCTION_ORDER:
        raise unreadable(text, "a service of these procedures", f"Write one of {', '.join(AUCTION_ORDER)}.")
    return _service(text)


def _hours(text: str) -> int:
    if not parse_whole(text):
        raise unreadable(text, "a number of hours", "Write 1 or more, or leave it empty.")
    return parse_whole(text)


_NAME, _UPPER, _FLAG = _parsed(parse_name), _parsed(lambda text: parse_name(text).upper()), _parsed(parse_flag)
_STAMP = _parsed(parse_instant)
_RESOURCE_TYPES = {LOAD: "load|Load Resource|LaaR|LR|L", GENERATION: "generation|Generation Resource|Generator|Gen|G"}
_CAUSES = {
    INCREASE: "increase|Additional",
    INFEASIBLE: "infeasible|Infeasibility|Undeliverable",
    FAILURE: "failure|Failed|Failure to Provide",
}

ANY_SERVICE = Field(_parsed(_service), NAMES["service"])
OFFERED_MW = Field(_signed, "Offered MW|Bid MW|Offer MW|Quantity|Capacity")  # a negative one rejects only its bid
NEEDED_MW = Field(_quantity, "Need|Need MW|Required MW|Requirement|Requirement MW|Plan MW|Quantity")
SIGNED_NEED = NEEDED_MW._replace(read=_signed)

FIELDS = {
    "qse": Field(_any_case, NAMES["qse"]),
    "bid": Field(_NAME, "Bid ID|Bid Name|Offer|Offer ID|Resource|Resource Name"),
    "resource": Field(_UPPER, NAMES["resource"]),
    "link": Field(_any_case, "Link ID|Link Name|Linked"),
    "zone": Field(_UPPER, "Congestion Zone|CM Zone"),
    "constraint": Field(_UPPER, "CSC|Constraint Name"),
    "service": Field(_parsed(_auctioned), NAMES["service"]),
    "resource_type": Field(_parsed(one_of("a type of resource", _RESOURCE_TYPES)), "Resource Kind"),
    "cause": Field(_parsed(one_of("a cause of a SASM", _CAUSES))),
    "hours": Field(_parsed(_hours), "Hours Needed"),
    "price": Field(_signed, "Bid Price|Offer Price"),
    "block": Field(_FLAG, "Block Bid|All or Nothing|BUL"),
    "expires": Field(_STAMP, "Expiry|Expiration|Expiration Time|Expires At"),
    "self_arranged_mw": Field(_quantity, "Self-Arranged"),
    "obligation_mw": Field(_quantity, "Obligation"),
    "bought_mw": Field(_quantity, "Bought"),
    "sold_mw": Field(_quantity, "Sold"),
    "awarded_mw": Field(_signed, "MW|Award|Awarded"),
    "limit_mw": Field(_quantity, "Limit"),
    "shift_factor": Field(_signed, "Factor"),
    "responsibility_mw": Field(_quantity, "Supply Responsibility|Responsibility"),
    "cop_mw": Field(_quantity, "COP|COP Capacity"),
    **dict.fromkeys(("balancing_up_mw", "expected_mw", "substituted_mw", "traded_mw"), Field(_quantity)),
    **dict.fromkeys(("capacity_price", "hourly_price", "mcpc", "buyers_price", "factor"), Field(_signed)),
    **dict.fromkeys(("ramp_rate", "qse_ramp_rate", "scheduled_mw"), Field(_signed)),
    **dict.fromkeys(("rmr", "rprs", "whole", "judgment", "covered", "feasible"), Field(_FLAG)),
    **dict.fromkeys(("start", "stop", "notice", "notified", "submitted"), Field(_STAMP)),
}
