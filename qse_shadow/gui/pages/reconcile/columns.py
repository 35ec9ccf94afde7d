"""The columns of compared lines, and what to say when nothing was compared."""

import pandas as pd

from qse_shadow.gui.pages import Page
from qse_shadow.gui.pages.amounts import SIGN_TIP, VARIANCE_TIP, show_nothing_loaded
from qse_shadow.gui.tables import Column
from qse_shadow.gui.tables.columns import spell_rows
from qse_shadow.reports.names import charge_name

AMOUNTS = (
    Column("expected", "Ours ($)", "dollars", blank="–", tip=SIGN_TIP, signed=True, total=True),
    Column("stated", "ERCOT's ($)", "dollars", blank="–", tip=SIGN_TIP, signed=True, total=True),
    Column("variance", "Variance ($)", "dollars", blank="–", tip=VARIANCE_TIP, signed=True, total=True),
)
LINE_IDENTITY = ("_start", "qse", "charge")


def for_display(lines: pd.DataFrame) -> pd.DataFrame:
    """With each charge's name, and the columns that only the window needs kept out of exports."""
    named = lines.assign(charge_name=spell_rows(lines, ["charge"], charge_name))
    return named.drop(columns="title").rename(columns={"start": "_start", "grain": "_grain"})


def show_no_statement(page: Page) -> None:
    text = "Import ERCOT's settlement statements, as XML or CSV, to compare them with the expected charges."
    show_nothing_loaded(page, "No statement to compare with", text, "scale-balance")
