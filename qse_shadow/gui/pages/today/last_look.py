"""Where in the audit trail this user last looked at a workspace. It is personal, so it is not in the workspace."""

from hashlib import sha256

from qse_shadow.api import Shadow
from qse_shadow.gui.settings import settings
from qse_shadow.market import clock


class LastLook:
    """What has arrived stays on show until the workspace is closed, the day ends or the user clears it."""

    def __init__(self, shadow: Shadow, is_kept: bool) -> None:
        self._key = f"seen/{sha256(str(shadow.path).casefold().encode(errors='replace')).hexdigest()[:16]}"
        self._is_kept, self._day, revision = is_kept, clock.today(), shadow.workspace.revision
        stored = str(settings().value(self._key, "")) if is_kept else ""
        self._seen = int(stored) if stored.isdigit() and int(stored) <= revision else None
        self._since = self._seen

    @property
    def since(self) -> int | None:
        """None before the first look."""
        if self._day != clock.today():
            self._day, self._since = clock.today(), self._seen
        return self._since

    def saw(self, since: int, revision: int) -> None:
        self._since, self._seen = since, revision
        if self._is_kept:
            settings().setValue(self._key, revision)

    def clear(self) -> None:
        self._since = self._seen
