"""Shadow settlement for an ERCOT QSE. The public API is `qse_shadow.api`."""

__version__ = "1.0.0"
