"""Plurals, counts and lists."""

from collections.abc import Collection, Iterable


def plural(count: int, noun: str, several: str = "") -> str:
    """The noun that suits the count. `several` is for a plural that is not made with an s."""
    return noun if count == 1 else several or f"{noun}s"


def counted(count: int, noun: str, several: str = "") -> str:
    """Such as '1 line' or '1,204 lines'."""
    return f"{count:,} {plural(count, noun, several)}"


def listed(items: Iterable[object], most: int | None = 5, conjunction: str = "and") -> str:
    """Such as 'A, B and C'; with no conjunction, 'A, B, C'; or past the most, 'A, B and 7 more'."""
    names = list(map(str, items))
    if most and len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    return f"{', '.join(names[:-1])} {conjunction} {names[-1]}" if conjunction and names[1:] else ", ".join(names)


def line_numbers(lines: Collection[int]) -> str:
    """Such as 'lines 2, 3 and 9'."""
    return f"{plural(len(lines), 'line')} {listed(sorted(lines), 10)}"
