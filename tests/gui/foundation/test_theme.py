import pytest
from PySide6.QtGui import QColor

from qse_shadow.gui.theme import TOKENS

PAIRS = [
    *(
        (text, ground)
        for text in ("text", "muted", "accent")
        for ground in ("window", "surface", "sunken", "selection")
    ),
    *((tone, f"{tone}_soft") for tone in ("neutral", "info", "good", "warn", "bad")),
]


def luminance(name):
    parts = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in QColor(name).getRgbF()[:3]]
    return 0.2126 * parts[0] + 0.7152 * parts[1] + 0.0722 * parts[2]


@pytest.mark.parametrize("dark", [False, True])
def test_text_has_the_contrast_that_wcag_asks_for(dark):
    for text, ground in PAIRS:
        dim, bright = sorted(luminance(TOKENS[token][dark]) for token in (text, ground))
        assert (bright + 0.05) / (dim + 0.05) >= 4.5, (text, ground)
