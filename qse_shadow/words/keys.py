"""A series' keys as text, and back. Results and stored decisions hold a cause's keys in this form."""

import re
from collections.abc import Mapping

_NEXT_KEY = re.compile(r"(?:^|; )([a-z_]+)=")
# Where a name holds what looks like the next key, it is written with one more space after the semicolon.
_LOOKS_LIKE_KEY = re.compile(r";(?= +[a-z_]+=)")
_SPACED_OUT = re.compile(r"; (?= +[a-z_]+=)")


def describe_keys(keys: Mapping[str, str], named: bool = True) -> str:
    """Such as 'qse=QSE1; resource=UNIT1', or 'QSE1, UNIT1'. Keys without a name are left out."""
    if named:
        return "; ".join(f"{key}={_LOOKS_LIKE_KEY.sub('; ', name)}" for key, name in keys.items() if name)
    return ", ".join(filter(None, keys.values()))


def parse_keys(text: str) -> dict[str, str]:
    """The inverse of `describe_keys`, whatever the names hold."""
    pieces = _NEXT_KEY.split(text)
    return {key: _SPACED_OUT.sub(";", name) for key, name in zip(pieces[1::2], pieces[2::2], strict=True)}
