"""What marks a file as a table that the window showed. Its signs may be turned and it has totals, so it is no input."""

VIEW_MARK = "Exported from QSE Shadow"
