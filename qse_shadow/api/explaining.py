"""Puts explanations together from the trace and the reconciliation."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from qse_shadow.api.explanation import Explanation, cause_title
from qse_shadow.api.times import Time
from qse_shadow.engine import Term
from qse_shadow.engine.grid import Grid, overlap
from qse_shadow.market import clock
from qse_shadow.market.clock import Grain
from qse_shadow.market.runs import StatementKind
from qse_shadow.reconcile.adjustments import adjustment_in
from qse_shadow.reconcile.codes import charges_behind
from qse_shadow.reconcile.hints import hint_sentence
from qse_shadow.reconcile.layout import LineStatus
from qse_shadow.reconcile.reconciler import Reconciler, Reconciliation
from qse_shadow.records import Scope, ShadowError, Side
from qse_shadow.rules.names import parts_by_market, title_of, why_no_rule
from qse_shadow.settlement.inputs import Origin, SpanInputs
from qse_shadow.settlement.lines import rule_of
from qse_shadow.settlement.packed import Packed
from qse_shadow.settlement.place import Place
from qse_shadow.settlement.trace import Step


def explanations(
    reconciler: Reconciler, charge: str, time: Time, scope: Scope, side: Side, tolerance: float | None
) -> list[Explanation]:
    """One for each line of the charge that lies in the period, or in which the period lies."""
    day, code, words = int(clock.day_of(time.start)), charge.strip().upper(), reconciler.settler.words
    job = reconciler.job(replace(scope, first=clock.to_date(day), last=clock.to_date(day)), tolerance)
    charges = charges_behind(job.settler.book, code, day)
    lines, parts, _ = job.run()
    same = [each for term in charges if len(charges) == 1 for each in (term, *parts_by_market(term.code))]
    codes = words.numbers([code, *(term.code for term in same)])
    lines = lines[np.isin(lines["charge"], codes) & _overlapping(lines, time)]
    # A day that is missing as one is no line of an hourly charge.
    daily = all(term.grain is Grain.DAY for term in charges)
    lines = lines[lines["on_statement"] | (lines["grain"] != Grain.DAY) | daily]
    if side is Side.OWN and len(lines):
        found = [_of_line(job, line, parts) for line in lines]
        return sorted(found, key=lambda each: (each.qse, each.time))
    if not charges:
        raise ShadowError(_no_rule(job, code, time))
    return _unstated(job, code, charges, time, side, parts[:0])


def _overlapping(lines: Packed, time: Time) -> np.ndarray:
    return overlap(lines["start"], lines["grain"], np.array([time.start]), time.grain)


def _no_rule(job: Reconciliation, code: str, time: Time) -> str:
    term = job.settler.book.find(code)
    if term and term.rules and term.kind == "charge":
        return f"{code} is not settled on {time}. It applies {' and '.join(str(rule.days) for rule in term.rules)}."
    if why := why_no_rule(code):
        return f"{code} ({title_of(code)}) is not a charge that has a rule. {why}"
    return f"{code} is not a charge that has a rule. The rule reference lists the codes."


def _unstated(
    job: Reconciliation, code: str, charges: tuple[Term, ...], time: Time, side: Side, parts: Packed
) -> list[Explanation]:
    """For what the reconciliation has no single line: ERCOT's side, a day that is missing as one, or no position."""
    (own, ercot), words = job.sides(job.scope.qse), job.settler.words
    expected = job.settler.lines(own if side is Side.OWN else ercot, clock.day_of([time.start]), job.scope.qse)
    expected = expected[
        np.isin(expected["charge"], words.numbers(term.code for term in charges)) & _overlapping(expected, time)
    ]
    qses = [job.scope.qse] if job.scope.qse else sorted(map(words.text, np.unique(expected["qse"])))
    if not qses:
        raise ShadowError(
            f"No QSE has a {code} line on {time}. Check the day and hour, and that its inputs are loaded."
        )
    grain, found = charges[0].grain, []
    for qse in qses:
        for start in _starts(time, grain):
            steps = tuple(_steps(job, charges, qse, Time(start, grain), side))
            values = [step.value for step in steps]
            amount = None if None in values else round(sum(value or 0 for value in values), 2)
            found.append(Explanation(code, qse, Time(start, grain), steps, amount, None, "", "", _parts(job, parts)))
    return found


def _starts(time: Time, grain: Grain) -> list[int]:
    """Of the periods of that grain which overlap the time."""
    times = Grid.of_days(clock.day_of([time.start])).times(grain)
    return times[overlap(times, grain, np.array([time.start]), time.grain)].tolist()


def _of_line(job: Reconciliation, line: np.void, parts: Packed) -> Explanation:
    words, time = job.settler.words, Time(int(line["start"]), Grain(line["grain"]))
    qse, status = words.text(line["qse"]), words.text(line["status"])
    statement = ""
    if status != LineStatus.NO_STATEMENT:
        statement = f"{StatementKind(words.text(line['statement'])).label} version {line['version']}, "
        file = (
            job.settler.workspace.document_name(int(line["document"])) if line["on_statement"] else "has no such line"
        )
        statement += str(Origin(file, int(line["line"])))
    mine = (parts["start"] == line["start"]) & (parts["qse"] == line["qse"]) & (parts["charge"] == line["charge"])
    expected = int(line["expected"]) / 100 if line["known"] else None
    stated = int(line["stated"]) / 100 if statement else None
    code = words.text(line["charge"])
    steps = tuple(
        _steps(job, charges_behind(job.settler.book, code, int(line["day"])), qse, time, Side.OWN, bool(line["cause"]))
    )
    remark = adjustment_in(words.text(line["note"])) if steps else words.text(line["note"])
    return Explanation(code, qse, time, steps, expected, stated, status, statement, _parts(job, parts[mine]), remark)


def _steps(
    job: Reconciliation, charges: tuple[Term, ...], qse: str, time: Time, side: Side, has_cause: bool = False
) -> Iterator[Step]:
    days, (own, ercot) = clock.day_of([time.start]), job.sides(qse)
    inputs = SpanInputs(own if side is Side.OWN else ercot, days, with_lines=True)
    has_ercot = side is Side.OWN and days[0] in ercot.days_with(lambda term: term.code != "RESKIND")
    theirs = SpanInputs(ercot, days, with_lines=True) if has_ercot else None
    for charge in charges:
        starts = _starts(time, charge.grain)
        grid = Grid(starts)
        sides = inputs.evaluation(grid), theirs.evaluation(grid) if theirs else None
        has_qse = has_cause or ercot.has_inputs_of(qse, int(days[0]), rule_of(charge, sides[0]).statement)
        places = (Place(*sides, {"qse": qse}, start, other_has_qse=has_qse) for start in starts)
        yield from (Step(charge, place, _is_line=True) for place in places)


def _parts(job: Reconciliation, parts: Packed) -> pd.DataFrame:
    frame = job.settler.words.frame(parts).astype({"cause": "str", "cause_keys": "str"})
    titles = [
        hint_sentence(*part) if part[0] else cause_title(part[1])
        for part in frame[["hint", "cause", "own", "ercot"]].to_numpy()
    ]
    frame = frame.assign(title=titles, amount=frame["cents"] / 100, cause=frame["cause"].where(frame["hint"] == "", ""))
    return frame[["cause", "title", "cause_keys", "amount", "own", "ercot"]]
