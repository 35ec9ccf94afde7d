"""Any page on paper or as a PDF. `gather` reads its widgets, and `typeset` lays that out on a worker thread."""

from qse_shadow.gui.printing.output import ask_pdf, ask_print
