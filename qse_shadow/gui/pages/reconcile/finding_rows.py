"""Findings as the rows of a table."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from qse_shadow.api import Decision, Finding, LineStatus
from qse_shadow.gui.pages.amounts import VARIANCE_TIP, qse_column
from qse_shadow.gui.tables import STATUS_BADGES, Badge, Column
from qse_shadow.records import Resource
from qse_shadow.reports.names import charge_name, with_code

_DECISIONS = {
    Decision.ACCEPTED.value: Badge("Accepted", "good"),
    Decision.OWN_ERROR.value: Badge("Our data error"),
    Decision.DISPUTED.value: Badge("Disputed", "info"),
}
_WHOLE_TIP = "For the whole of the finding's lines. Findings can share lines, so this column has no total."
_OTHERS_TIP = "The part of the difference on these lines that belongs to other findings"
_HINT_TIP = "A hint is a guess from the amounts, made without ERCOT's inputs"
_FIX_TIP = "File by this day for the correction to be on the RTM Final. Later ones wait for the True-Up."
_UNCLAIMABLE_TIP = "The part that was already on the statement before, which a dispute cannot recover"
_DAYS = (Column("first_day", "Day", "day"), Column("last_day", "To", "day", optional=True))
_AFTER_QSE = (
    Column("statements", "Statement"),
    Column("charge_name", "Charge", stretch=True, tip_key="charges"),
    Column("resource", "Resource", optional=True, tip="The resource or point that the cause names"),
    Column("expected", "Ours ($)", "dollars", blank="Not known", tip=_WHOLE_TIP, signed=True),
    Column("stated", "ERCOT's ($)", "dollars", tip=_WHOLE_TIP, signed=True),
    Column("other_causes", "Other causes ($)", "dollars", optional=True, tip=_OTHERS_TIP, signed=True),
    Column("variance", "Variance ($)", "dollars", blank="–", tip=VARIANCE_TIP, signed=True, total=True),
    Column("hint", "Hint", badges={"Hint": Badge("Hint", "info")}, optional=True, tip=_HINT_TIP),
    Column("fix_by", "Fix on Final by", "day", optional=True, tip=_FIX_TIP),
    Column("deadline", "Dispute by", "day", blank="–"),
    Column("decision", "Decision", badges=_DECISIONS),
    Column("earlier_decision", "Was", optional=True, tip_key="lapse", tip="What was decided before it opened again"),
    Column(
        "unclaimable_amount",
        "Unclaimable ($)",
        "dollars",
        optional=True,
        tip_key="limit",
        tip=_UNCLAIMABLE_TIP,
        signed=True,
    ),
    # The filter also looks in these.
    Column("unchecked_amount", "Not checked ($)", "dollars", hidden=True, signed=True, total=True),
    Column("status", "Status", badges=STATUS_BADGES, hidden=True),
    Column("finding", "Finding", hidden=True, exported=True),
    Column("charges", "All charges", hidden=True),
    Column("places", "Resources and points", hidden=True),
    Column("cause", "Cause", hidden=True),
    Column("cause_keys", "Cause's keys", hidden=True),
    Column("note", "Note", hidden=True, exported=True),
)
_FOREMOST = ("first_day", "qse", "charge_name", "variance", "hint", "deadline", "decision")


def finding_columns(rows: pd.DataFrame, narrow: bool) -> list[Column]:
    """Where there is no room for all, the dollars and the deadline stay in sight."""
    columns = [*_DAYS, qse_column(rows), *_AFTER_QSE]
    return sorted(columns, key=lambda column: narrow and column.key not in _FOREMOST)


def finding_rows(table: pd.DataFrame, findings: Sequence[Finding], resources: Iterable[Resource]) -> pd.DataFrame:
    """From `Findings.table`. An amount that could not be checked is kept apart, and never adds up with variances."""
    differs, held = table["status"] == LineStatus.VARIANCE.value, np.empty(len(findings), dtype=object)
    held[:] = findings
    at: dict[str, set[str]] = defaultdict(set)
    for each in resources:
        for name in (each.name, each.site, each.point):
            at[name] |= {each.name, each.point} if name else set()
    return table.drop(columns="amount").assign(
        last_day=table["last_day"].mask(table["last_day"] == table["first_day"]),
        statements=[", ".join(kind.label for kind in finding.statements) for finding in findings],
        charge_name=list(map(_charge_name, findings)),
        charges=["; ".join(map(with_code, finding.charges)) for finding in findings],
        variance=table["amount"].where(differs),
        unchecked_amount=table["amount"].mask(differs),
        hint=np.where(table["hint"], "Hint", ""),
        places=[" ".join(sorted(at.get(finding.resource, ()))).strip() for finding in findings],
        _id=[finding.id for finding in findings],
        _finding=held,
    )


def _charge_name(finding: Finding) -> str:
    others = len(finding.charges) - 1
    return charge_name(finding.largest_charge) + f" and {others} more" * bool(others)
