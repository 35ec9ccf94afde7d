"""ERCOT's price corrections. Each is kept with its time, by which the workspace knows the latest."""

from qse_shadow.market.clock import Bools
from qse_shadow.readers.formats.prices import LOCATION, TELLING, price_codes
from qse_shadow.readers.formats.words import CO_OPTIMISED_FROM
from qse_shadow.readers.posting import parse_posted
from qse_shadow.readers.tables.layout import SPAN, TIME, Layout, names
from qse_shadow.readers.tables.pool import Alike
from qse_shadow.readers.tables.rows import TableRows
from qse_shadow.records import Rank

_CORRECTED = {"corrected": "Price Correction Time"}


def _postings(rows: TableRows) -> list[tuple[int, Bools]]:
    return list(rows.groups("corrected", parse_posted, 0))


def _read_prices(rows: TableRows) -> None:
    prices, postings = rows.numbers("price", required=True), _postings(rows)
    for code, where in price_codes(rows):
        for posted, of_posting in postings:
            rows.pool(Alike.LATEST, code, prices, where & of_posting, rank=Rank.CORRECTION, posted=posted)


def _read_adders(rows: TableRows) -> None:
    """The market's adders stand on the row of each settlement-only generator. RTC+B ended one and renamed the other."""
    early = rows.times.start < CO_OPTIMISED_FROM
    reserve, deployment = rows.numbers("reserve"), rows.numbers("deployment")
    for posted, where in _postings(rows):
        for code, adders, era in (
            ("RTORPA", reserve, early),
            ("RTORDPA", deployment, early),
            ("RTRDPA", deployment, ~early),
        ):
            rows.pool(Alike.RIDE, code, adders, where & era, rank=Rank.CORRECTION, posted=posted)


LAYOUTS = (
    Layout(
        "Price corrections",
        {
            **TIME,
            **SPAN,
            **names("market", "service", "point", "bus"),
            **LOCATION,
            **_CORRECTED,
            "sasm": "SASM ID",
            "price": "SPP Corrected|MCPC Corrected|LMP Corrected|Corrected Price|Price Corrected"
            "|Settlement Point Price Corrected",
        },
        "day+hour|stamp|begins+ends service|point|location|bus+stamp price",
        _read_prices,
        unused=".*ORIGINAL.*",
        telling=f"{TELLING}|RESOURCE.*",
        public=True,
    ),
    Layout(
        "Corrected price adders (NP4-197-M)",
        {
            **names("stamp", "repeated"),
            **SPAN,
            **_CORRECTED,
            "reserve": "RTORPA Corrected",
            "deployment": "RTRDPA Corrected|RTORDPA Corrected",
        },
        "stamp reserve|deployment",
        _read_adders,
        unused=".*ORIGINAL.*|RESOURCE(TYPE|NAME)|METER.*|FINALLMP.*",
        public=True,
    ),
)
