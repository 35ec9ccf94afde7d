"""The bytes of a file or zip member, opened only on demand."""

import io
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import IO

HEAD_BYTES = 1 << 16


@dataclass(frozen=True, eq=False)
class Source:
    name: str  # for messages, such as 'bulk.zip/1.zip/prices.csv'
    file_name: str  # without any folder
    size: int
    opener: Callable[[], IO[bytes]]
    enclosing: tuple[str, ...] = ()  # the names of the zips around it, outermost first
    path: Path | None = None  # where these very bytes are a file on disk

    @classmethod
    def of_bytes(cls, name: str, data: bytes) -> "Source":
        return cls(name, name.rpartition("/")[2], len(data), lambda: io.BytesIO(data))

    @classmethod
    def of_file(cls, name: str, path: Path, size: int) -> "Source":
        return cls(name, path.name, size, lambda: path.open("rb"), path=path)

    @property
    def suffix(self) -> str:
        return "." + self.file_name.lower().rpartition(".")[2]

    @cached_property
    def head(self) -> bytes:
        """The first HEAD_BYTES, to recognize it by."""
        with self.opener() as stream:
            return stream.read(HEAD_BYTES)

    def open(self) -> IO[bytes]:
        return io.BytesIO(self.head) if len(self.head) < HEAD_BYTES else self.opener()

    def read(self) -> bytes:
        with self.open() as stream:
            return stream.read()
