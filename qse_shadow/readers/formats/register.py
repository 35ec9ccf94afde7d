"""The resources template, which fills the resource register."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from qse_shadow.market.resources import ResourceCategory
from qse_shadow.readers.formats.categories import parse_category
from qse_shadow.readers.formats.words import parse_group, parse_kind
from qse_shadow.readers.parsing import CellError, parse_date
from qse_shadow.readers.tables.layout import Layout, header_key, names
from qse_shadow.readers.tables.rows import TableRows
from qse_shadow.records import Record, Resource

# Registers use these bare headers for ends of their own, and reading one would pool resources unasked.
_BARE = {
    "GROUP": "To net the deviation of wind or solar resources, name their group under IRR Group.",
    "TRAIN": "To join the configurations of a combined-cycle plant, name their train under Combined Cycle Train.",
}


def _category(rows: TableRows, text: str) -> ResourceCategory | None:
    """A register may have a column of that name for its own ends. Without a category, a cap is missing by name."""
    try:
        return parse_category(text)
    except CellError as error:
        rows.note(f"{error.cause} It is left empty. {error.cure}")
        return None


def _read(rows: TableRows) -> Iterator[Record]:
    rows.require(~rows.filled("resource"), "resource")
    for key in filter(_BARE.__contains__, map(header_key, rows.table.header.cells)):
        rows.note(f"The column {key.title()} is taken to be your own, and changes no charge. {_BARE[key]}")
    kinds, firsts, lasts, categories, trains, groups = (
        np.array(meanings, dtype=object)[codes]
        for meanings, codes in (
            rows.parse("kind", parse_kind),
            rows.parse("first", parse_date),
            rows.parse("last", parse_date),
            rows.parse("category", partial(_category, rows)),
            rows.parse("train", parse_group),
            rows.parse("group", parse_group),
        )
    )
    backwards = np.array([bool(first and last and last < first) for first, last in zip(firsts, lasts, strict=True)])
    rows.refuse(backwards, "last", "The last day comes before the first.", "Correct one of the two.")
    places = (rows.key(field) for field in ("point", "site", "bus"))
    more = (categories, *([name or "" for name in column] for column in (trains, groups)))
    columns = (rows.key("resource"), rows.key("qse"), kinds, *places, firsts, lasts, rows.line.tolist(), *more)
    entries = zip(*columns, strict=True)
    yield from (Resource(*entry) for entry, sound in zip(entries, rows.sound, strict=True) if sound)


REGISTER = Layout(
    "Resources",
    {
        **names("qse", "resource", "point", "site", "bus"),
        "kind": "Type|Kind|Resource Type|Resource Kind|Technology",
        "first": "From|First Day|First|Start Date|Effective From|Effective Date|Valid From",
        "last": "To|Last Day|Last|End Date|Effective To|Valid To",
        "category": "Category|Resource Category",
        "train": "Combined-Cycle Train|CC Train",
        "group": "IRR Group|Wind or Solar Group",
    },
    "resource kind|qse|point|category|train",
    _read,
    telling=None,
    unused="|".join(("FILE", "LINE", *_BARE)),
    never=".*(TIME|HOUR|INTERVAL|AWARD|DELIVERY|OPERATINGDA|UTC).*|DATE|DAY|HE|TS|VALUE|MWH?|SERVICE|STATUS"
    "|PRICEPERMW|.*STARTUPOFFER|MINIMUMENERGYOFFER|VERIFIABLE.*COST",
)
