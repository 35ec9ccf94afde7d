"""The whole benchmark, as a Markdown table: python run.py benchmark [--tenfold]"""

import argparse
import compileall
import sys
import tempfile
from pathlib import Path

import qse_shadow
from qse_shadow.api.sample import build_sample
from tests.benchmarks import fleet_year, processes, replay_speed, window_stalls, years
from tests.benchmarks.report import HEADER, Figure


def today(folder):
    """The first opening reconciles every day and saves that with the workspace; the next ones are timed."""

    def opening(workspace):
        return processes.run(Path(__file__).with_name("today_time.py"), workspace)

    def saved(workspace):
        first, *later = (opening(workspace) for _ in range(4))
        return first, min(later).seconds

    (folder / "sample").mkdir()
    _, sample = saved(build_sample(folder / "sample"))
    yield Figure("From launch to Today, on the saved sample", sample, "s")
    three_years, morning = years.build(folder / "years")
    first, later = saved(three_years)
    yield Figure("The same on three years, opened for the first time", first.seconds, "s")
    yield Figure("The same, opened again", later, "s", 1.5 * sample, "1.5 × sample")
    processes.product("import", three_years, *morning)
    after = opening(three_years)
    yield Figure("The same after a morning's import into those years", after.seconds, "s", 1.5 * sample, "1.5 × sample")
    yield Figure("The same, memory", after.gigabytes, "GB", 1)


def figures(folder, tenfold):
    imported, settled = yield from fleet_year.commands(folder)
    if tenfold:
        yield from fleet_year.tenfold(folder, imported, settled)
    yield from fleet_year.open_workspace(folder, settled)
    yield from fleet_year.small_zips(folder)
    yield from today(folder)
    for action, milliseconds in window_stalls.measure(folder / "theirs.qse").items():
        yield Figure(f"Longest stall of the window: {action.replace('_', ' ')}", milliseconds / 1000, "s", 0.1)
    replay = replay_speed.measure()
    yield Figure("Replay of 24 hours × 4 services × 500 bids, sequential", replay["sequential_seconds"], "s", 1)
    yield Figure("The same, simultaneous", replay["simultaneous_seconds"], "s", 10)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tenfold", action="store_true", help="also ten times the data, which needs 6 GB of disk")
    tenfold, met = parser.parse_args().tenfold, True
    compileall.compile_dir(Path(qse_shadow.__file__).parent, quiet=1)  # as an install does
    print(HEADER)
    with tempfile.TemporaryDirectory() as folder:
        for figure in figures(Path(folder), tenfold):
            print(figure, flush=True)
            met &= figure.met
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
