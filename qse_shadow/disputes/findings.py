"""Findings: lines that share a cause and adjoin in time, across charges."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property, partial
from hashlib import sha256

import numpy as np
import pandas as pd

from qse_shadow.disputes import claims, decisions, lapses
from qse_shadow.disputes.calendar import Calendar
from qse_shadow.disputes.decisions import LINE, Decision
from qse_shadow.disputes.model import Dispute
from qse_shadow.disputes.sentences import Facts, sentence
from qse_shadow.disputes.wording import line_ends, where_inputs_differ
from qse_shadow.market import clock
from qse_shadow.market.clock import Bools, Ints
from qse_shadow.market.runs import StatementKind
from qse_shadow.reconcile.codes import sums_over_day
from qse_shadow.reconcile.layout import FORMULA, Hint, LineStatus
from qse_shadow.reconcile.review import Review
from qse_shadow.records import Scope
from qse_shadow.words import parse_keys
from qse_shadow.workspace import Workspace

LastDay = Callable[[date, StatementKind, int], date | None]

_CRUMB = 2  # cents of rounding, which go with a line's main cause and make no finding of their own
_SHIFTS = [hint.value for hint in (Hint.HOUR_LATE, Hint.HOUR_EARLY, Hint.INTERVAL_LATE, Hint.INTERVAL_EARLY)]


@dataclass(frozen=True, eq=False)
class Finding:
    qse: str
    status: str  # of its lines: variance, missing_input or not_shadowed
    cause: str
    cause_keys: str
    is_hint: bool
    cents: int  # positive is money that the QSE is short; for lines that cannot be checked, their stated amount
    start: int
    end: int
    deadline: date | None  # the next last day to dispute one of its lines; if all are past, the latest
    fix_by: date | None  # likewise the last day to file for a fix on the Final, which only lines of an Initial have
    estimate: bool
    provisional: bool
    decision: Decision
    note: str
    _all: "_Entries" = field(repr=False)
    _rows: slice = field(repr=False)

    @cached_property
    def lines(self) -> pd.DataFrame:
        """In the layout of COMPARED, with this finding's `cents` of each line and its input's `own` and `ercot`."""
        return self._all.frame.iloc[self._rows].reset_index(drop=True)

    @property
    def first_day(self) -> date:
        return clock.to_date(self._column("day")[0])

    @property
    def last_day(self) -> date:
        return clock.to_date(self._column("day")[-1])

    @cached_property
    def charges(self) -> tuple[str, ...]:
        return tuple(sorted(set(self._column("charge"))))

    @property
    def largest_charge(self) -> str:
        """That of the line with the most of its cents."""
        return str(self._column("charge")[np.abs(self._column("cents")).argmax()])

    @cached_property
    def statements(self) -> tuple[StatementKind, ...]:
        """In the order of their issue."""
        kinds = set(self._column("statement"))
        return tuple(kind for kind in StatementKind if kind.value in kinds)

    @property
    def resource(self) -> str:
        """The resource that its cause names, or else the place. Empty where it names neither."""
        keys = parse_keys(self.cause_keys)
        path = " to ".join(keys[key] for key in ("point", "sink") if key in keys)
        return keys.get("resource") or path or keys.get("site") or keys.get("bus", "")

    @property
    def expected(self) -> int | None:
        """Our cents for the whole of its lines. None where they cannot be checked."""
        return self._whole("expected") if self.status == LineStatus.VARIANCE else None

    @property
    def stated(self) -> int:
        """ERCOT's cents for the whole of its lines."""
        return self._whole("stated")

    @property
    def other_causes(self) -> int:
        """The cents of its lines' variance that belong to other findings."""
        return self._whole("variance") - self.cents if self.status == LineStatus.VARIANCE else 0

    @property
    def id(self) -> str:
        """The same for as long as the finding starts with the same line."""
        return "|".join(
            [self.qse, self.status, self.cause, self.cause_keys, self._column("charge")[0], str(self.start)]
        )

    @property
    def code(self) -> str:
        """Short enough to type. It names the same lines whatever the ranking, and changes when they do."""
        return "F-" + sha256(f"{self.id}|{self.end}|{self.cents}".encode()).hexdigest()[:8]

    @cached_property
    def sentence(self) -> str:
        own, ercot, guess, missing = (self._column(name) for name in ("own", "ercot", "guess", "missing"))
        cause = (self.status, self.cause, self.cause_keys, guess[0], missing[0])
        span, moved = where_inputs_differ(self._column, self.start, self.end)
        note = self._column("note")[0] if self.estimate and not self._column("expected").any() else ""
        return sentence(Facts(*cause, self.charges, *span, self.cents, own, ercot, moved, note))

    @cached_property
    def earlier(self) -> lapses.LapsedDecision | None:
        """What was decided about its lines, if it is open all the same."""
        if self.decision is not Decision.OPEN:
            return None
        return lapses.earlier(*map(self._column, ("decided", "decided_with", "decided_total", "lapse")))

    @property
    def unclaimable(self) -> int:
        """The cents that no dispute can recover, since they were already on the statement before."""
        return self.cents - int(self._column("claimable").sum())

    @property
    def can_be_claimed(self) -> bool:
        """Whether any of it can, deadlines aside."""
        return self.status == LineStatus.VARIANCE and bool(self._column("claimable").any())

    @property
    def limit(self) -> str:
        """Why less than its amount can be claimed, or may be. Empty where all of it can."""
        cut = (self._column("claimable") != self._column("cents")).any()
        said = [claims.describe_limit(self.cents - self.unclaimable, self.unclaimable)] if cut else []
        return " ".join(said + [claims.UNKNOWN_CHANGE] * bool(self._column("change_unknown").any()))

    @property
    def warning(self) -> str:
        """What to show under its sentence."""
        return " ".join(filter(None, [self.earlier and self.earlier.sentence, self.limit]))

    def _column(self, name: str) -> np.ndarray:
        return self._all.column(name)[self._rows]

    def _whole(self, name: str) -> int:
        return int(self._column(name)[self._all.once[self._rows]].sum())


