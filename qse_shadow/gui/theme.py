"""Colors, fonts and icons, in light and dark."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from string import Template
from typing import Literal, cast

import qtawesome
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from qse_shadow.bundled import RESOURCES

Tone = Literal["neutral", "info", "good", "warn", "bad"]
MODES = ("system", "light", "dark")

# Each tone has a color for text and a `_soft` one for the ground behind it.
TOKENS = {
    # name: (light, dark)
    "window": ("#f4f6f9", "#14181f"),
    "surface": ("#ffffff", "#1c222b"),
    "sunken": ("#f0f3f7", "#242b36"),
    "grid": ("#edf0f4", "#272f3a"),
    "border": ("#dfe4eb", "#2f3845"),
    "outline": ("#c5cdd8", "#434e5e"),
    "text": ("#1b2430", "#e4e9f0"),
    "muted": ("#5b6777", "#9ca8b8"),
    "faint": ("#939eac", "#687484"),
    "accent": ("#1f5fc4", "#7db1ff"),
    "primary": ("#2563c9", "#2f6fd6"),
    "primary_hover": ("#1d53ab", "#3f7ee3"),
    "selection": ("#dde9fb", "#263c5e"),
    "neutral": ("#505c6c", "#aab5c4"),
    "neutral_soft": ("#e9edf2", "#2c3542"),
    "info": ("#1d5bbb", "#8dbaff"),
    "info_soft": ("#e3edfc", "#1f3350"),
    "good": ("#17703f", "#6fd39b"),
    "good_soft": ("#e1f3e8", "#1b382b"),
    "warn": ("#8a5600", "#f0be62"),
    "warn_soft": ("#fdf0d5", "#3e321a"),
    "bad": ("#b3261e", "#ff9a91"),
    "bad_soft": ("#fce6e4", "#472524"),
    # Series in charts, told apart with the common kinds of color blindness too.
    "blue": ("#3274d9", "#5b9bf5"),
    "orange": ("#e58a1f", "#f0a449"),
    "teal": ("#199a8e", "#3cc2b4"),
    "purple": ("#8659c9", "#ab88e8"),
    "red": ("#d24a43", "#ee736b"),
    "olive": ("#8a9a2b", "#b3c452"),
    "pink": ("#cf5f9f", "#e88bc0"),
    "amber": ("#f6d58e", "#7d6226"),
    "gray": ("#97a3b3", "#75839a"),
}
SERIES = ("blue", "orange", "teal", "purple", "red", "olive", "pink", "gray")
TONE_ICONS = {
    "neutral": "information-outline",
    "info": "information-outline",
    "good": "check-circle-outline",
    "warn": "alert-outline",
    "bad": "alert-circle-outline",
}

_ROLE = QPalette.ColorRole
_PALETTE = {
    "window": (_ROLE.Window,),
    "surface": (_ROLE.Base, _ROLE.Button, _ROLE.ToolTipBase),
    "sunken": (_ROLE.AlternateBase,),
    "text": (_ROLE.WindowText, _ROLE.Text, _ROLE.ButtonText, _ROLE.ToolTipText, _ROLE.HighlightedText),
    "selection": (_ROLE.Highlight,),
    "accent": (_ROLE.Link, _ROLE.LinkVisited, _ROLE.Accent),
    "faint": (_ROLE.PlaceholderText,),
}

# Changed in place, so that icons made from them follow the theme.
_COLORS = {name: QColor(light) for name, (light, _) in TOKENS.items()}


def color(token: str) -> QColor:
    return QColor(_COLORS[token])


def _take_colors(dark: bool) -> None:
    for name, pair in TOKENS.items():
        _COLORS[name].setRgba(QColor(pair[dark]).rgba())


@contextmanager
def light_colors() -> Iterator[None]:
    """For painting what goes on paper. The style sheet, which is slow to change, stays as it is."""
    _take_colors(False)
    try:
        yield
    finally:
        _take_colors(bool(THEME.dark))


@cache
def _icon_font() -> qtawesome.IconicFont:
    """Unless it is told the folder, QtAwesome on Windows installs all its fonts into the user's account."""
    folder = Path(qtawesome.__file__).with_name("fonts")
    font, names = (next(folder.glob(f"materialdesignicons6-*.{kind}")).name for kind in ("ttf", "json"))
    return qtawesome.IconicFont(("mdi6", font, names, str(folder)))


def icon(name: str, token: str = "muted") -> QIcon:
    """A Material Design icon by name, such as "magnify"."""
    return _icon_font().icon(f"mdi6.{name}", color=_COLORS[token], color_disabled=_COLORS["outline"])


def app_icon() -> QIcon:
    return QIcon(str(RESOURCES / "icon.png"))


def figures_font() -> QFont:
    """The application's font with digits of equal width, so that columns of numbers line up."""
    font = QApplication.font()
    font.setFeature(QFont.Tag("tnum"), 1)
    return font


class Theme(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.mode = "system"
        self.dark: bool | None = None

    def install(self, mode: str = "system") -> None:
        if self.dark is None:
            QApplication.setStyle("Fusion")
            font = QApplication.font()
            font.setFamilies(["Segoe UI", "Inter", font.family()])
            QApplication.setFont(font)
            QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply)
        self.mode = mode if mode in MODES else "system"
        # Telling Qt too gives the title bar and native dialogs the same scheme.
        schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
        QGuiApplication.styleHints().setColorScheme(schemes.get(mode, Qt.ColorScheme.Unknown))
        self._apply()

    def _apply(self) -> None:
        system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        dark = system_is_dark if self.mode == "system" else self.mode == "dark"
        if dark == self.dark:
            return
        self.dark = dark
        values = {name: pair[dark] for name, pair in TOKENS.items()}
        _take_colors(dark)
        palette = QPalette(color("surface"), color("window"))
        for token, roles in _PALETTE.items():
            for role in roles:
                palette.setColor(role, color(token))
        for role in _PALETTE["text"]:
            palette.setColor(QPalette.ColorGroup.Disabled, role, color("faint"))
        QApplication.setPalette(palette)
        sheet = Template((RESOURCES / "style.qss").read_text(encoding="utf-8"))
        application = cast(QApplication, QApplication.instance())
        application.setStyleSheet(sheet.substitute(values, glyphs=(RESOURCES / "glyphs").as_posix()))
        self.changed.emit()


THEME = Theme()
