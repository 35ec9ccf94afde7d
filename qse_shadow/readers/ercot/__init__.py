"""ERCOT's private files: statements, invoices, extracts, the settlement calendar, disputes and web-service replies."""

from collections.abc import Iterable
from typing import Any

from qse_shadow.records import Document


def prepare(sources: Iterable[Any], context: Any) -> None:
    """Look through files that arrived together for the tables that extracts refer to."""


def recognise(source: Any, context: Any) -> Document | None:
    """The document, if this is one of ERCOT's private files."""
    return None
