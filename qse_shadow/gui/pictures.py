"""Saving what is on the screen."""

from pathlib import Path

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QPixmap

from qse_shadow.export import atomic_write


def save_picture(picture: QPixmap, path: Path) -> None:
    encoded = QBuffer()
    picture.save(encoded, "PNG")
    with atomic_write(path) as stream:
        stream.write(encoded.data().data())
