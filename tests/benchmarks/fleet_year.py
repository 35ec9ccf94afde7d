"""The fleet-year through the commands, beside the yardsticks, and then in an open workspace."""

import shutil
import statistics
import time
import zipfile
from datetime import date, timedelta

import numpy as np
import pandas as pd

from qse_shadow.api import Scope, Shadow, Time
from qse_shadow.reports.resources.fleet import Fleet
from tests.benchmarks import workload
from tests.benchmarks.processes import product, yardstick
from tests.benchmarks.report import Figure

MEMORY = 1.5


def commands(folder):
    files, workspace = workload.write(folder / "own"), folder / "year.qse"
    load = yardstick("bare_load", folder / "own", folder / "bare.duckdb")
    imported, pairs = product("import", workspace, *files), []
    for _ in range(3):  # in turn, since a shared machine's speed drifts
        script = yardstick("pandas_script", folder / "own", folder / "script.csv")
        pairs.append((script, product("settle", workspace, "--output", folder / "settled.csv")))
    script, settled = (sorted(runs)[1] for runs in zip(*pairs, strict=True))
    lines, off_by_a_cent = _agreement(folder)
    yield Figure("Size of the files", sum(path.stat().st_size for path in files) / 1e6, "MB")
    yield Figure("Bare DuckDB load", load.seconds, "s")
    yield Figure("pandas script", script.seconds, "s")
    yield Figure("pandas script, memory", script.gigabytes, "GB")
    yield Figure(f"Of {lines:,} lines, those where the script's floats are a cent off", off_by_a_cent, "lines")
    yield Figure("import", imported.seconds, "s", 3 * load.seconds, "3 × bare load")
    yield Figure("import, memory", imported.gigabytes, "GB", MEMORY)
    yield Figure("settle", settled.seconds, "s", script.seconds / 2, "0.5 × script")
    yield Figure("settle, memory", settled.gigabytes, "GB", MEMORY)

    theirs = folder / "theirs.qse"
    shutil.copy(workspace, theirs)
    product("import", theirs, *workload.write(folder / "ercot", wrong_share=0.01 / 1.8))
    product("settle", theirs, "--inputs", "ercot", "--output", folder / "stated.csv")
    stated = pd.read_csv(folder / "stated.csv", dtype=str).drop(columns=["missing", "note"])
    stated = stated.assign(statement=np.where(stated["interval"].isna(), "DAM", "RTM_INITIAL"), version=1)
    stated.to_csv(folder / "statements.csv", index=False)
    product("import", theirs, folder / "statements.csv")
    reconciled = product("reconcile", theirs, "--output", folder / "variances.csv", allowed=(1,))
    causes = pd.read_csv(folder / "variances.csv")["cause"]
    if not causes.str.fullmatch(r"PC\w+R|RT\w+AWDS").all():
        raise RuntimeError("A planted difference got the wrong cause.")
    name = f"reconcile, with causes for {len(causes) / lines:.1%} of the lines"
    yield Figure(name, reconciled.seconds, "s", 3 * settled.seconds, "3 × settle")
    yield Figure("reconcile, memory", reconciled.gigabytes, "GB")
    return imported, settled


def _agreement(folder):
    ours = pd.read_csv(folder / "settled.csv").sort_values("charge", kind="stable")
    script = pd.read_csv(folder / "script.csv").sort_values(["charge", "time"])
    cents = np.abs(np.rint(ours["amount"].to_numpy() * 100) - np.rint(script["amount"].to_numpy() * 100))
    if not (cents <= 1).all():
        raise RuntimeError("The script and the product disagree.")
    return len(ours), int(cents.sum())


def tenfold(folder, imported, settled):
    files, workspace = workload.write(folder / "tenfold", batteries=500), folder / "tenfold.qse"
    for name, once, usage in (
        ("import", imported, product("import", workspace, *files)),
        ("settle", settled, product("settle", workspace, "--output", folder / "tenfold.csv")),
    ):
        yield Figure(f"{name} of ten times the data", usage.seconds, "s", 12 * once.seconds, "linear, within a fifth")
        yield Figure(f"{name} of ten times the data, memory", usage.gigabytes, "GB", 2 * MEMORY)


def _timed(work):
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def open_workspace(folder, settled):
    """Medians of five. The year is settled once, and again after each change."""
    shutil.copy(folder / "year.qse", folder / "open.qse")
    day, keys = date(2026, 6, 15), {"qse": workload.QSE, "resource": "BATT007_ESR1"}
    with Shadow.open(folder / "open.qse") as shadow:
        full, changed, added = _timed(shadow.settle), [], []
        for n in range(5):
            shadow.data.override("PCRUR", Time.of(day + timedelta(n), 14), keys, 12.5, "What if")
            changed.append(_timed(shadow.settle))
            first = date.fromisoformat(workload.FIRST_DAY) + timedelta(workload.DAYS + n)
            shadow.data.import_files(workload.write(folder / f"day{n}", first_day=first.isoformat(), days=1))
            added.append(_timed(shadow.settle))
    yield Figure("Settling the year in an open workspace", full, "s")
    for what, seconds in (("one changed input", changed), ("one new day", added)):
        yield Figure(
            f"The year again after {what}", statistics.median(seconds), "s", settled.seconds / 50, "settle / 50"
        )

    with Shadow.open(folder / "year.qse") as shadow:
        first, again = (_timed(lambda: Fleet(shadow.shares_in_spans(), shadow.resources.limits(Scope()))) for _ in "12")
    yield Figure("The year's resources side by side", first, "s", 4 * full, "4 × settling it")
    yield Figure("The year's resources side by side, again", again, "s")

    def explain(n):
        (line,) = shadow.explain("RTRUIMBAMT", Time.of(day + timedelta(n), 14, 2))
        return [(step.value, step.ercot, step.worked, step.source) for step in (*line.steps, *line.steps[0].children)]

    with Shadow.open(folder / "theirs.qse") as shadow:
        shadow.review()
        seconds = statistics.median(_timed(lambda n=n: explain(n)) for n in range(5))
    yield Figure("Explaining a line of 50 batteries, both sides", seconds, "s", 0.2)


def small_zips(folder, count=10_000):
    zips = folder / "zips"
    zips.mkdir()
    for n, time_stamp in enumerate(pd.date_range("2026-04-01 00:00:15", periods=count, freq="5min")):
        services = enumerate(("ECRS", "NSPIN", "REGDN", "REGUP", "RRS"))
        rows = [f"{time_stamp:%m/%d/%Y %H:%M:%S},N,{name},{(n * 37 + k * 11) % 900 / 100}" for k, name in services]
        with zipfile.ZipFile(zips / f"prices_{n:05d}.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(
                f"prices_{n:05d}.csv", "\n".join(["SCEDTimestamp,RepeatedHourFlag,ASType,MCPC", *rows, ""])
            )
    merely = yardstick("unzip_and_read", zips, folder / "rows.txt")
    yield Figure(f"Unzipping and reading {count:,} price zips with pandas", merely.seconds, "s")
    yield Figure(
        "import of them", product("import", folder / "zips.qse", zips).seconds, "s", 5 * merely.seconds, "5 × that"
    )
