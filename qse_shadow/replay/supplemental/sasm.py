"""A Supplemental Ancillary Services Market (Nodal Protocols 6.4.9.2(3)(a))."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from qse_shadow.market import clock
from qse_shadow.records import SILENT, Progress, refusal
from qse_shadow.replay.capacity.auction import Auction, clear_hour
from qse_shadow.replay.capacity.bids import AuctionRules, Bid, service_named
from qse_shadow.replay.capacity.report import report
from qse_shadow.replay.exact import ZERO, Exact, grouped, megawatts, total
from qse_shadow.replay.results import BidOutcome, Fact, Results, table, when
from qse_shadow.rules.eras import NODAL
from qse_shadow.words import wall_clock

INCREASE, INFEASIBLE, FAILURE = "increase", "infeasible", "failure"
LEAD_TIME = 2 * clock.HOUR
SELF_ARRANGE, RUN = 30, 35  # minutes after the notice
STEPS = (
    (0, "ERCOT gives notice, with any additional obligations"),
    (SELF_ARRANGE, "Additional self-arranged quantities are due"),
    (RUN, "ERCOT runs the SASM"),
    (45, "ERCOT posts awards and MCPCs"),
    (60, "Updated COPs are due"),
)


class SasmNeed(NamedTuple):
    start: int
    service: str
    mw: Exact
    notice: int
    cause: str = INCREASE
    covered: bool = True
    line: int = 0


class Share(NamedTuple):
    start: int
    qse: str
    service: str
    obligation_mw: Exact  # day-ahead
    self_arranged_mw: Exact = ZERO  # after the notice
    submitted: int | None = None
    line: int = 0


def replay_sasm(
    bids: Sequence[Bid],
    needs: Sequence[SasmNeed],
    shares: Sequence[Share] = (),
    *,
    simultaneous: bool = False,
    market: str = "SASM1",
    price_cap: Exact | None = None,
    progress: Progress = SILENT,
) -> Results:
    refuse_other_days("needs", needs)
    notices = _notices(needs)
    offers, hours = grouped(bids, lambda bid: bid.start), grouped(needs, lambda need: need.start)
    owed = grouped(shares, lambda share: (share.start, share.service))
    auctions: list[Auction] = []
    extra: list[tuple[Share, Exact, Exact, str]] = []
    for done, start in enumerate(sorted(hours)):
        progress(done, len(hours), "Clearing")
        notice, wanted, left_out = hours[start][0].notice, {}, {}
        for service, rows in sorted(grouped(hours[start], lambda need: need.service).items()):
            if reason := _not_covered(rows):
                left_out[service] = reason
                continue
            increase = total(row.mw for row in rows if row.covered and row.cause == INCREASE)
            allocated = _allocate(increase, owed.get((start, service), []), notice + SELF_ARRANGE * 60)
            wanted[service] = total(row.mw for row in rows if row.covered) - total(own for _, _, own, _ in allocated)
            extra += allocated
        rules = AuctionRules(simultaneous, price_cap)
        cleared = clear_hour(start, offers.get(start, ()), wanted, rules, notice + RUN * 60)
        auctions += call_off(start, cleared, left_out)
    for auction in auctions:
        auction.derived_price = None  # only the zonal market had one
    found = report(auctions, market)
    found.tables["obligations"] = table(
        "service qse day_ahead_mw# additional_mw# self_arranged_mw# note",
        ((s.start, s.service, s.qse, s.obligation_mw, *rest) for s, *rest in extra),
    )
    found.tables["timeline"] = timeline({day: (notice, STEPS) for day, notice in notices.items()})
    found.facts += [Fact(f"RTSA{service_named(s.service).code}Q", s.start, own, s.qse) for s, _, own, _ in extra if own]
    return found


def refuse_other_days(name: str, rows: Sequence[tuple[Any, ...]]) -> None:
    for start, *_, line in rows:
        if int(clock.day_of(start)) not in NODAL:
            cause = f"{when(start)} is not in the nodal market before RTC+B, the only time this procedure applied."
            raise refusal(name, cause, f"Use days {NODAL}.", line)


def call_off(start: int, auctions: list[Auction], reasons: dict[str, str]) -> list[Auction]:
    """Says why the market bought nothing of some services."""
    for service, reason in reasons.items():
        if not any(auction.service == service for auction in auctions):
            auctions.append(Auction(start, service, None, []))
        for auction in (auction for auction in auctions if auction.service == service):
            auction.note = reason
            for award in (award for award in auction.awards if award.outcome != BidOutcome.REJECTED):
                award.reason = reason
    return auctions


def timeline(days: dict[int, tuple[int, Sequence[tuple[int, str]]]]) -> pd.DataFrame:
    rows = [
        (clock.to_date(day).isoformat(), wall_clock(origin + minutes * 60), step)
        for day, (origin, steps) in sorted(days.items())
        for minutes, step in steps
    ]
    return pd.DataFrame(rows, columns=["operating_day", "time", "step"])


def _notices(needs: Sequence[SasmNeed]) -> dict[int, int]:
    days = grouped(needs, lambda need: int(clock.day_of(need.start)))
    for first, *others in days.values():
        for need in others:
            if need.notice != first.notice:
                cause = f"The notice differs from that on line {first.line}, so this is another SASM of the same day."
                raise refusal("needs", cause, "Replay each SASM on its own, with its own offers.", need.line)
    return {day: rows[0].notice for day, rows in days.items()}


def _not_covered(rows: Sequence[SasmNeed]) -> str:
    if rows[0].start - rows[0].notice < LEAD_TIME:
        return f"Not covered: the notice of {wall_clock(rows[0].notice)} is less than two hours before the hour."
    return "" if any(row.covered for row in rows) else "Not covered: ERCOT left this hour out of the SASM."


def _allocate(increase: Exact, shares: Sequence[Share], deadline: int) -> list[tuple[Share, Exact, Exact, str]]:
    """Each QSE's additional obligation, the part of it that counts as self-arranged, and why not more."""
    whole, rows = total(share.obligation_mw for share in shares), []
    for share in sorted(shares, key=lambda share: share.qse) if whole else ():
        additional, note = increase * share.obligation_mw / whole, ""
        own = min(share.self_arranged_mw, additional)
        if share.self_arranged_mw and share.submitted is not None and share.submitted > deadline:
            own, note = ZERO, f"Self-arranged too late: it was due at {wall_clock(deadline)}."
        elif own < share.self_arranged_mw:
            note = f"Of {megawatts(share.self_arranged_mw)} self-arranged, only the additional obligation counts."
        rows.append((share, additional, own, note))
    return rows
