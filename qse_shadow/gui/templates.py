"""The menu that saves an empty CSV template."""

from functools import partial

from PySide6.QtWidgets import QMenu

from qse_shadow.gui import dialogs
from qse_shadow.gui.formatting import literal
from qse_shadow.gui.session import Session


def fill_template_menu(menu: QMenu, session: Session) -> None:
    from qse_shadow.api.data import Data  # loads the readers, so not before the menu is opened

    def save(name: str) -> None:
        if path := dialogs.ask_save_path(menu.parentWidget() or menu, "Save template", f"{name}.csv", {".csv": "CSV"}):
            Data.save_template(name, path)
            session.notify(f"Saved {path}. Replace its example with your own rows, and import it.")

    if menu.isEmpty():
        for name in Data.templates():
            menu.addAction(literal(name), partial(save, name))