class _Entries:
    """The lines of all findings, in their order."""

    def __init__(self, frame: pd.DataFrame, firsts: Ints) -> None:
        self.frame, self._firsts = frame, firsts
        self._columns: dict[str, np.ndarray] = {}

    @cached_property
    def once(self) -> Bools:
        """Picks each line of a finding once, though it may have several shares there."""
        finding = np.searchsorted(self._firsts, np.arange(len(self.frame)), side="right")
        return ~self.frame[LINE].assign(finding=finding).duplicated().to_numpy()

    def column(self, name: str) -> np.ndarray:
        if name not in self._columns:
            self._columns[name] = self.frame[name].to_numpy()
        return self._columns[name]


def find(
    review: Review,
    scope: Scope,
    workspace: Workspace,
    calendar: Calendar,
    disputes: Callable[[], Sequence[Dispute]],
    today: date,
) -> list[Finding]:
    """Open ones that can still be disputed come first, then by dollars, then by deadline."""
    if review.lines.empty:
        return []
    frame, firsts = _grouped(_shares(review))
    frame = _with_limits(frame, workspace, calendar)
    frame = frame.join(lapses.standing_decisions(workspace, frame, partial(_in_view, review, scope), disputes, today))
    entries, ends = _Entries(frame, firsts), np.append(firsts[1:], len(frame))
    in_force, notes = entries.column("decision"), decisions.notes(workspace, frame)
    heads = frame.iloc[firsts]
    columns = (
        *(heads[name].tolist() for name in ("qse", "status", "cause", "cause_keys")),
        (heads["guess"] != "").tolist(),
        np.add.reduceat(frame["cents"].to_numpy(), firsts).tolist(),
        heads["start"].tolist(),
        np.maximum.reduceat(line_ends(frame), firsts).tolist(),
        _deadlines(frame, firsts, calendar.dispute_by, today),
        _deadlines(frame, firsts, partial(_fix_by, calendar), today),
        *(np.logical_or.reduceat(frame[name].to_numpy(), firsts).tolist() for name in ("estimate", "provisional")),
    )
    findings = []
    for first, end, *facts in zip(firsts.tolist(), ends.tolist(), *columns, strict=True):
        agreed = set(in_force[first:end])
        decision = Decision(agreed.pop()) if len(agreed) == 1 else Decision.OPEN
        findings.append(Finding(*facts, decision, max(notes[first:end]), entries, slice(first, end)))  # type: ignore[call-arg]
    return sorted(findings, key=lambda finding: _rank(finding, today))


def _with_limits(lines: pd.DataFrame, workspace: Workspace, calendar: Calendar) -> pd.DataFrame:
    limits = claims.limits(lines, workspace, calendar)
    checked = lines["status"] == LineStatus.VARIANCE.value
    return lines.assign(
        claimable=limits["claimable"].where(checked, lines["cents"]),
        previous=limits["previous"],
        change_unknown=checked & limits["limited"] & limits["previous"].isna(),
    )


