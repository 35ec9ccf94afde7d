"""What differs: for each interval and cause, our value, ERCOT's, the price and the dollars."""

import numpy as np
import pandas as pd

from qse_shadow.disputes.own_codes import ercot_code, in_ercot_names
from qse_shadow.disputes.packet.causes import Cause, cause_of
from qse_shadow.disputes.packet.rates import Inputs
from qse_shadow.disputes.sentences import subject
from qse_shadow.disputes.wording import line_ends
from qse_shadow.engine import Kind
from qse_shadow.market import clock
from qse_shadow.market.clock import HOUR, Grain
from qse_shadow.reconcile.codes import sums_over_day
from qse_shadow.reconcile.layout import FORMULA
from qse_shadow.words import describe_keys

LAST = "at the last time that differs"
MEAN = "mean of the SCED runs, by their seconds"
TOTAL = "total of the intervals that differ"
WHOLE_DAY = "The dollars are those of the day's lines, which are settled together"

# `effect` is the cents that the difference makes, of which `cents` are claimed. `rate` is a price, or the quantity
# where a price differs. `worked_out` marks a rate that is not loaded as such, and `basis` values that are not.
COLUMNS = [
    "what", "code", "day", "start", "end", "grain", "own", "ercot", "unit", "basis", "rate", "rate_unit", "worked_out",
    "whole_day", "effect", "cents",
]  # fmt: skip
_QUANTITIES = ("MW", "MWh")


def differences(charge: str, lines: pd.DataFrame, inputs: pd.DataFrame) -> pd.DataFrame:
    """The causes with the most dollars first, and each in order of time."""
    lines = lines.astype({"own": "float64", "ercot": "float64"}).assign(
        end=line_ends(lines),
        effect=lines["cents"] + lines["unclaimable"],
        whole_day=sums_over_day([charge] * len(lines), lines["day"].to_numpy()),
    )
    lines = lines.assign(code="", unit="$", basis="", rate=np.nan, rate_unit="", worked_out=False)
    # Else another dispute or decision holds some of the line's variance, perhaps of this very cause.
    lines["in_full"] = (
        lines.groupby(["start", "grain"])["effect"].transform("sum") == lines["stated"] - lines["expected"]
    )
    loaded, tables = Inputs(inputs), []
    for names, rows in lines.sort_values("start").groupby(["cause", "cause_keys", "guess", "whole_day"]):
        code, keys, hint = map(str, names[:3])
        cause = cause_of(code, keys)
        tables.append(_of_input(rows, cause, hint, loaded) if cause else _of_amount(rows, code, hint))
    tables.sort(key=lambda table: -table["cents"].abs().sum())
    return pd.concat([table[COLUMNS] for table in tables], ignore_index=True)


def _of_amount(rows: pd.DataFrame, code: str, hint: str) -> pd.DataFrame:
    what = "The amount; we cannot see which input differs"
    if hint:
        what = f"The amount; ERCOT's {hint}"
    elif code == FORMULA:
        what = "The amount; ERCOT's own inputs do not give what it stated"
    alone = rows["effect"] == rows["stated"] - rows["expected"]
    return rows.assign(
        what=np.where(alone, what, what.replace("The amount", "Part of the amount", 1)),
        own=rows["expected"].where(alone) / 100,
        ercot=rows["stated"].where(alone) / 100,
        whole_day=False,
    )


def _of_input(rows: pd.DataFrame, cause: Cause, hint: str, inputs: Inputs) -> pd.DataFrame:
    term, code = cause.term, ercot_code(cause.term.code)
    what = in_ercot_names(subject(term, describe_keys(cause.keys))) + f" ({code})" * bool(code)
    what = what if "resource" in cause.keys else what[0].upper() + what[1:]
    what += "; ERCOT's value is inferred from its amount" * bool(hint)
    rows = rows.assign(what=what, code=term.code, unit=term.unit)
    if rows["whole_day"].iloc[0] and not hint:
        ways = dict.fromkeys(rows.columns.drop("day"), "last") | {"effect": "sum", "cents": "sum"}
        days = rows.groupby("day", as_index=False).agg(ways)
        days = days.assign(start=clock.day_start(days["day"]), end=clock.day_start(days["day"] + 1), grain=Grain.DAY)
        return _narrowed(days, cause, inputs)
    if rows["whole_day"].iloc[0]:
        return rows.assign(whole_day=False)
    finer = (rows["grain"] < term.grain).to_numpy()
    direct = _with_rates(rows[~finer], cause, inputs)
    if not finer.any():
        return direct
    within = rows[finer].assign(basis=LAST)
    if not hint:
        within = _by_runs(within, cause, inputs) if term.grain is Grain.SCED else _narrowed(within, cause, inputs)
        single = (within["basis"] == "") & (within["end"] == line_ends(within))  # it differs in just one period
        within = pd.concat([_with_rates(within[single], cause, inputs), within[~single]]) if single.any() else within
    return (pd.concat([direct, within]) if len(direct) else within).sort_values("start")


