"""The fleet-year: batteries with SCED and day-ahead awards and prices for five services, as wide CSV files."""

from pathlib import Path

import duckdb
import numpy as np
import pandas as pd

SERVICES = ("RU", "RD", "RR", "NS", "ECR")
FIRST_DAY, DAYS, QSE = "2025-12-05", 365, "QFLEET"
FILES = ("sced_awards.csv", "sced_prices.csv", "dam_awards.csv", "dam_prices.csv")


def hours(first_day, days):
    first = pd.Timestamp(first_day)
    edges = pd.DatetimeIndex([first, first + pd.Timedelta(days=days)]).tz_localize("America/Chicago")
    return pd.date_range(*edges, freq="h", inclusive="left")


def _clock(times):
    wall = times.tz_localize(None)
    hour = wall.floor("h")
    repeated = pd.Series(times.tz_convert("UTC").floor("h")).groupby(hour).rank(method="dense") > 1
    return wall, np.where(repeated, "Y", "N")


def write(folder, batteries=50, first_day=FIRST_DAY, days=DAYS, wrong_share=None):
    """With `wrong_share`, ERCOT's side: the same values, but for one award in that share of the lines."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    random = np.random.default_rng(7)
    hourly = hours(first_day, days)
    offsets = np.tile(np.arange(12) * 300, len(hourly)) + random.integers(5, 25, 12 * len(hourly))
    wall, repeated = _clock(hourly.repeat(12) + pd.to_timedelta(offsets, unit="s"))
    runs = pd.DataFrame({"n": range(len(wall)), "sced_time": wall.astype("datetime64[s]"), "repeated_hour": repeated})
    wall, repeated = _clock(hourly)
    named = {"operating_day": wall.strftime("%Y-%m-%d"), "hour_ending": wall.hour + 1, "repeated_hour": repeated}
    with duckdb.connect() as db:
        db.execute("SET enable_progress_bar = false")
        db.register("runs", runs)
        db.register("hours", pd.DataFrame({"n": range(len(wall)), **named}))

        def copy(name, times, keys, code, value, fleet):
            values = ", ".join(f"{value(n)} AS {code.replace('xx', xx)}" for n, xx in enumerate(SERVICES))
            side = ", 'ercot' AS side" if wrong_share else ""
            source, order = (f"{times}, range({batteries}) fleet(b)", "n, b") if fleet else (times, "n")
            query = f"SELECT {times}.* EXCLUDE (n){keys}, {values}{side} FROM {source} ORDER BY {order}"
            db.execute(f"COPY ({query}) TO '{(folder / name).as_posix()}' (HEADER)")

        def award(salt, per_line):
            def value(n):
                line = f"hash(n // {per_line}, {n}, {salt} + 1)"
                wrong = f"n % {per_line} = 0 AND b = {line} // 10000 % {batteries}"
                extra = f"+ 50 * ({wrong} AND {line} % 10000 < {wrong_share * 10000})::INT" if wrong_share else ""
                return f"((greatest((hash(n, b, {n}, {salt}) % 700)::INT - 200, 0) {extra}) / 10)::DECIMAL(5, 1)"

            return value

        def price(salt):
            return lambda n: f"((hash(n, {n}, {salt}) % 4000 + 50) / 100)::DECIMAL(6, 2)"

        fleet = f", '{QSE}' AS qse, printf('BATT%03d_ESR1', b) AS resource"
        copy(FILES[0], "runs", fleet, "RTxxAWDS", award(10, 3), True)
        copy(FILES[1], "runs", "", "RTMCPCxxS", price(20), False)
        copy(FILES[2], "hours", fleet, "PCxxR", award(30, 1), True)
        copy(FILES[3], "hours", "", "MCPCxx", price(40), False)
    return [folder / name for name in FILES]
