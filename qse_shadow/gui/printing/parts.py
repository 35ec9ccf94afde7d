"""What a printout is made of. None of it is a widget, so a worker thread may use it."""

from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtGui import QImage

from qse_shadow.gui.tables.listing import Listing


class Words(NamedTuple):
    text: str
    role: str = ""  # as of a label
    tone: str = ""


class Tile(NamedTuple):
    title: str
    figure: Words
    detail: str


class Picture(NamedTuple):
    title: str
    image: QImage


Part = Words | Tile | Picture | Listing


@dataclass(frozen=True)
class Printout:
    title: str
    facts: list[str]
    printed: str
    parts: list[Part]