def _with_rates(rows: pd.DataFrame, cause: Cause, inputs: Inputs) -> pd.DataFrame:
    term, dollars = cause.term, rows["effect"].to_numpy() / 100
    gap = (rows["own"].fillna(0) - rows["ercot"].fillna(0)).abs()
    hours = (rows["end"] - rows["start"]) / HOUR if term.unit in ("MW", "$/MW") else 1
    quantity = (gap * hours).where(gap > 0).to_numpy()
    quotient = np.where(rows["in_full"], np.abs(dollars) / quantity, np.nan)
    if term.kind is Kind.PRICE and term.unit in ("$/MW", "$/MWh"):
        both = rows["own"].notna() & rows["ercot"].notna()
        return rows.assign(rate=np.where(both, quotient, np.nan), rate_unit=term.unit[2:], worked_out=True)
    if term.unit not in _QUANTITIES or term.kind is Kind.TOTAL:
        return rows
    price, units = inputs.prices(cause, rows["start"].to_numpy(np.int64), quantity, dollars)
    unmatched = np.isnan(price)
    return rows.assign(
        rate=np.where(unmatched, quotient, price),
        rate_unit=np.where(unmatched, "$/MWh" if term.unit == "MWh" else "$/MW", units),
        worked_out=unmatched,
    )


def _by_runs(rows: pd.DataFrame, cause: Cause, inputs: Inputs) -> pd.DataFrame:
    records = rows.to_dict("records")
    for row in records if cause.term.kind is Kind.POSITION else ():
        if found := inputs.by_runs(cause, row["start"], row["end"], row["effect"] / 100):
            row.update(
                {"own": round(found.ours, 4), "ercot": round(found.ercot, 4), "basis": MEAN, "rate": found.price}
            )
            row.update({"rate_unit": "$/MW", "worked_out": found.is_average})
    return pd.DataFrame(records)


def _narrowed(rows: pd.DataFrame, cause: Cause, inputs: Inputs) -> pd.DataFrame:
    """Each row's time and values become those of the periods within it in which the input differs."""
    sides = inputs.sides(cause)
    start, grain = (np.concatenate(column) for column in list(zip(*sides, strict=True))[:2])
    if not len(start) or grain.max() == Grain.SCED or grain.min() != grain.max():
        return rows.assign(basis=LAST if cause.term.grain is not Grain.DAY else "")
    start, records = np.unique(start), rows.to_dict("records")
    pairs = np.nan_to_num(np.array([side.at(start) for side in sides]).T)
    differs, end = np.abs(pairs[:, 0] - pairs[:, 1]) > 1e-9, clock.period_end(start, Grain(grain[0]))
    for row in records:
        within = differs & (start < row["end"]) & (end > row["start"])
        row["basis"] = LAST
        if np.isclose(pairs[within], np.nan_to_num([row["own"], row["ercot"]])).all(axis=1).any():
            span = max(start[within][0], row["start"]), min(end[within][-1], row["end"])
            row.update({"start": span[0], "end": span[1], "grain": max(grain[0], row["grain"])})
            if within.sum() > 1 and cause.term.unit == "MWh":
                own, ercot = pairs[within].sum(axis=0)
                row.update({"own": own, "ercot": ercot, "basis": TOTAL})
            elif np.ptp(pairs[within], axis=0).max() < 1e-9:
                row["basis"] = ""
    return pd.DataFrame(records)
