"""Work that tests run in other processes, to kill them or to limit them."""

import multiprocessing
import os
import sys
import time
from contextlib import contextmanager, suppress
from datetime import date

import numpy as np

from qse_shadow.api.data import Data
from qse_shadow.api.times import Time
from qse_shadow.market.clock import Grain
from qse_shadow.records import ShadowError
from qse_shadow.rules import rulebook
from qse_shadow.workspace import Workspace, store
from tests.workspace.made import file, load, stated, values

READINGS = 3000
_NOBODY = 65534

rulebook()  # declared once, before the processes are forked


@contextmanager
def child(work, *arguments):
    """Runs `work(pipe, *arguments)`, gives the pipe's other end, and kills the process on leaving."""
    if "forkserver" in multiprocessing.get_all_start_methods():
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload([__name__])
    else:
        context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=work, args=(theirs, *arguments))
    process.start()
    theirs.close()
    try:
        yield ours
    finally:
        process.kill()
        process.join()


def confirmed_before_a_kill(work, path, messages, seconds):
    """All that `work` sent, when it is killed that many seconds after that many messages."""
    with child(work, path) as pipe:
        confirmed = [pipe.recv() for _ in range(messages)]
        time.sleep(seconds)
    with suppress(EOFError, OSError):
        while True:
            confirmed.append(pipe.recv())
    return confirmed


def answer(work, *arguments):
    with child(work, *arguments) as pipe:
        return pipe.recv()


def keep_changing(pipe, path):
    """Change number n stores the value n: odd ones by an import of two files, even ones by an override."""
    pipe.send(0)
    while True:
        with Workspace.open(path, create=True) as workspace:
            for _ in range(2):
                number = workspace.revision + 1
                if number % 2:
                    readings = values("HSL", range(READINGS), [number] * READINGS, Grain.SCED, qse="Q", resource="R")
                    store(
                        workspace,
                        [file(readings, digest=f"a{number}"), file(stated((0, "A", number)), digest=f"b{number}")],
                    )
                else:
                    Data(workspace).override("MCPCRU", Time.of(date(2025, 2, 5), 1), {}, number, "Test")
                pipe.send(number)


def hold_open(pipe, path, read_only):
    with Workspace.open(path, read_only=read_only):
        pipe.send("open")
        pipe.recv()


def _report(pipe, work):
    try:
        work()
        pipe.send("done")
    except ShadowError as error:
        pipe.send(str(error))


def noise(size):
    numbers = np.random.default_rng(1).random(size)
    return values("HSL", np.arange(size) * 5, numbers, Grain.SCED, qse="Q", resource="NOISE")


def _act(action, path, size=0):
    if action == "restore":
        return Data.restore(path, path.with_name("other.qse"))
    with Workspace.open(path, create=True, read_only=action in ("backup", "export")) as workspace:
        if action == "backup":
            return Data(workspace).backup(path.with_name("backup.qse"))
        if action == "export":
            return Data(workspace).export(path.with_name("export"), "parquet")
        return load(workspace, noise(size or 10))


def _limit_files(most_bytes):
    """No file can grow past it, which fails writes as a full disk does. None lifts the limit."""
    import resource

    sys.dont_write_bytecode = True  # a compiled module that is cut short would break every later import of it
    unlimited = resource.RLIM_INFINITY
    resource.setrlimit(resource.RLIMIT_FSIZE, (unlimited if most_bytes is None else most_bytes, unlimited))


def with_little_room(pipe, action, path, most_bytes, size=0):
    _limit_files(most_bytes)
    _report(pipe, lambda: _act(action, path, size))


def until_there_is_room(pipe, path, most_bytes, size):
    """Fails to import for lack of room, and tries again in the same open workspace once there is some."""
    with Workspace.open(path) as workspace:
        for limit in (most_bytes, None):
            _limit_files(limit)
            _report(pipe, lambda: load(workspace, noise(size)))
    pipe.send("closed")


def with_failing_checkpoints(pipe, path):
    """The log has room, but the file cannot grow when the log is merged into it after each change."""
    _limit_files(path.stat().st_size // 2)
    with Workspace.open(path) as workspace:
        for _ in range(2):
            with workspace.cursor() as cursor:
                cursor.execute("SET GLOBAL checkpoint_threshold = '1KB'")
                cursor.execute("SET GLOBAL auto_checkpoint_skip_wal_threshold = 100000000")
            _report(pipe, lambda: load(workspace, noise(1000)))
            pipe.send(int(workspace.index()["count"].sum()))


def as_ordinary_user(pipe, action, path):
    if os.getuid() == 0:  # permissions do not hold for root
        with Workspace.scratch() as workspace:  # loads what is imported late, while it can be read
            load(workspace, noise(10))
        os.setuid(_NOBODY)
    attempt(pipe, action, path)


def attempt(pipe, action, path):
    _report(pipe, lambda: _act(action, path))
