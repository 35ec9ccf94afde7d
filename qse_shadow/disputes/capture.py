"""Makes a dispute of some lines, copying all that they rest on."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import pandas as pd

from qse_shadow import __version__
from qse_shadow.disputes import claims, wording, worked
from qse_shadow.disputes.evidence import Evidence
from qse_shadow.disputes.line_inputs import inputs_behind
from qse_shadow.disputes.model import Dispute, DisputedRun
from qse_shadow.disputes.own_codes import is_own, plain_title
from qse_shadow.engine import Grade, Term
from qse_shadow.market import clock
from qse_shadow.market.clock import Grain
from qse_shadow.market.runs import StatementKind
from qse_shadow.reconcile.codes import charges_behind
from qse_shadow.reconcile.reconciler import Reconciler, Reconciliation
from qse_shadow.records import Progress, Scope, ShadowError
from qse_shadow.rules import rulebook
from qse_shadow.rules.adjustments import ADJUSTMENT_OF
from qse_shadow.rules.reference import checks_of
from qse_shadow.rules.version import digest_of, rule_digest
from qse_shadow.settlement.trace import Step
from qse_shadow.words import describe_days, parse_keys

Trace = Callable[[str, int, Grain, Scope], Iterable[Step]]  # charge, start, grain and scope of one line

_LINE_COLUMNS = [
    "day", "start", "grain", "statement", "version", "expected", "stated", "cents", "cause", "cause_keys", "guess",
    "own", "ercot", "note", "file", "line", "unclaimable", "previous",
]  # fmt: skip
_TERM_COLUMNS = ["depth", "code", "title", "unit", "formula", "section", "days", "evidence", "remark"]


def capture(
    lines: pd.DataFrame, notes: Sequence[str], reconciler: Reconciler, trace: Trace, progress: Progress
) -> tuple[Dispute, Evidence]:
    """For lines of one QSE, charge and month. `notes` are those of the findings that the lines came from."""
    qse, charge, days = lines["qse"].iloc[0], lines["charge"].iloc[0], lines["day"].unique().tolist()
    jobs = _jobs(lines, reconciler)
    parts, by_hand = [], [rulebook()[code] for each, code in ADJUSTMENT_OF.items() if each == charge]
    for done, day in enumerate(days):
        progress(done, len(days), f"Copying the evidence for {charge}")
        parts.append(
            inputs_behind(lines[lines["day"] == day], qse, _terms(charge, day) + by_hand, jobs[day].sides(qse))
        )
    inputs = pd.concat([part for part in parts if len(part)] or parts).drop_duplicates(ignore_index=True)
    terms = _term_table(charge, days)
    findings = [
        (wording.finding_sentence(own), notes[own["finding"].iloc[0]], own["cents"].sum())
        for _, own in lines.groupby("finding")
    ]
    lines = _with_files(lines, reconciler)
    steps = _example(lines, jobs, trace)
    evidence = Evidence(
        pd.DataFrame(findings, columns=["sentence", "note", "cents"]),
        lines[_LINE_COLUMNS],
        *(inputs, steps, terms, pd.DataFrame(_caveats(lines, inputs, terms, steps), columns=["kind", "text"])),
    )
    return _draft(lines, evidence), evidence


def _draft(lines: pd.DataFrame, evidence: Evidence) -> Dispute:
    first, cents = lines.iloc[0], int(lines["cents"].sum())
    runs = tuple(
        DisputedRun(clock.to_date(day), StatementKind(kind), version)
        for day, kind, version in lines[["day", "statement", "version"]].drop_duplicates().itertuples(False)
    )
    dispute = Dispute(
        *(0, None, first["qse"], first["charge"], plain_title(evidence.terms["title"].iloc[0]), first["market"]),
        *(runs[0].day, runs[-1].day, describe_days(lines["day"].unique()), wording.period(evidence.lines)),
        *(cents, f"{__version__}+{_digest(first['charge'], lines['day'].unique().tolist())}", runs),
        cents=cents,
        unclaimable=int(lines["unclaimable"].sum()),
    )
    kind = f"Settlement dispute, {dispute.statements} statement"
    return replace(dispute, dispute_type=kind, reasons=wording.reasons(dispute, evidence))


def _jobs(lines: pd.DataFrame, reconciler: Reconciler) -> dict[int, Reconciliation]:
    """For each day the reconciliation that gives these very lines, so that lines and inputs are of one moment."""
    jobs: dict[int, Reconciliation] = {}
    scope = Scope(lines["qse"].iloc[0], clock.to_date(lines["day"].min()), clock.to_date(lines["day"].max()))
    for kind in (None, *map(StatementKind, lines["statement"].unique())):
        job = reconciler.job(replace(scope, statement=kind))
        now = reconciler.settler.words.frame(job.run().lines)
        facts = ["charge", "start", "statement", "version", "expected", "stated"]
        current = pd.MultiIndex.from_frame(lines[facts]).isin(pd.MultiIndex.from_frame(now.loc[now["known"], facts]))
        jobs = dict.fromkeys(set(lines["day"]) - set(lines["day"][~current]), job) | jobs
        if len(jobs) == lines["day"].nunique():
            return jobs
    raise ShadowError("The data has changed since these findings were worked out. Look at the findings again.")


def _terms(charge: str, day: int) -> list[Term]:
    """The charge first, and what it rests on before what those rest on."""
    charges = charges_behind(rulebook(), charge, day)
    return list(dict.fromkeys([*charges, *(term for each in charges for term in reversed(each.beneath(day)))]))


def _term_table(charge: str, days: Iterable[int]) -> pd.DataFrame:
    """Depth is 0 for the charge and 1 for the rest. A term has two rows where its rule changes within the days."""
    rows = []
    for day in days:
        charges = charges_behind(rulebook(), charge, day)
        for term in _terms(charge, day):
            rule = term.rule_on(day)
            facts = (rule.formula, rule.section, rule.days, rule.evidence) if rule else ("",) * 4
            remark = "\n".join(filter(None, [rule.remark if rule else "", *checks_of(term, rule)]))
            rows.append((int(term not in charges), term.code, term.title, term.unit, *map(str, facts), remark))
    table = pd.DataFrame(rows, columns=_TERM_COLUMNS).drop_duplicates()
    return table.sort_values("depth", kind="stable", ignore_index=True)


def _digest(charge: str, days: Iterable[int]) -> str:
    return rule_digest((term, day) for day in days for term in charges_behind(rulebook(), charge, day))


def rule_has_changed(dispute: Dispute) -> bool:
    days = {clock.day_number(run.day) for run in dispute.runs}
    terms = _term_table(dispute.charge, days)
    as_in_format_1 = digest_of(terms["code"] + "=" + terms["formula"])  # which covered only the written formulas
    return terms.empty or not dispute.rule_version.endswith((_digest(dispute.charge, days), as_in_format_1))


def _with_files(lines: pd.DataFrame, reconciler: Reconciler) -> pd.DataFrame:
    documents = lines["document"][lines["on_statement"]].unique().tolist()
    names = {document: reconciler.settler.workspace.document_name(document) for document in documents}
    return lines.assign(file=lines["document"].map(names).where(lines["on_statement"], "").astype("str"))


def _example(lines: pd.DataFrame, jobs: dict[int, Reconciliation], trace: Trace) -> pd.DataFrame:
    """The line with the largest claim."""
    _, parts = max(lines.groupby(["start", "grain"]), key=lambda line: abs(line[1]["cents"].sum()))
    line, keys = parts.iloc[0], [parse_keys(text) | {"qse": ""} for text in parts["cause_keys"]]
    start, grain = int(line["start"]), Grain(line["grain"])
    names = {name for each in keys for name in ([each["resource"]] if "resource" in each else each.values())}
    steps = trace(line["charge"], start, grain, jobs[line["day"]].scope)
    return worked.worked_example(clock.describe(start, grain), steps, names)


def _caveats(
    lines: pd.DataFrame, inputs: pd.DataFrame, terms: pd.DataFrame, steps: pd.DataFrame
) -> Iterator[tuple[str, str]]:
    def among(which: "pd.Series[bool]") -> str:
        count, total = lines["start"][which].nunique(), lines["start"].nunique()
        return f"{count:,} of the {total:,} lines" if count < total else "every line" if total > 1 else "this line"

    def notes(which: "pd.Series[bool]") -> str:
        return " ".join(lines["note"][which].unique()[:3])

    used = terms["code"].isin(steps["label"].str.split().str[0]) & ~terms["code"].map(is_own)
    doubtful = terms["code"][used & (terms["evidence"] == Grade.PROVISIONAL.value)].unique()
    if lines["provisional"].any():
        named = f" ({', '.join(doubtful)})" if len(doubtful) else ""
        text = f"rests on a provisional rule{named}, which has not been checked against the Protocols' text."
        yield "provisional", f"Our amount for {among(lines['provisional'])} {text}"
    if lines["estimate"].any():
        yield (
            "estimate",
            f"Our amount for {among(lines['estimate'])} is an estimate. {notes(lines['estimate'])}".strip(),
        )
    if (unknown := lines["change_unknown"]).any():
        yield "change", f"For {among(unknown)} {claims.RULE}, and we have not compared the two statements."
    if (guessed := lines["guess"] != "").any():
        text = "is a hint: it is inferred from the amounts, and not confirmed by ERCOT's own inputs."
        yield "hint", f"The cause given for {among(guessed)} {text}"
    for (side, code, source), values in inputs[inputs["overridden"].astype(bool)].groupby(["side", "code", "file"]):
        whose = "our" if side == "own" else "ERCOT's"
        yield "override", f"We set {wording.counted(len(values), 'value')} of {whose} {code} by hand. {source}"
