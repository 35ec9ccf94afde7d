"""Numbers and money. `figure` and `format_dollars` are plain text; the rest have a printer's minus sign."""

from math import floor, isfinite, log10

from qse_shadow.market.money import to_cents

MINUS = "−"


def figure(value: float, most: int = 4, least: int = 0) -> str:
    """With separators, and as many decimals as it needs between the least and the most."""
    whole, _, fraction = f"{float(value):z,.{most}f}".partition(".")
    return f"{whole}.{fraction.rstrip('0').ljust(least, '0')}".rstrip(".")


def format_dollars(cents: int) -> str:
    """Such as '$1,912.50' or '-$0.05'."""
    whole, part = divmod(abs(int(cents)), 100)
    return f"{'-' if cents < 0 else ''}${whole:,}.{part:02d}"


def money(cents: int, signed: bool = False) -> str:
    """Such as '−$1,912.50', or if signed, '+$0.05'."""
    return ("+" if signed and cents > 0 else "") + format_dollars(cents).replace("-", MINUS)


def dollars(amount: float | None, signed: bool = False) -> str:
    """As `money`, of an amount in dollars; a dash where there is none."""
    return "–" if amount is None or not isfinite(amount) else money(int(to_cents(amount)), signed)


def number(value: float, decimals: int | None = None) -> str:
    """With separators and, unless told how many, up to six decimals. A tiny share keeps four significant digits."""
    most = min(3 - floor(log10(abs(value))), 12) if 0 < abs(value) < 0.001 else 6
    return (figure(value, most) if decimals is None else figure(value, decimals, decimals)).replace("-", MINUS)


def with_unit(text: str, unit: str) -> str:
    """A written number with its unit, such as '55 MW' or '−$6.11/MWh'."""
    return f"${text}{unit[1:]}".replace(f"${MINUS}", f"{MINUS}$") if unit[:1] == "$" else f"{text} {unit}".strip()


def quantity(value: float, unit: str) -> str:
    """Such as '55 MW', '$12.30' or '$12.30/MWh'."""
    if not isfinite(value):
        return "–"
    return dollars(value) + unit[1:] if unit.startswith("$") else with_unit(number(round(value, 3)), unit)


def compact(value: float, unit: str = "") -> str:
    """For axes and small cells: '$1.25M', '−40k'."""
    size, suffix = next(((n, s) for n, s in ((1e9, "B"), (1e6, "M"), (1e3, "k")) if abs(value) >= n), (1, ""))
    return f"{MINUS if value < 0 else ''}{'$' if unit == '$' else ''}{number(abs(value) / size)}{suffix}"
