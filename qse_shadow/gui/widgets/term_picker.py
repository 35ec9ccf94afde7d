"""Choosing a determinant by its code or its name."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QCompleter

from qse_shadow.api.reference import Kind, Term, rulebook


class TermPicker(QComboBox):
    def __init__(self, code: str = "") -> None:
        super().__init__(editable=True, maxVisibleItems=20)
        self.setAccessibleName("Input")
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(14)
        terms = [term for _, term in sorted(rulebook().terms.items()) if term.kind is not Kind.CHARGE]
        self.addItems([f"{term.code}: {term.title}" for term in terms])
        self.view().setMinimumWidth(440)
        self.setCurrentIndex(self.findText(f"{code}:", Qt.MatchFlag.MatchStartsWith))
        if (completer := self.completer()) and (typing := self.lineEdit()):
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
            typing.setPlaceholderText("Type a code or a name")
            typing.setCursorPosition(0)
            self.activated.connect(lambda _: typing.setCursorPosition(0))

    @property
    def code(self) -> str:
        """As typed, which need not be a known one."""
        return self.currentText().partition(":")[0].strip()

    @property
    def term(self) -> Term | None:
        return rulebook().find(self.code)
