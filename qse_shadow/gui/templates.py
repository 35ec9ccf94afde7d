"""Saving a template with its example rows."""

from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from qse_shadow.gui import dialogs
from qse_shadow.gui.formatting import literal, tooltip
from qse_shadow.gui.session import Session


def ask_save_template(parent: QWidget, session: Session, name: str) -> None:
    from qse_shadow.api.data import Data  # too heavy for the first window

    if path := dialogs.ask_save_path(parent, "Save template", name, dialogs.TABLE_KINDS):
        Data.save_template(name, path)
        session.notify(f"Saved {path}. Replace its example with your own rows, and import it.")


def fill_template_menu(menu: QMenu, session: Session) -> None:
    from qse_shadow.api.data import Data

    if menu.isEmpty():
        menu.setToolTipsVisible(True)
        for template in Data.templates():
            save = partial(ask_save_template, menu.parentWidget() or menu, session, template.name)
            menu.addAction(f"{literal(template.title)}…", save).setToolTip(tooltip(template.description))
