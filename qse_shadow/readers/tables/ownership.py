"""Cutting ERCOT's market-wide reports to the QSE's own rows."""

from collections.abc import Collection, Iterable

import numpy as np

from qse_shadow.market.clock import Bools
from qse_shadow.readers.tables.fields import ChunkFields
from qse_shadow.readers.tables.keys import as_column
from qse_shadow.records import refusal

_HUBS_AND_ZONES = ("HB_", "LZ_", "DC_")


def note_unowned(rows: ChunkFields) -> None:
    """The workspace gives values without a QSE to the one named for the import."""
    if rows.context.qse and not rows.has("qse"):
        rows.note(
            f"This report covers the whole market and names no QSE, so its resources were put under {rows.context.qse}."
            " To load only your own, import a resource register and cut the file to it."
        )


def _among(rows: ChunkFields, field: str, names: Iterable[str]) -> Bools:
    wanted = {name.upper() for name in names if name}
    return as_column(rows.key(field)).where(lambda name: name.upper() in wanted)


def own_rows(rows: ChunkFields, keys: Collection[str]) -> Bools:
    """The rows to keep of a market-wide report, for a determinant with these keys."""
    qse = rows.context.qse
    register = [entry for entry in rows.context.resources if not qse or entry.qse.upper() in ("", qse.upper())]
    if not {"qse", "resource", "point", "bus"}.intersection(keys):
        return np.ones(len(rows), bool)
    qses = [qse] if qse else [entry.qse for entry in register]
    own = _among(rows, "qse", qses) | _among(rows, "resource", (entry.name for entry in register))
    if "qse" in keys or "resource" in keys:
        if qse and not register and not rows.has("qse") and ".zip/" in rows.table.name.lower():
            # Both 60-day zips have such a member, and a refusal would take the others with it.
            rows.note("No row was kept, as it names no QSE. Import a resource register, and then this zip again.")
        elif not register and not (qse and rows.has("qse")):
            cure = "Import a resource register first" + (", or name your QSE." if rows.has("qse") else ".")
            raise refusal(rows.table.name, "Nothing says which of this report's rows are yours.", cure)
        return own
    if not rows.has("qse"):
        rows.note(
            "Only hubs, zones and the register's points were kept."
            if register
            else "Only hubs and zones were kept, as there is no resource register to name your points."
        )
    own |= _among(rows, "point", (entry.point for entry in register))
    own |= _among(rows, "bus", (entry.bus for entry in register))
    return own | as_column(rows.key("point")).where(lambda name: name.upper().startswith(_HUBS_AND_ZONES))
