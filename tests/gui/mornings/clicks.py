"""A mouse that counts its clicks."""

from qse_shadow.gui.pages import PAGES


class Mouse:
    def __init__(self, window, click):
        self._window, self._click, self.clicks = window, click, 0

    def on(self, widget, **where):
        assert widget.isEnabled()
        self.clicks += 1
        self._click(widget, **where)

    def page(self, key):
        sidebar = self._window.sidebar
        item = sidebar.item([entry.key for entry in PAGES].index(key))
        self.on(sidebar.viewport(), pos=sidebar.visualItemRect(item).center())
        return self._window.current_page

    def cell(self, table, key, **values):
        """In the column `key`, of the first row with those values."""
        model = table.model
        row = model.sheet.find(model.rows, values)
        assert row >= 0, f"No row has {values}"
        index = model.index(row, [column.key for column in model.sheet.columns].index(key))
        table.view.scrollTo(index)
        self.on(table.view.viewport(), pos=table.view.visualRect(index).center())
