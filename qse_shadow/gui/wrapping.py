"""Breaking text into lines, for what is painted cell by cell."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontMetrics, QTextLayout, QTextOption

from qse_shadow.gui.formatting import WORD_JOINER, keep_signs


def wrapped(text: str, font: QFont, width: int, most: int) -> tuple[str, ...]:
    """The lines of one paragraph. What is beyond the most is elided."""
    layout, option = QTextLayout(keep_signs(text), font), QTextOption()
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    layout.setTextOption(option)
    layout.beginLayout()
    starts: list[int] = []
    while len(starts) < most and (line := layout.createLine()).isValid():
        line.setLineWidth(width)
        starts.append(2 * line.textStart())
    layout.endLayout()
    units = layout.text().encode("utf-16-le", "replace")  # which Qt counts in
    parts = (units[start:end].decode("utf-16-le") for start, end in zip(starts, [*starts[1:], None], strict=True))
    *lines, rest = (part.replace(WORD_JOINER, "").rstrip() for part in parts)
    return (*lines, QFontMetrics(font).elidedText(rest, Qt.TextElideMode.ElideRight, width + 1))
