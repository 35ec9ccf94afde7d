"""Clears a day of 24 hours × 4 services × 500 bids. Run it with `python -m tests.benchmarks.replay_speed`."""

import random
import tempfile
import time
from pathlib import Path

from qse_shadow.replay.procedures import PROCEDURES

SERVICES = ("REGDN", "REGUP", "RRS", "NSPIN")
BIDS_EACH = 500
REPEATS = 3


def write_day(folder):
    """Half of the bids are linked across all four services, and a tenth of those for RRS and Non-Spin are blocks."""
    dice = random.Random(6)
    bids, plan = (
        ["operating_day,hour_ending,qse,bid,service,mw,price,block,link"],
        ["operating_day,hour_ending,service,mw"],
    )
    for hour in range(1, 25):
        for service in SERVICES:
            plan.append(f"2005-07-12,{hour},{service},{dice.randint(2000, 6000)}")
            for n in range(BIDS_EACH):
                block = "Y" if service in ("RRS", "NSPIN") and dice.random() < 0.1 else ""
                offer = f"{dice.randint(10, 900) / 10},{dice.randint(100, 5000) / 100}"
                bids.append(f"2005-07-12,{hour},Q{n % 40},B{n},{service},{offer},{block},{f'L{n}' if n % 2 else ''}")
    for name, lines in (("bids", bids), ("plan", plan)):
        (folder / f"{name}.csv").write_text("\n".join(lines), encoding="utf-8")
    return {name: folder / f"{name}.csv" for name in ("bids", "plan")}


def best_of(work, repeats=REPEATS):
    seconds = []
    for _ in range(repeats):
        began = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - began)
    return round(min(seconds), 3), result


def measure() -> dict:
    """Seconds. Clearing includes the reasons and the result tables."""
    capacity = PROCEDURES["capacity"]
    with tempfile.TemporaryDirectory() as folder:
        files = write_day(Path(folder))
        reading, loaded = best_of(lambda: capacity.read(files))
    sequential, in_turn = best_of(lambda: capacity.run(loaded, {}))
    simultaneous, together = best_of(lambda: capacity.run(loaded, {"simultaneous": True}), repeats=1)
    for found in (in_turn, together):
        assert len(found.tables["awards"]) == 24 * len(SERVICES) * BIDS_EACH
        assert not found.tables["markets"].shortfall_mw.any()
    assert together.tables["markets"].bid_cost.sum() <= in_turn.tables["markets"].bid_cost.sum()
    return {"read_seconds": reading, "sequential_seconds": sequential, "simultaneous_seconds": simultaneous}


if __name__ == "__main__":
    print(measure())
