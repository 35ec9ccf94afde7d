"""The program's own files. The shipped folders are inside the package once installed, and beside it in a checkout."""

import zlib
from functools import cache
from pathlib import Path

from qse_shadow import __version__

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parent

RESOURCES = _ROOT / "resources"
DOCS = _ROOT / "docs"


@cache
def source_stamp(*packages: str) -> str:
    """Changes with the code and data of those packages. An installer has no source, but its own version."""
    files = sorted(path for name in packages for path in (_PACKAGE / name).rglob("*.*") if path.suffix != ".pyc")
    return f"{__version__}-{zlib.crc32(b''.join(path.read_bytes() for path in files if path.is_file())):08x}"
