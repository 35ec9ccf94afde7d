"""Zips: their members as sources, within the limits."""

import io
import lzma
import shutil
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import IO

from qse_shadow.readers import limits
from qse_shadow.readers.source import Source
from qse_shadow.records import Problem, Refusal, refusal

# What the standard library raises for damaged data, on opening or at any later read.
DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, NotImplementedError, struct.error)
AGAIN = "Download it again."
_UNPACK = "Unpack it, and import the files that you need."
_HELD_IN_MEMORY = 64 << 20


def as_problems(name: str, error: Exception) -> Sequence[Problem]:
    """For a Refusal, an OSError or one of DAMAGE."""
    if isinstance(error, Refusal):
        return error.problems
    if isinstance(error, OSError) and error.errno:
        cure = "Close it in any other program, and check that you may read it."
        return [Problem(name, None, f"It cannot be read ({error.strerror}).", cure)]
    return [Problem(name, None, f"The zip is damaged ({str(error) or 'it ends too soon'}).", AGAIN)]


@dataclass
class Budget:
    """What one file on disk has unpacked to so far, with all that is packed inside it."""

    packed: int
    unpacked: int = 0
    members: int = 0
    is_spent: bool = False

    def spend(self, name: str, size: int, members: int = 0) -> None:
        self.is_spent = True  # until the checks below are passed
        self.members += members
        self.unpacked += size
        if self.members > limits.MEMBERS:
            raise refusal(name, f"The zip holds more than the limit of {limits.MEMBERS:,} files.", _UNPACK)
        if self.unpacked > limits.UNPACKED_BYTES:
            cause = f"It unpacks to more than the limit of {limits.describe(limits.UNPACKED_BYTES)}."
            raise refusal(name, cause, _UNPACK)
        check_packing(name, self.unpacked, self.packed)
        self.is_spent = False


def check_packing(name: str, unpacked: int, packed: int) -> None:
    if unpacked > max(limits.RATIO_FROM_BYTES, packed * limits.PACKING_RATIO):
        cause = (
            f"It unpacks to {limits.describe(unpacked)}, more than the limit of {limits.PACKING_RATIO} times its size."
        )
        raise refusal(name, cause, "No real report packs so well; download it again.")


@contextmanager
def open_zip(source: Source) -> Iterator[zipfile.ZipFile]:
    with ExitStack() as stack:
        stream: IO[bytes]
        if source.size <= _HELD_IN_MEMORY:
            stream = io.BytesIO(source.read())
        else:
            stream = stack.enter_context(source.open())
            if source.path is None:  # seeking in a packed stream starts it over each time
                packed, stream = stream, stack.enter_context(tempfile.TemporaryFile())
                shutil.copyfileobj(packed, stream)
        try:
            archive = zipfile.ZipFile(stream)
        except (*DAMAGE, ValueError) as error:
            raise refusal(source.name, f"The zip is damaged or incomplete ({error}).", AGAIN) from None
        yield archive


def _open_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str) -> IO[bytes]:
    if member.flag_bits & 1:
        raise refusal(name, "The zip has a password.", _UNPACK)
    try:
        return archive.open(member)
    except (*DAMAGE, ValueError, OverflowError) as error:
        raise refusal(name, f"The zip is damaged, or packed in an unusual way ({error}).", AGAIN) from None


def read_member(archive: zipfile.ZipFile, member: str, name: str) -> bytes:
    with _open_member(archive, archive.getinfo(member), name) as stream:
        return stream.read()


def members(archive: zipfile.ZipFile, source: Source, budget: Budget) -> list[Source]:
    """In order of name."""
    if len(source.enclosing) >= limits.NESTING:
        raise refusal(source.name, f"Zips are nested deeper than the limit of {limits.NESTING}.", _UNPACK)
    files = [member for member in archive.infolist() if not member.filename.endswith(("/", "\\"))]
    budget.spend(source.name, sum(member.file_size for member in files), len(files))
    found = []
    for member in sorted(files, key=lambda member: (member.filename.casefold(), member.filename)):
        name = f"{source.name}/{member.filename}".replace("\\", "/")
        opener = partial(_open_member, archive, member, name)
        enclosing = (*source.enclosing, source.file_name)
        found.append(Source(name, name.rpartition("/")[2], member.file_size, opener, enclosing))
    return found
