"""Three years of a small fleet, with four statements for each day."""

from datetime import date, timedelta

import pandas as pd

from tests.benchmarks import workload
from tests.benchmarks.processes import product

DAYS, BATTERIES = 3 * 365, 3
_RUNS = {"RTM_INITIAL": (1, 5), "RTM_FINAL": (2, 55), "RTM_TRUEUP": (3, 180)}  # version, and days until it comes


def build(folder):
    """Returns the workspace up to yesterday, and the files of this morning."""
    workspace, last = folder / "years.qse", date.fromisoformat(workload.FIRST_DAY) + timedelta(DAYS)
    files = workload.write(folder / "own", BATTERIES, days=DAYS)
    files += workload.write(folder / "ercot", BATTERIES, days=DAYS, wrong_share=0.001)
    product("import", workspace, *files)
    product("settle", workspace, "--inputs", "ercot", "--output", folder / "stated.csv")
    lines = pd.read_csv(folder / "stated.csv", dtype=str).drop(columns=["missing", "note"])
    lines["age"] = (pd.Timestamp(last) - pd.to_datetime(lines["operating_day"])).dt.days
    runs = [lines[lines["interval"].isna()].assign(statement="DAM", version=1, lag=2)]
    real_time = lines[lines["interval"].notna()]
    runs += [real_time.assign(statement=kind, version=version, lag=lag) for kind, (version, lag) in _RUNS.items()]
    stated = pd.concat(runs)
    waited = stated.pop("age") - stated.pop("lag")
    stated[waited > 0].to_csv(folder / "statements.csv", index=False)
    stated[waited == 0].to_csv(folder / "morning.csv", index=False)
    product("import", workspace, folder / "statements.csv")
    return workspace, [folder / "morning.csv", *workload.write(folder / "day", BATTERIES, last.isoformat(), 1)]
