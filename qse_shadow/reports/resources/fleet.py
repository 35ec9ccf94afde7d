"""Resources side by side, with what belongs to none of them."""

from collections.abc import Iterable

import pandas as pd

from qse_shadow.reports.resources.parts import condensed, earned_or_paid, is_lacking, joined, parts_of, tabulated
from qse_shadow.reports.resources.products import ENERGY, REAL_TIME_ENERGY, ZONAL, products
from qse_shadow.rules.names import title_of
from qse_shadow.settlement.limits import LIMITS
from qse_shadow.words import counted, dollars, listed, quantity

_UNIT = ["qse", "resource"]
_DAYS_IN_A_MONTH = 365 / 12
_TO_LOAD = "Load telemetry or an operating plan with a high sustained limit (HSL)."


class Fleet:
    """`table` has the best earner first. Its `rate` is in $/kW-month, and `rate_note` says what that rests on."""

    def __init__(self, spans: Iterable[pd.DataFrame], limits: pd.DataFrame) -> None:
        """From `Shadow.shares_in_spans` and `Shadow.resources.limits`."""
        daily = joined(condensed(parts_of(span), "day") for span in spans)
        self.parts = condensed(daily)
        table = tabulated(self.parts, _UNIT).astype(dict.fromkeys(_UNIT, "str"))
        rates = _rates(tabulated(daily, [*_UNIT, "day"]).astype(dict.fromkeys(_UNIT, "str")), limits)
        table = table.join(rates, on=_UNIT).fillna({"rate_note": ""}).assign(_nobodys=table["resource"] == "")
        self.table = table.sort_values(["_nobodys", "net_cents", *_UNIT], ignore_index=True)
        self.rate_note = _fleets_rate_note(rates)

    def position(self, qse: str | None, resource: str) -> int:
        """Of its row, or else of the first."""
        return int(((self.table["resource"] == resource) & ((self.table["qse"] == qse) | (qse is None))).argmax())

    def parts_for(self, qse: str, resource: str) -> pd.DataFrame:
        return self.parts[(self.parts["qse"] == qse) & (self.parts["resource"] == resource)]

    def left_out(self, qse: str, resource: str) -> str:
        """What a reader might take to be in the resource's figures, and is not."""
        if not resource:
            return ""
        own, rest = self.parts_for(qse, resource), self.parts_for(qse, "")
        beside = rest["charge"].isin(own["charge"]) & rest["point"].isin(["", *own["point"]])
        beside |= (rest["product"] == ENERGY) & rest["point"].isin(own["point"][own["point"] != ""])
        unnamed = set(rest["product"][beside & (rest["amount_cents"].fillna(0) != 0)])
        names = [name for key, name in products().items() if key in unnamed]
        said = [
            f"Its QSE also has amounts of {listed(names, None)} that belong to no resource, and are not counted here."
        ] * bool(names)
        if not (own["charge"] == REAL_TIME_ENERGY).any() and (own["market"] != ZONAL).any():
            said.append("No real-time energy is settled in its name.")
        return " ".join(said)


def _rates(days: pd.DataFrame, limits: pd.DataFrame) -> pd.DataFrame:
    """Over the days that lack nothing. One with a limit and no amount counts too: the resource stood idle."""
    limits = limits.merge(days[_UNIT].drop_duplicates())
    days = days.merge(limits[[*_UNIT, "day"]].drop_duplicates(), how="outer")
    days = days[days["resource"] != ""]
    whole = ~is_lacking(days)
    days = days.assign(whole=whole, cents=days["net_cents"].fillna(0).astype("int64") * whole)
    units = days.groupby(_UNIT).agg(days=("day", "size"), whole=("whole", "sum"), cents=("cents", "sum"))

    sizes = limits[limits["megawatts"] > 0].groupby([*_UNIT, "code"], as_index=False)
    best = sizes.agg(megawatts=("megawatts", "max"), read=("day", "nunique"))
    best = best.sort_values("code", key=lambda codes: codes.map(LIMITS.index)).drop_duplicates(_UNIT)
    units = units.join(best.set_index(_UNIT))
    months = units["whole"].where(units["whole"] > 0) / _DAYS_IN_A_MONTH
    units["rate"] = units["cents"] / 100 / (units["megawatts"] * 1000) / months
    units["rate_note"] = pd.array([_rate_note(unit) for _, unit in units.iterrows()], dtype="str")
    return units[["rate", "megawatts", "rate_note"]].assign(whole_days=units["whole"], _limit=units["code"])


def _rate_note(unit: pd.Series) -> str:
    if pd.isna(unit["megawatts"]):
        return f"No $/kW-month: no capacity is loaded for these days. {_TO_LOAD}"
    if not unit["whole"]:
        return "No $/kW-month: every day lacks some amount."
    days, lacking = counted(int(unit["whole"]), "day"), int(unit["days"] - unit["whole"])
    size = quantity(unit["megawatts"], "MW")
    return (
        f"{earned_or_paid(unit['cents'])} {dollars(abs(unit['rate']))} per kW-month over {days}"
        f"{f', leaving out {lacking:,} incomplete' * bool(lacking)}. Its capacity, {size}, is the peak "
        f"{_limit_name(unit['code'])} of {counted(int(unit['read']), 'day')}."
    )


def _fleets_rate_note(rates: pd.DataFrame) -> str:
    said = []
    if used := [_limit_name(code) for code in LIMITS if (rates["_limit"] == code).any()]:
        said.append(f"$/kW-month is over complete days, and capacity is the peak {listed(used, None, 'or')}.")
    if without := int(rates["megawatts"].isna().sum()):
        said.append(f"No $/kW-month for {counted(without, 'resource')} with no capacity loaded. {_TO_LOAD}")
    if partial := int((rates["megawatts"].notna() & rates["rate"].isna()).sum()):
        said.append(f"No $/kW-month for {counted(partial, 'resource')} with no complete day.")
    return " ".join(said)


def _limit_name(code: str) -> str:
    title = title_of(code)
    return f"{title[0].lower()}{title[1:]} ({code})"
