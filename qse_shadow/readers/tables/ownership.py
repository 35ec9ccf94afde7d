"""Cutting ERCOT's market-wide reports to the QSE's own rows."""

from collections.abc import Collection, Iterable

import numpy as np

from qse_shadow.market.clock import Bools
from qse_shadow.readers.tables.fields import ChunkFields
from qse_shadow.readers.tables.keys import as_column
from qse_shadow.records import ANYONE, refusal

_HUBS_AND_ZONES = ("HB_", "LZ_", "DC_")
_UNCUT, _UNOWNED = "uncut reports", "This report covers the whole market and names no QSE, so"


def assumed_qse(rows: ChunkFields) -> str:
    """Whose a market-wide report's resources are, if it does not say. "" leaves them to the QSE of the import.

    A zip is as ERCOT posted it, and so is a report that comes with others that name several QSEs.
    """
    qse, shared = rows.context.qse, rows.context.shared
    if qse and rows.has("qse"):
        shared[_UNCUT] = shared.get(_UNCUT) or len(rows.key("qse").categories) > 1
    elif qse and (_is_zipped(rows) or shared.get(_UNCUT)):
        rows.note(f"{_UNOWNED} its resources are not taken as {qse}'s. List yours in a resource register.")
        return ANYONE
    elif qse:
        cure = "To load only your own, import a resource register and cut the file to it."
        rows.note(f"{_UNOWNED} its resources were put under {qse}. {cure}")
    return ""


def _is_zipped(rows: ChunkFields) -> bool:
    return ".zip/" in rows.table.name.lower()


def _among(rows: ChunkFields, field: str, names: Iterable[str]) -> Bools:
    wanted = {name.upper() for name in names if name}
    return as_column(rows.key(field)).where(lambda name: name.upper() in wanted)


def own_rows(rows: ChunkFields, keys: Collection[str]) -> Bools:
    """The rows to keep of a market-wide report, for a determinant with these keys."""
    qse = rows.context.qse
    register = [entry for entry in rows.context.resources if not qse or entry.qse.upper() in ("", qse.upper())]
    register += rows.context.learned
    if not {"qse", "resource", "point", "bus"}.intersection(keys):
        return np.ones(len(rows), bool)
    qses = [qse] if qse else [entry.qse for entry in register]
    own = _among(rows, "qse", qses) | _among(rows, "resource", (entry.name for entry in register))
    if "qse" in keys or "resource" in keys:
        if qse and not register and not rows.has("qse") and _is_zipped(rows):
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
