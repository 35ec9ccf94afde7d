"""A pivot on its way to the clipboard or a file."""

import io
from collections.abc import Sequence

import numpy as np

from qse_shadow.api.files import write_csv
from qse_shadow.gui.tables import Column
from qse_shadow.gui.tables.listing import Listing
from qse_shadow.gui.tables.sheet import Sheet
from qse_shadow.reports.pivot import Pivot
from qse_shadow.reports.pivot_members import describe
from qse_shadow.reports.pivot_tables import copied, exported
from qse_shadow.words.signs import Signs


def pivot_listing(pivot: Pivot, rows: Sequence[int], name: str, signs: Signs) -> Listing:
    table, only = exported(pivot, rows), describe(pivot.layout.only)
    columns = [
        Column(str(place), str(title), "dollars" if kind == "f" else "text", signed=kind == "f")
        for place, (title, kind) in enumerate((title, dtype.kind) for title, dtype in table.dtypes.items())
    ]
    # By place, since a resource may have the name of another column.
    sheet = Sheet(table.set_axis([column.key for column in columns], axis=1), columns, signs)
    return Listing(name, sheet, np.arange(len(table)), sheet.columns, filtered=only and f"Only {only}")


def clipboard_text(pivot: Pivot, rows: Sequence[int], columns: Sequence[int], signs: Signs) -> str:
    """One cell is just its amount, and a block has its row and column names."""
    table, stream, alone = copied(pivot, rows, columns, signs), io.BytesIO(), len(rows) == len(columns) == 1
    write_csv(table.iloc[:, 1:] if alone else table, stream, dollars=table.columns, separator="\t", header=not alone)
    return stream.getvalue().decode("utf-8").removesuffix("\n")
