"""The steps from an empty workspace to a first reconciliation, each judged by what is loaded."""

from collections.abc import Collection, Iterable
from datetime import date
from typing import NamedTuple

from qse_shadow.market.clock import to_date
from qse_shadow.records import Resource
from qse_shadow.reports.holdings import Holdings
from qse_shadow.words import brief_days, counted

_AWARDS = ("awards", "energy-awards", "obligations", "trades", "energy-trades", "crrs")


class Step(NamedTuple):
    key: str
    title: str
    advice: str
    template: str  # that takes it, if it is the QSE's own
    loaded: str  # empty until it is done


def setup_steps(holdings: Holdings, register: Collection[Resource], today: date) -> list[Step]:
    def span(days: Iterable[int]) -> str:
        dates = list(map(to_date, sorted(set(days))))
        return f"{counted(len(dates), 'day')} loaded: {brief_days(dates[0], dates[-1], today)}" if dates else ""

    prices = (
        held for each, held in holdings.inputs.items() if each.source.report_id or each.source.template == "prices"
    )
    return [
        Step(
            "resources",
            "Resources",
            "Each one's QSE, type and settlement point. A QSE with only load or trades needs none.",
            "resources",
            _registered(register),
        ),
        Step(
            "awards",
            "Awards",
            "Day-ahead awards, obligations and trades: ERCOT's files or your own.",
            "awards",
            span(holdings.days_of(*_AWARDS)),
        ),
        Step(
            "prices",
            "Prices",
            "ERCOT's public reports, as you download them. Start with NP4-188-CD, NP4-190-CD and NP6-905-CD.",
            "",
            span(day for held in prices for day in held.days),
        ),
        Step(
            "readings",
            "Telemetry and meters",
            "What each resource did, for the real-time charges.",
            "telemetry",
            span(holdings.days_of("telemetry", "meters")),
        ),
        Step(
            "statement",
            "A statement",
            "ERCOT's XML, to compare with our figures.",
            "",
            span(day for days in holdings.stated_days.values() for day in days),
        ),
    ]


def _registered(register: Collection[Resource]) -> str:
    names = {entry.name for entry in register}
    unplaced = len(names - {entry.name for entry in register if entry.point})
    return (
        f"{counted(len(names), 'resource')}{f', {unplaced:,} without a settlement point' * bool(unplaced)}"
        if names
        else ""
    )
