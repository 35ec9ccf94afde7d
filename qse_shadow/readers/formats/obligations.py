"""The ancillary service obligations of every QSE, as ERCOT publishes them."""

from collections.abc import Iterator

import numpy as np

from qse_shadow.readers.formats.prices import ERCOT_DAY
from qse_shadow.readers.formats.words import HOURLY
from qse_shadow.readers.tables.layout import Layout, names
from qse_shadow.readers.tables.rows import TableRows
from qse_shadow.records import Rank, Record


def _read(rows: TableRows) -> Iterator[Record]:
    final = dict(rows.by_service("final"))
    for xx, megawatts in final.items():
        yield from rows.values(f"DA{xx}O", megawatts)
    for xx, megawatts in rows.by_service("early"):
        yield from rows.values(f"DA{xx}O", megawatts, np.isnan(final[xx]) if xx in final else None, rank=Rank.ADVISORY)


PUBLISHED = Layout(
    "Published obligations (NP1-302)",
    {
        **ERCOT_DAY,
        **names("qse"),
        "final": "{xx} Obligation Final|{xx} Obligation",
        "early": "{xx} Obligation Advisory",
    },
    f"{HOURLY} qse final|early",
    _read,
    telling="MARKET|RESOURCE.*",
    public=True,
)
