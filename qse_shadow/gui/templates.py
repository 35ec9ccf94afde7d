"""The menu that saves a template with its example rows."""

from functools import partial

from PySide6.QtWidgets import QMenu

from qse_shadow.gui import dialogs
from qse_shadow.gui.formatting import literal, tooltip
from qse_shadow.gui.session import Session


def fill_template_menu(menu: QMenu, session: Session) -> None:
    from qse_shadow.api.data import Data  # loads the readers, so not before the menu is opened

    def save(name: str) -> None:
        if path := dialogs.ask_save_path(menu.parentWidget() or menu, "Save template", name, dialogs.TABLE_KINDS):
            Data.save_template(name, path)
            session.notify(f"Saved {path}. Replace its example with your own rows, and import it.")

    if menu.isEmpty():
        menu.setToolTipsVisible(True)
        for template in Data.templates():
            action = menu.addAction(f"{literal(template.title)}…", partial(save, template.name))
            action.setToolTip(tooltip(template.description))
