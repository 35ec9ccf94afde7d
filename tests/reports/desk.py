"""Small desks. 4 March 2025 is a Tuesday: its DAM statement is due on 6 March, its Initial on Monday 10 March, its
Final on 28 April, and its True-Up on 2 September, after Labor Day."""

from tests.readers.ercot.builders import invoice
from tests.reconcile.statements import Books
from tests.rules.kit import NODAL, hour, quarter


def awarded(books, day=NODAL, qse="Q", stated=-550):
    """55 MW of Reg-Up at $10."""
    books.put(hour(day, 14), qse=qse, resource=f"{qse}_UNIT", PCRUR=55).put(hour(day, 14), MCPCRU=10)
    return books if stated is None else books.state(hour(day, 14), qse=qse, PCRUAMT=stated)


def traded(day=NODAL):
    """40 MW sold to another QSE for one interval at $30: a charge of $300."""
    return Books().own(quarter(day), point="HB_NORTH", RTQQES=40).put(quarter(day), point="HB_NORTH", RTSPP=30)


def write_invoice(folder, *lines, issued="03/06/2025", due="03/10/2025", name="STL1001", total=None):
    """Each line is (kind, MM/DD/YYYY, version, amount)."""
    rows = [(kind, day, "", version, f"{amount:.2f}") for kind, day, version, amount in lines]
    text = invoice({"Statements": rows}, f"{total or sum(line[-1] for line in lines):.2f}")
    path = folder / f"{name}.xml"
    path.write_text(text.replace("02/06/2026", issued).replace("02/10/2026", due).replace("STL1001", name))
    return path
