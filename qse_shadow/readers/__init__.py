"""From the files analysts have to the records the workspace stores."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qse_shadow.readers.context import ReadContext
    from qse_shadow.readers.walk import read_sources
else:
    _HOMES = {"ReadContext": "context", "read_sources": "walk"}

    def __getattr__(name: str) -> object:
        """The catalog and the templates are read at each launch, and must not load every format with them."""
        if name not in _HOMES:
            raise AttributeError(name)
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
