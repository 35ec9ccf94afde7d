"""The columns of compared lines, and what to say when nothing was compared."""

import pandas as pd

from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import SIGN_TIP, VARIANCE_TIP, show_nothing_loaded
from qse_shadow.gui.tables import Column

AMOUNTS = (
    Column("expected", "Expected ($)", "dollars", blank="–", tip=SIGN_TIP),
    Column("stated", "Stated ($)", "dollars", blank="–", tip=SIGN_TIP),
    Column("variance", "Variance ($)", "dollars", blank="–", tip=VARIANCE_TIP),
)
LINE_IDENTITY = ("_start", "qse", "charge")


def for_display(lines: pd.DataFrame) -> pd.DataFrame:
    """With the columns that only the window needs kept out of exports."""
    return lines.rename(columns={"start": "_start", "grain": "_grain"})


def show_no_statement(page: Page) -> None:
    text = "Import ERCOT's settlement statements, as XML or CSV, to compare them with the expected charges."
    show_nothing_loaded(page, "No statement to compare with", text, "scale-balance")