def _in_view(review: Review, scope: Scope, lines: pd.DataFrame) -> "pd.Series[bool]":
    compared = review.totals[review.totals["status"] != LineStatus.NO_STATEMENT.value]
    days = pd.Series(clock.labels(lines["start"].to_numpy(np.int64)).day, lines.index)
    within = days.isin(compared["day"])
    return within & lines["charge"].isin(compared["charge"].unique()) if scope.statement else within


def _rank(finding: Finding, today: date) -> tuple[object, ...]:
    deadline = finding.deadline or date.max
    unchecked = finding.status != LineStatus.VARIANCE
    return (
        finding.decision is not Decision.OPEN,
        unchecked,
        deadline < today or not (unchecked or finding.can_be_claimed),
        -abs(finding.cents),
        deadline,
        finding.start,
    )


def _shares(review: Review) -> pd.DataFrame:
    """One row for each line and cause."""
    parts = review.parts.rename(columns={"hint": "guess"}).drop(columns=["day", "grain"])
    parts = parts.astype(dict.fromkeys(("qse", "charge", "cause", "cause_keys", "guess"), "str"))
    crumb = parts.duplicated(LINE) & (parts["cents"].abs() <= _CRUMB)
    crumbs = (parts["cents"] * crumb).groupby([parts[name] for name in LINE]).transform("sum")
    parts = parts.assign(cents=parts["cents"] + crumbs * ~parts.duplicated(LINE))[~crumb].astype({"cents": "Int64"})
    lines = review.lines.drop(columns=["cause", "cause_keys"]).astype({"qse": "str", "charge": "str"})
    shares = lines.merge(parts, on=LINE, how="left").fillna(dict.fromkeys(("cause", "cause_keys", "guess"), ""))
    shares = shares.fillna({"since": 0, "until": 0}).astype({"since": "int64", "until": "int64"})
    whole = shares["variance"].where(shares["status"] == LineStatus.VARIANCE.value, shares["stated"])
    return shares.assign(cents=shares["cents"].fillna(whole).astype("int64"))


def _grouped(shares: pd.DataFrame) -> tuple[pd.DataFrame, Ints]:
    """The shares in the order of their findings, and where each finding starts."""
    unchecked = shares["status"] != LineStatus.VARIANCE.value
    # An input joins charges. Without one, only a charge's own lines belong together.
    by_input = ~shares["cause"].isin(["", FORMULA]) | (shares["status"] == LineStatus.MISSING_INPUT.value)
    keys = shares[["qse", "status", "cause", "cause_keys", "guess", "missing"]].assign(
        charge=shares["charge"].mask(by_input, "")
    )
    kind = keys.groupby(list(keys), observed=True).ngroup().to_numpy()
    # These come and go within a day, and are one matter all the same.
    day = shares["day"].to_numpy()
    whole_days = (unchecked | shares["guess"].isin(_SHIFTS)).to_numpy() | sums_over_day(shares["charge"], day)
    start = kind << 33 | np.where(whole_days, clock.day_start(day), shares["start"].to_numpy())
    end = kind << 33 | np.where(whole_days, clock.day_start(day + 1), line_ends(shares))
    order = np.lexsort((shares["charge"].factorize(sort=True)[0], shares["start"].to_numpy(), kind))
    apart = start[order][1:] > np.maximum.accumulate(end[order])[:-1]
    return shares.iloc[order].reset_index(drop=True), np.flatnonzero(np.append(True, apart))


def _fix_by(calendar: Calendar, day: date, kind: StatementKind, version: int) -> date | None:
    if kind is not StatementKind.RTM_INITIAL:
        return None
    early = calendar.schedule(day).fix_on_final_by
    return early if early < (calendar.dispute_by(day, kind, version) or date.max) else None


def _deadlines(frame: pd.DataFrame, firsts: Ints, last_day: LastDay, today: date) -> list[date | None]:
    """For each finding the next of its lines' last days; if all are past, the latest."""
    runs = frame[["day", "statement", "version"]]
    dates = (
        last_day(clock.to_date(day), StatementKind(kind), n)
        for day, kind, n in runs.drop_duplicates().itertuples(False)
    )
    ordinal = np.array([day.toordinal() if day else 0 for day in dates])
    ordinal = ordinal[runs.groupby(list(runs), sort=False, observed=True).ngroup().to_numpy()]
    never = date.max.toordinal()
    coming = np.minimum.reduceat(np.where(ordinal >= today.toordinal(), ordinal, never), firsts)
    chosen = np.where(coming < never, coming, np.maximum.reduceat(ordinal, firsts))
    return [date.fromordinal(day) if day else None for day in chosen.tolist()]
