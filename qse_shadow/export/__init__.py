"""Tables as CSV and Excel, and files that are written whole or not at all."""

from qse_shadow.export.atomic import atomic_path, atomic_write, write_failure
from qse_shadow.export.cells import Frames, as_text, guard_formula, is_dollar_column
from qse_shadow.export.delimited import write_csv
from qse_shadow.export.files import save_table, save_workbook
from qse_shadow.export.views import View
