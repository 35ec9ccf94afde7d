"""What the product is measured against. Each runs as a process of its own: python yardsticks.py NAME IN OUT."""

import sys
from pathlib import Path

SERVICES = ("RU", "RD", "RR", "NS", "ECR")


def bare_load(folder, target):
    import duckdb

    with duckdb.connect(str(target)) as db:
        for path in sorted(folder.glob("*.csv")):
            db.execute(f"CREATE TABLE {path.stem} AS SELECT * FROM read_csv(?)", [str(path)])


def pandas_script(folder, target):
    """PCxxAMT and RTxxIMBAMT in floats, as an analyst who knows pandas would write them."""
    import numpy as np
    import pandas as pd

    def read(name):
        text = dict.fromkeys(("sced_time", "operating_day", "repeated_hour", "qse", "resource"), "category")
        frame = pd.read_csv(folder / name, dtype=text)
        when = frame.pop("sced_time" if "sced_time" in frame else "operating_day").cat
        wall = pd.to_datetime(when.categories).as_unit("s")[when.codes]
        if "hour_ending" in frame:
            wall += pd.to_timedelta(frame["hour_ending"].to_numpy() - 1, unit="h")
        local = wall.tz_localize("America/Chicago", ambiguous=(frame.pop("repeated_hour") != "Y").to_numpy())
        return frame.assign(time=local.as_unit("s").asi8)

    prices, dam_prices = (read(name).set_index("time").sort_index() for name in ("sced_prices.csv", "dam_prices.csv"))
    dam = read("dam_awards.csv").groupby("time")[[f"PC{xx}R" for xx in SERVICES]].sum()
    quarters = np.arange(dam.index[0], dam.index[-1] + 3600, 900)
    starts = np.union1d(prices.index, quarters)
    run = np.maximum(prices.index.searchsorted(starts, side="right") - 1, 0)
    pieces = pd.DataFrame({"time": prices.index[run], "quarter": starts - starts % 900})
    seconds = pd.Series(np.diff(starts, append=quarters[-1] + 900))
    awards = read("sced_awards.csv").pivot(index="time", columns="resource", values=[f"RT{xx}AWDS" for xx in SERVICES])

    def by_interval(values):
        return values.mul(seconds, axis=0).groupby(pieces["quarter"]).sum()

    amounts = {}
    for xx in SERVICES:
        award, price = (
            each.loc[pieces["time"]].reset_index(drop=True) for each in (awards[f"RT{xx}AWDS"], prices[f"RTMCPC{xx}S"])
        )
        weight = award.clip(lower=0.001)
        revenue = (by_interval(award) / 3600 * by_interval(weight.mul(price, axis=0)) / by_interval(weight)).sum(axis=1)
        position = dam[f"PC{xx}R"].reindex(quarters, method="ffill")
        amounts[f"RT{xx}IMBAMT"] = -(revenue - position * by_interval(price) / 3600)
        amounts[f"PC{xx}AMT"] = -dam_prices[f"MCPC{xx}"] * dam[f"PC{xx}R"]
    pd.concat(amounts, names=["charge", "time"]).round(2).rename("amount").to_csv(target)


def unzip_and_read(folder, target):
    import zipfile

    import pandas as pd

    rows = 0
    for path in sorted(folder.glob("*.zip")):
        with zipfile.ZipFile(path) as archive, archive.open(archive.namelist()[0]) as member:
            rows += len(pd.read_csv(member))
    target.write_text(str(rows), encoding="utf-8")


if __name__ == "__main__":
    globals()[sys.argv[1]](Path(sys.argv[2]), Path(sys.argv[3]))
