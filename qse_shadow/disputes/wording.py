"""The first draft of what a dispute tells ERCOT."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from qse_shadow.disputes.claims import RULE
from qse_shadow.disputes.evidence import Evidence, by_line
from qse_shadow.disputes.model import Dispute
from qse_shadow.disputes.own_codes import in_ercot_names
from qse_shadow.disputes.sentences import Facts, sentence
from qse_shadow.market import clock
from qse_shadow.market.clock import Grain, Ints
from qse_shadow.reconcile.codes import sums_over_day
from qse_shadow.reconcile.layout import LineStatus
from qse_shadow.words import counted, describe_days, describe_span, format_dollars, plural

_MOST_SPANS = 12
_MOST_FINDINGS = 8


def line_ends(lines: pd.DataFrame) -> Ints:
    return clock.period_end(lines["start"].to_numpy(np.int64), lines["grain"].to_numpy(np.int64))


def where_inputs_differ(
    column: Callable[[str], np.ndarray], start: int, end: int
) -> tuple[tuple[int, int], tuple[str, ...]]:
    """From the columns and span of a finding's lines: its input's span, and the charges moved in other hours too."""
    days, since, charges = column("day"), column("since"), column("charge")
    by_day = sums_over_day(charges, days)
    if not by_day.any():
        return (start, end), ()
    start, end = clock.day_start([days[0], days[-1] + 1]).tolist()  # the input's hour may be any
    if since[by_day].all() and days[0] == days[-1]:
        ends = clock.period_end(column("start"), column("grain").astype(np.int64))
        start = int(np.where(by_day, since, column("start")).min())
        end = int(np.where(by_day, column("until"), ends).max())
    return (start, end), tuple(sorted(set(charges[by_day & (since > 0) & (column("grain") != Grain.DAY)])))


def period(lines: pd.DataFrame) -> str:
    """Each unbroken stretch of a day; where those are too many, the first and the last line."""
    if (lines["grain"] == Grain.DAY).all():
        return f"{describe_days(lines['day'].unique())}, settled by the whole Operating Day"
    lines = by_line(lines)
    start, end, day = lines["start"].to_numpy(), line_ends(lines), lines["day"].to_numpy()
    firsts = np.flatnonzero(np.append(True, (start[1:] > end[:-1]) | (day[1:] != day[:-1])))
    spans = list(zip(start[firsts].tolist(), np.maximum.reduceat(end, firsts).tolist(), strict=True))
    if len(spans) > _MOST_SPANS:
        first, last = (_span(*each) for each in ((start[0], end[0]), (start[-1], end[-1])))
        text = f"{counted(len(lines), 'line')} from {first} to {last}, as listed in the attached workbook"
    else:
        text = "; ".join(_span(*span) for span in spans)
    return f"{text} (hour ending, Central Prevailing Time)"


def _span(start: int, end: int) -> str:
    text = describe_span(int(start), int(end)).removeprefix("on ").replace(" in hour", " hour").replace(" from ", " ")
    return text if "hour" in text else f"{text} all hours"


def finding_sentence(lines: pd.DataFrame) -> str:
    """A finding's sentence for those of its lines that are in one dispute, in words meant for ERCOT."""
    first, cents = lines.iloc[0], int((lines["cents"] + lines["unclaimable"]).sum())
    start, end = int(first["start"]), int(line_ends(lines).max())
    if not (first["cause"] or first["guess"]):
        outcome = f"{format_dollars(abs(cents))} {'short' if cents > 0 else 'in our favor'}"
        return f"ERCOT's amount {describe_span(start, end)} differs from ours, for a reason we cannot see. {outcome}."
    cause = (LineStatus.VARIANCE, first["cause"], first["cause_keys"], first["guess"], "")
    span, moved = where_inputs_differ(lambda name: lines[name].to_numpy(), start, end)
    own, ercot = lines[["own", "ercot"]].to_numpy().T
    text = sentence(Facts(*cause, (first["charge"],), *span, cents, own, ercot, moved))
    return in_ercot_names(text.replace("Hint: ", "Judging by the amounts alone, "))


def reference(section: str) -> str:
    if section[:1].isdigit():
        return f"Nodal Protocols Section {section}"
    return section.replace("Zonal ", "Zonal Protocols Section ", 1)


def reasons(dispute: Dispute, evidence: Evidence) -> str:
    lines, rules = by_line(evidence.lines), evidence.rules
    stated, expected = int(lines["stated"].sum()), int(lines["expected"].sum())
    sections = " and ".join(map(reference, rules["section"][rules["depth"] == 0].unique()))
    statements = f"{dispute.statements} {plural(len(dispute.runs), 'statement')}"
    totals = (
        f"ERCOT stated {format_dollars(stated)} for {dispute.charge} on {counted(len(lines), 'line')} of its "
        f"{statements}. By {sections} we calculate {format_dollars(expected)}, "
        f"a difference of {format_dollars(abs(stated - expected))}."
    )
    if lines["unclaimable"].any():
        section = reference(f"9.14.2({6 if dispute.market == 'DAM' else 3})")
        totals += (
            f" Under {section}, {RULE}. So this dispute claims {format_dollars(abs(dispute.variance))}, "
            f"and leaves out {format_dollars(abs(dispute.unclaimable))}."
        )
    elif stated - expected != dispute.variance:
        totals += f" This dispute concerns the {format_dollars(abs(dispute.variance))} that is explained above."
    findings = evidence.findings.sort_values("cents", key=abs, ascending=False, kind="stable")
    causes = findings["sentence"].tolist()[:_MOST_FINDINGS]
    if others := len(findings) - len(causes):
        causes.append(f"The attached workbook lists {counted(others, 'more difference')}.")
    request = "We ask ERCOT to review these lines and to resettle them."
    return "\n\n".join(["\n".join(causes), totals, *filter(None, findings["note"].unique()), request])
