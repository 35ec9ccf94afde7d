"""Time the installed program's first window on a virtual X display, then open each page of the sample.

    python packaging/proof/first_window.py SETTINGS_FOLDER [PREFIX...]

SETTINGS_FOLDER is where the program logs errors. PREFIX runs a command as the user. Needs Xvfb and xdotool.
"""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

TARGET_SECONDS = 3
STARTS = 5
PAGES = 7


@contextmanager
def running(*command: str) -> Iterator[subprocess.Popen[str]]:
    process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    try:
        yield process
    finally:
        process.terminate()
        process.wait()


def xdotool(*arguments: str) -> str:
    return subprocess.run(["xdotool", *arguments], capture_output=True, text=True).stdout.strip()


def wait_for_window(program: subprocess.Popen[str], title: str) -> str:
    give_up = time.monotonic() + 120
    while not (found := xdotool("search", "--onlyvisible", "--name", title)):
        if program.poll() is not None or time.monotonic() > give_up:
            sys.exit(f"FAILED no window with {title!r} in its title appeared")
        time.sleep(0.04)
    return found.split()[0]


def seconds_to_window(command: list[str]) -> float:
    started = time.monotonic()
    with running(*command) as program:
        wait_for_window(program, "QSE Shadow")
        return time.monotonic() - started


def open_every_page(command: list[str], log: Path) -> None:
    """Each page is imported on its first visit, so only a visit shows that the build holds all it needs."""
    with running(*command, "demo") as program:
        window = wait_for_window(program, "Sample")
        for keys in [*(f"ctrl+{page}" for page in range(1, PAGES + 1)), "F1"]:
            xdotool("windowfocus", "--sync", window, "key", keys)
            time.sleep(2)
        wait_for_window(program, "manual")  # keys are taken in order, so the pages have had their turn
    if log.exists():
        sys.exit(f"FAILED the window logged errors:\n{log.read_text(encoding='utf-8')}")
    print("ok     every page and the manual open")


def main(settings: Path, prefix: list[str]) -> None:
    with running("Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1440x900x24") as server:
        os.environ["DISPLAY"] = display = f":{server.stdout.readline().strip()}"
        command = [*prefix, "env", f"DISPLAY={display}", "qse-shadow-window"]
        load = os.getloadavg()[0]
        times = [seconds_to_window(command) for _ in range(STARTS)]
        median = statistics.median(times)
        print(
            f"{'ok    ' if median <= TARGET_SECONDS else 'SLOW  '} first window after {median:.2f} s, the median of",
            ", ".join(f"{seconds:.2f}" for seconds in times),
            f"(target {TARGET_SECONDS} s; load {load:.1f} on {os.cpu_count()} cores)",
            flush=True,
        )
        open_every_page(command, settings / "errors.log")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:])
