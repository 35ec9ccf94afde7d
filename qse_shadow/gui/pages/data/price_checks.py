"""ERCOT's published prices against the same prices derived from SCED data."""

import pandas as pd

from qse_shadow.gui.formatting import count
from qse_shadow.gui.pages.base import Page
from qse_shadow.gui.pages.data.value_columns import per_code
from qse_shadow.gui.session import Session
from qse_shadow.gui.tables import TIME_COLUMNS, Badge, Column, DataTable
from qse_shadow.gui.widgets import Segments
from qse_shadow.records import Progress

_COLUMNS = (
    *TIME_COLUMNS,
    Column("price", "Code"),
    Column("_name", "Name", stretch=True),
    Column("keys", "Where", optional=True),
    Column("published", decimals=2),
    Column("derived", decimals=4),
    Column("difference", decimals=4, tip="Published less derived"),
    Column("differs", "Result", badges={True: Badge("Differs", "warn"), False: Badge("Agrees", "good")}),
)


class PriceChecksTab(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session, margin=0)
        self.views = Segments({"differences": "Differences", "all": "All"})
        self.table = DataTable("Price checks", _COLUMNS, noun="price")
        self.table.empty.say("Every published price agrees with the SCED data")
        self.table.tools.addWidget(self.views)
        self.body.addWidget(self.table, 1)
        self.views.changed.connect(lambda _: self.invalidate())

    def refresh(self) -> None:
        shadow, scope, everything = self.session.shadow, self.session.scope, self.views.current == "all"

        def work(progress: Progress) -> tuple[int, int, pd.DataFrame]:
            checks = shadow.price_checks(scope, progress)
            shown = checks if everything else checks[checks["differs"]]
            named = shown.assign(_name=per_code(shown["price"], lambda term: term.title))
            return len(checks), int(checks["differs"].sum()), named

        self.load(work, lambda result: self._show(*result), "Checking prices")

    def _show(self, checked: int, differing: int, shown: pd.DataFrame) -> None:
        self.table.set_frame(shown)
        if not checked:
            text = "ERCOT's 15-minute prices are compared here with the SCED prices behind them, once both are loaded."
            self.show_empty("No prices to check for these days", text, icon="scale-balance")
        elif differing:
            text = f"{differing:,} of {count(checked, 'published price')} cannot be had from the SCED data loaded."
            self.banner.say(f"{text} A SCED run may be missing, or ERCOT may have corrected the price.", "warn")
        else:
            self.banner.say(f"{count(checked, 'published price')} checked against the SCED data.", "good")
