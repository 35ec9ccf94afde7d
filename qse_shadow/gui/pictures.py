"""Saving what is on the screen."""

from pathlib import Path

from PySide6.QtCore import QBuffer
from PySide6.QtGui import QPixmap

from qse_shadow.api.files import save_bytes


def save_picture(picture: QPixmap, path: Path) -> None:
    encoded = QBuffer()
    picture.save(encoded, "PNG")
    save_bytes(bytes(encoded.data().data()), path)
