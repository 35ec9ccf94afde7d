"""Tables over DataFrames."""

from qse_shadow.gui.tables.columns import STATEMENT_LABELS, STATUS_BADGES, TIME_COLUMNS, Badge, Column
from qse_shadow.gui.tables.table import DataTable
