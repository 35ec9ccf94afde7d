"""The offer to put the resources that files name into the register."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from qse_shadow.gui.session import Session
from qse_shadow.gui.widgets import button, combo, hbox, label, set_choices
from qse_shadow.records import Resource
from qse_shadow.words import counted, listed

_FEW = 12  # more than these, unless all are of one QSE, come from a report of the whole market


class ResourceOffer(QWidget):
    """Hidden while there is nothing to offer."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._found: dict[str, list[str]] = {}  # by the QSE to choose, if there is a choice
        self.text, self.qse = label(wrap=True), combo([], "Whose resources", self._chosen)
        self.add = button("", self._add, "plus")
        self.setLayout(hbox((self.text, 1), self.qse, self.add))
        self.hide()

    def offer(self, found: Sequence[Resource]) -> None:
        qses = sorted({each.qse for each in found})
        must_choose = len(found) > _FEW and (len(qses) > 1 or not qses[0])
        self._found = {} if must_choose else {"": [each.name for each in found]}
        for each in found if must_choose else ():
            if each.qse:
                self._found.setdefault(each.qse, []).append(each.name)
        names = f"{len(found):,} resources of several QSEs" if must_choose else listed((each.name for each in found), 4)
        self.text.setText(f"Found in your files: {names}.")
        choices = [("Choose your QSE", ""), *((qse, qse) for qse in sorted(self._found) if qse)]
        set_choices(self.qse, choices, self.qse.currentData())
        self.qse.setVisible(must_choose)
        self.setVisible(any(self._found.values()))
        self._chosen()

    @property
    def _names(self) -> list[str]:
        return self._found.get(self.qse.currentData(), [])

    def _chosen(self) -> None:
        count = len(self._names)
        self.add.setText(
            "Add this resource" if count == 1 else f"Add these {count:,} resources" if count else "Add its resources"
        )
        self.add.setEnabled(count > 0)

    def _add(self) -> None:
        names, data = self._names, self._session.shadow.data
        news = f"{counted(len(names), 'resource')} added. Check their settlement points under Data > Resources."
        self.add.setEnabled(False)
        self._session.change(lambda _: data.register_learned(names), lambda _: self._session.notify(news))
