"""Times whole processes."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

YARDSTICKS = Path(__file__).with_name("yardsticks.py")


class Usage(NamedTuple):
    seconds: float
    gigabytes: float  # peak; NaN where the system does not tell


def run(*arguments, allowed=(0,)):
    # A child starts with its parent's peak memory, so a small process of its own does the measuring.
    command = [sys.executable, "-S", __file__, sys.executable, *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    status, seconds, gigabytes = result.stdout.split()[-3:]
    if int(status) not in allowed:
        raise RuntimeError(f"{arguments} ended with {status}:\n{result.stderr}")
    return Usage(float(seconds), float(gigabytes))


def product(*arguments, allowed=(0,)):
    return run("-m", "qse_shadow", *arguments, allowed=allowed)


def yardstick(name, source, target):
    return run(YARDSTICKS, name, source, target)


if __name__ == "__main__":
    began = time.perf_counter()
    child, peak = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL), float("nan")
    if hasattr(os, "wait4"):
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        peak = usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
    print(child.wait(), time.perf_counter() - began, peak)
