"""Names match in any letter case, and each has one spelling in a workspace."""

import re
from collections.abc import Iterable

from qse_shadow.workspace.audit import storable

_OWN_SPELLING = ("qse", "resource")  # ERCOT's other names are all capitals
_IDENTIFIER = re.compile(r"[a-z0-9_.\-]+")


class Names:
    def __init__(self, known: Iterable[tuple[str, str]] = ()) -> None:
        self._spellings = {(key, name.casefold()): name for key, name in known}
        self.new: list[tuple[str, str]] = []  # spellings learned and not yet stored

    def find(self, key: str, text: str) -> str:
        """How the workspace spells the name, or would."""
        name = text.strip()
        if key not in _OWN_SPELLING:
            return name.upper()
        return self._spellings.get((key, name.casefold())) or (name.upper() if _IDENTIFIER.fullmatch(name) else name)

    def learn(self, key: str, text: str) -> str:
        name = self.find(key, storable(text))
        if name and key in _OWN_SPELLING and (key, name.casefold()) not in self._spellings:
            self._spellings[key, name.casefold()] = name
            self.new.append((key, name))
        return name

    def forget_new(self) -> None:
        for key, name in self.new:
            del self._spellings[key, name.casefold()]
        self.new.clear()
