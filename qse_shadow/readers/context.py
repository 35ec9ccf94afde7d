"""What readers know besides the file itself."""

from dataclasses import dataclass, field
from typing import Any

from qse_shadow.readers.column_mapping import Mapping
from qse_shadow.records import SILENT, Progress, Resource


@dataclass(frozen=True)
class ReadContext:
    qse: str = ""  # the QSE of files that name none
    memory: dict[str, dict[str, str]] = field(default_factory=dict)  # the workspace's Memos, by topic and key
    resources: tuple[Resource, ...] = ()
    own_only: bool = False  # cut market-wide files to `qse` and the register
    learned: tuple[Resource, ...] = ()  # what other files give to `qse`, which is kept too
    mapping: Mapping | None = None  # for tables in no known format
    progress: Progress = SILENT
    # What one file leaves for the next, such as an extract's lookups. Each `read_sources` starts with none.
    shared: dict[str, Any] = field(default_factory=dict, compare=False, repr=False)
