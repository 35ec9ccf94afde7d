"""Deployment of Responsive Reserve (6.7.3) and Non-Spin (6.7.4), interval by interval."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from qse_shadow.market.clock import HOUR, QUARTER, Grain
from qse_shadow.records import SILENT, Progress, refusal
from qse_shadow.replay.capacity.bids import GENERATION, LARGEST_BLOCK, LOAD, NSPIN, RRS, service_named
from qse_shadow.replay.exact import ZERO, Exact, grouped, megawatts, number, pro_rata, total
from qse_shadow.replay.results import BidOutcome, Fact, Rejection, Results, outcome_of, table, when
from qse_shadow.words import figure

FIRST_RRS_SHARE = number("0.33")
NON_SPIN_TRIGGER = number("0.95")
LARGEST_FLAGGED = 50  # MW; a flagged award must be under it


class HeldAward(NamedTuple):
    start: int
    qse: str
    bid: str
    service: str
    awarded_mw: Exact
    resource_type: str = ""
    block: bool = False
    whole: bool = False  # a small load award, flagged to deploy only whole
    zone: str = ""
    line: int = 0


class Call(NamedTuple):
    start: int  # of an interval
    service: str
    mw: Exact
    zone: str = ""
    balancing_up_mw: Exact | None = None
    expected_mw: Exact | None = None  # of Balancing Up
    judgment: bool = False
    line: int = 0


@dataclass(eq=False)
class Deployed:
    award: HeldAward
    rule: str  # the one it breaks, if any
    mw: Exact = ZERO
    emergency: Exact = ZERO  # the part of `mw` beyond the first 33%
    reason: str = "Not called."

    @property
    def is_whole(self) -> bool:
        return self.award.block or self.award.whole

    @property
    def room(self) -> Exact:
        return self.award.awarded_mw - self.mw


Holds = dict[tuple[str, str], list[tuple[int, Exact]]]  # by QSE and bid: until when it must give how many MW


def replay_deployment(awards: Sequence[HeldAward], calls: Sequence[Call], *, progress: Progress = SILENT) -> Results:
    _check(calls)
    held = grouped((award for award in awards if award.awarded_mw), lambda award: (award.start, award.service))
    asked = grouped(sorted(calls, key=lambda call: (not call.zone, call.zone)), lambda call: (call.start, call.service))
    after = {(call.start + n * QUARTER, NSPIN) for call in calls if call.service == NSPIN for n in (1, 2, 3)}
    found, award_rows, call_rows = Results(), [], []
    holds: Holds = {}
    for done, (start, service) in enumerate(steps := sorted(asked.keys() | after)):
        progress(done, len(steps), "Deploying")
        hour = sorted(held.get((start - start % HOUR, service), ()), key=lambda award: (award.qse, award.bid))
        states = [Deployed(award, _broken_rule(award)) for award in hour]
        valid, now = [state for state in states if not state.rule], asked.get((start, service), [])
        answers = _deploy_non_spin(valid, now, start, holds) if service == NSPIN else _deploy_rrs(valid, now)
        if now or any(state.mw for state in states):
            award_rows += [_award_row(start, state) for state in states]
            found.facts += _facts(start, service, valid)
        found.rejections += [Rejection("awards", state.award.line, state.rule) for state in states if state.rule]
        for call, (mw, short, note) in zip(now, answers, strict=True):
            call_rows.append((start, service, call.zone, call.mw, mw, short, note))
            if short:
                found.notes.append(f"{when(start, Grain.QUARTER)} {service}: A shortfall of {megawatts(short)}.")
    columns = "service qse bid deployed_mw# emergency_mw# outcome reason awarded_mw# zone"
    found.tables["deployments"] = table(columns, award_rows, by_interval=True)
    found.tables["calls"] = table(
        "service zone called_mw# deployed_mw# shortfall_mw# note", call_rows, by_interval=True
    )
    if any(fact.point == "ERCOT" for fact in found.facts):
        found.notes.append("Awards with no zone are stored under zone ERCOT, and settle only with an MCPE for it.")
    return found


def _check(calls: Sequence[Call]) -> None:
    for call in calls:
        if call.service not in (RRS, NSPIN):
            raise refusal("calls", f"{call.service} is not deployed by call.", "Use RRS or NSPIN.", call.line)
        if call.service == RRS and call.zone:
            raise refusal("calls", "RRS is deployed across ERCOT, not in a zone.", "Empty the zone.", call.line)
        if (call.balancing_up_mw is None) != (call.expected_mw is None):
            cause = "The 95% test needs both balancing_up_mw and expected_mw."
            raise refusal("calls", cause, "Give both, or neither for a call in ERCOT's judgment.", call.line)


def _broken_rule(award: HeldAward) -> str:
    if award.awarded_mw < 0:
        return f"An award cannot be negative MW ({figure(award.awarded_mw)})."
    if (award.block or award.whole) and award.resource_type == GENERATION:
        return "Only a Load Resource may be deployed as a block."
    if award.block and award.awarded_mw > LARGEST_BLOCK:
        return f"A block may be at most {LARGEST_BLOCK} MW (4.4.11(7))."
    if award.whole and not award.block and award.awarded_mw >= LARGEST_FLAGGED:
        return f"Only a load award under {LARGEST_FLAGGED} MW may be flagged to deploy whole."
    return ""


def _spread(states: Sequence[Deployed], wanted: Exact, reason: str) -> None:
    """Whole awards that are wholly needed go first, largest first. The others share the rest pro rata."""
    for state in sorted((s for s in states if s.is_whole and s.room), key=lambda s: -s.room) if wanted > 0 else ():
        if state.room <= wanted:
            wanted -= state.room
            state.mw, state.reason = state.award.awarded_mw, "Deployed whole."
        else:
            state.reason = f"It deploys only whole, and just {megawatts(wanted)} was still needed."
    divisible = [state for state in states if not state.is_whole]
    for state, share in zip(divisible, pro_rata(wanted, [state.room for state in divisible]), strict=True):
        if share:
            state.mw, state.reason = state.mw + share, reason


def _deploy_rrs(states: Sequence[Deployed], calls: Sequence[Call]) -> list[tuple[Exact, Exact, str]]:
    (call,) = calls
    first = FIRST_RRS_SHARE * total(state.room for state in states)
    generation = [state for state in states if not state.is_whole and state.award.resource_type != LOAD]
    for state in states:
        state.reason = "Not called." if state in generation else "Loads are deployed only in an emergency."
    _spread(generation, min(call.mw, first), "Pro rata over generation, within the first 33% of the purchase.")
    normal = [state.mw for state in states]
    beyond = call.mw - total(normal)
    _spread(states, beyond, "Pro rata, in part or wholly under the emergency.")
    for state, mw in zip(states, normal, strict=True):
        state.emergency = state.mw - mw
    deployed = total(state.mw for state in states)
    note = f"Emergency (EECP): the call is {megawatts(beyond)} beyond what generation gives within 33% of the purchase."
    return [(deployed, call.mw - deployed, note if beyond else "")]


def _deploy_non_spin(
    states: Sequence[Deployed], calls: Sequence[Call], start: int, holds: Holds
) -> list[tuple[Exact, Exact, str]]:
    before = {}
    for state in states:
        promised = holds.get((state.award.qse, state.award.bid), [])
        before[state] = max((mw for until, mw in promised if until >= start), default=ZERO)
        if floor := max((mw for until, mw in promised if until > start), default=ZERO):
            state.mw = state.award.awarded_mw if state.is_whole else min(floor, state.award.awarded_mw)
            state.reason = "Once deployed, Non-Spin stays deployed for at least an hour."
    answers = []
    for call in calls:
        in_zone = [state for state in states if call.zone in ("", state.award.zone)]
        wanted, note = _trigger(call)
        for state in in_zone if call.mw and not wanted else ():
            state.reason = state.reason if state.mw else note
        _spread(in_zone, wanted - total(state.mw for state in in_zone), "Pro rata among suppliers.")
        deployed = total(state.mw for state in in_zone)
        answers.append((deployed, max(wanted - deployed, ZERO), note))
    for state in states:
        # Only a rise starts a new hour; MW that merely carry on may be recalled at the next interval.
        promised = holds.setdefault((state.award.qse, state.award.bid), [])
        promised[:] = [hold for hold in promised if hold[0] > start]
        promised.append((start + (HOUR if state.mw > before[state] else QUARTER), state.mw))
    return answers


def _trigger(call: Call) -> tuple[Exact, str]:
    if call.judgment or call.balancing_up_mw is None or call.expected_mw is None:
        return call.mw, "Called in ERCOT's judgment."
    expected = f"{megawatts(call.expected_mw)} of {megawatts(call.balancing_up_mw)} of Balancing Up is expected"
    if call.expected_mw > NON_SPIN_TRIGGER * call.balancing_up_mw:
        return call.mw, f"{expected} to be used, which is over 95%."
    return ZERO, f"Not deployed: {expected} to be used, which is not over 95%."


def _award_row(start: int, state: Deployed) -> tuple[object, ...]:
    award = state.award
    outcome = BidOutcome.REJECTED if state.rule else outcome_of(state.mw, award.awarded_mw)
    verdict = (state.mw, state.emergency, outcome, state.rule or state.reason)
    return (start, award.service, award.qse, award.bid, *verdict, award.awarded_mw, award.zone)


def _facts(start: int, service: str, states: Sequence[Deployed]) -> Iterator[Fact]:
    code = f"{service_named(service).code}DEP"
    for (qse, zone), own in grouped(states, lambda state: (state.award.qse, state.award.zone or "ERCOT")).items():
        yield Fact(code, start, total(state.mw for state in own), qse, point=zone, grain=Grain.QUARTER)
