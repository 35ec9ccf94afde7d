"""gzip: the file inside as a source, within the limits on unpacking."""

import gzip
import re
import zlib
from dataclasses import replace
from functools import partial
from typing import IO, cast

from qse_shadow.readers import limits
from qse_shadow.readers.archives import AGAIN, Budget
from qse_shadow.readers.source import Source
from qse_shadow.records import SILENT, Progress, refusal

MAGIC = b"\x1f\x8b"
_BLOCK = 1 << 20


class _Unpacking(gzip.GzipFile):
    """Closes the packed stream along with itself."""

    def __init__(self, packed: Source) -> None:
        self._packed = packed.open()
        super().__init__(fileobj=self._packed, mode="rb")

    def close(self) -> None:
        with self._packed:
            super().close()


def _open(packed: Source) -> IO[bytes]:
    return cast("IO[bytes]", _Unpacking(packed))


def _measure(packed: Source, budget: Budget, progress: Progress) -> int:
    """By unpacking it: the size that a gzip file states wraps at 4 GB, and covers only the last of its parts."""
    size = 0
    try:
        with _open(packed) as stream:
            while block := stream.read(_BLOCK):
                size += len(block)
                budget.spend(packed.name, len(block))
                progress(0, packed.size, packed.name)
    except (gzip.BadGzipFile, zlib.error, EOFError) as error:
        raise refusal(packed.name, f"The gzip file is damaged or incomplete ({error}).", AGAIN) from None
    return size


def unpacked(source: Source, budget: Budget | None = None, progress: Progress = SILENT) -> Source:
    """What is inside, under the same name in messages; or the source itself, if it is not gzipped."""
    budget = budget or Budget(source.size)
    for _ in range(limits.NESTING + 1):
        if not source.head.startswith(MAGIC):
            return source
        size, inner = _measure(source, budget, progress), re.sub(r"(?i)\.(gz|gzip)$", "", source.file_name)
        source = replace(source, file_name=inner, size=size, opener=partial(_open, source), path=None)
    raise refusal(source.name, f"It is gzipped more often than the limit of {limits.NESTING} times.", "Unpack it.")
