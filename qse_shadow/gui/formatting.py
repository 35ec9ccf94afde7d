"""Numbers, days and users' text as the window shows them."""

import html
from datetime import date
from math import floor, isfinite, log10

from qse_shadow.market.money import format_dollars, to_cents

MINUS = "−"


def dollars(amount: float | None, signed: bool = False) -> str:
    """Such as '−$1,912.50'; a dash where there is no amount."""
    if amount is None or not isfinite(amount):
        return "–"
    cents = int(to_cents(amount))
    return ("+" if signed and cents > 0 else "") + format_dollars(cents).replace("-", MINUS)


def number(value: float, decimals: int | None = None) -> str:
    """With separators and, unless told how many, up to six decimals. A tiny share keeps four significant digits."""
    most = min(3 - floor(log10(abs(value))), 12) if 0 < abs(value) < 0.001 else 6
    text = f"{value:z,.{most}f}".rstrip("0").rstrip(".") if decimals is None else f"{value:z,.{decimals}f}"
    return text.replace("-", MINUS)


def quantity(value: float, unit: str) -> str:
    """Such as '55 MW', '$12.30' or '$12.30/MWh'."""
    if not isfinite(value):
        return "–"
    return dollars(value) + unit[1:] if unit.startswith("$") else f"{number(round(value, 3))} {unit}".strip()


def compact(value: float, unit: str = "") -> str:
    """For axes and small cells: '$1.25M', '−40k'."""
    size, suffix = next(((n, s) for n, s in ((1e9, "B"), (1e6, "M"), (1e3, "k")) if abs(value) >= n), (1, ""))
    return f"{MINUS if value < 0 else ''}{'$' if unit == '$' else ''}{number(abs(value) / size)}{suffix}"


def count(n: int, noun: str, plural: str = "") -> str:
    """Such as '1 line' or '1,204 lines'."""
    return f"{n:,} {noun if n == 1 else plural or noun + 's'}"


def day_range(first: date, last: date) -> str:
    return f"{first:%Y-%m-%d}" if first == last else f"{first:%Y-%m-%d} to {last:%Y-%m-%d}"


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is HTML. This makes any text show as it is."""
    wrapping = "pre" if max(map(len, text.splitlines()), default=0) < 70 else "pre-wrap"
    return f"<p style='white-space:{wrapping}'>{html.escape(text)}</p>" if text else ""


def literal(text: str) -> str:
    """For buttons, menus and tabs, where an ampersand would mark a shortcut."""
    return text.replace("&", "&&")
