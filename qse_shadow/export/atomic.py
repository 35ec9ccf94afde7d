"""Files that appear whole or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from qse_shadow.records import ShadowError


@contextmanager
def atomic_path(path: str | Path) -> Iterator[Path]:
    """A scratch name beside `path`, not yet a file. What is written there replaces `path` if the block succeeds."""
    named = Path(path)
    target = Path(os.path.realpath(named))  # through a link, so that the link survives
    scratch = target.with_name(f".{secrets.token_hex(6)}.part")
    try:
        _check_target(target)
        yield scratch
        with scratch.open("r+b") as written:
            os.fsync(written.fileno())
        with suppress(OSError):
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise write_failure(named, error) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


@contextmanager
def atomic_write(path: str | Path) -> Iterator[BinaryIO]:
    """A binary stream whose bytes become `path` if the block succeeds."""
    with atomic_path(path) as scratch, scratch.open("xb") as stream:
        yield stream


def _check_target(target: Path) -> None:
    """Fail before the work, and never replace a file that could not be written to."""
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, "it is a folder")
    if not target.parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, "no such folder")
    if target.exists():
        if not target.is_file():
            raise OSError(errno.EINVAL, "it is not an ordinary file")
        target.open("r+b").close()


def write_failure(path: Path, error: OSError) -> ShadowError:
    """What went wrong with writing `path`, and the cure, in an analyst's words."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        reason = "the disk is full. Free some space or choose another drive."
    elif isinstance(error, IsADirectoryError):
        reason = "a folder has that name. Choose another name."
    elif isinstance(error, FileNotFoundError | NotADirectoryError):
        reason = f"the folder {path.parent} does not exist. Choose another folder."
    elif error.errno == errno.EROFS or (isinstance(error, PermissionError) and not os.path.lexists(path)):
        reason = "the folder is read-only. Choose another folder."
    elif isinstance(error, PermissionError) or error.errno == errno.EBUSY:
        reason = "it is read-only, or open in another program such as Excel. Close it there or choose another name."
    else:
        reason = f"{error.strerror or error}."
    return ShadowError(f"Cannot write {path}: {reason} Nothing was changed.")
