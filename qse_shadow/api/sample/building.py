"""Builds the sample workspace by importing its files in the order in which they would have arrived."""

from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd

from qse_shadow.api import Refusal, Scope, Shadow
from qse_shadow.api.sample import errors, files, invoices
from qse_shadow.api.sample.cases import close_cases, open_cases
from qse_shadow.api.sample.commitments import commitments
from qse_shadow.api.sample.sheet import WideTable
from qse_shadow.api.sample.story import DAM, FINAL, INITIAL, TRUE_UP, Timeline, issue_date
from qse_shadow.api.sample.totals import market_totals
from qse_shadow.api.sample.world import World
from qse_shadow.market import clock
from qse_shadow.market.clock import Ints, to_date
from qse_shadow.market.runs import Run
from qse_shadow.records import SILENT, Progress
from qse_shadow.reports.tie_out import Standing

WORKSPACE_NAME = "Sample (synthetic).qse"


def build_sample(folder: Path, progress: Progress = SILENT, today: date | None = None) -> Path:
    """Writes the files and the workspace into an empty folder, and returns the workspace."""
    timeline = Timeline(today or clock.today())
    world = World(timeline)
    public, private = world.prices(), world.positions() | world.readings() | commitments(world)
    market = public | market_totals(world)
    with Shadow.open(folder / WORKSPACE_NAME, create=True) as shadow:
        progress(0, 5, "Writing the sample's records")
        _load(shadow, files.save_own(public | private | world.plans(), folder / "Our records", timeline))
        progress(1, 5, "Writing the sample's statements")
        first = _issue(shadow, folder, timeline, market, private, DAM, INITIAL)
        is_new = first["issued"] == timeline.morning
        _load(shadow, files.save_statements(first[~is_new], folder / "Statements", f"to {timeline.morning_before}"))
        progress(2, 5, "Opening the sample's disputes")
        cases = open_cases(shadow, timeline)
        progress(3, 5, "Writing the sample's Final statements")
        finals = _issue(shadow, folder, timeline, {}, private, FINAL)
        _load(shadow, files.save_statements(finals, folder / "Statements", f"to {timeline.morning_before}"))
        close_cases(shadow, timeline, cases)
        earlier = invoices.billed(pd.concat([first[~is_new], finals]), timeline)
        for qse, billed in earlier.groupby("qse"):
            _load(shadow, [invoices.save_zipped(billed, folder / "Invoices", f"{qse} invoices")], str(qse))
        progress(4, 5, "Writing the morning's statements")
        true_up = _issue(shadow, folder, timeline, {}, private, TRUE_UP)
        billed = invoices.billed(pd.concat([first, finals, true_up]), timeline)
        _load(
            shadow,
            files.save_statements(pd.concat([first[is_new], true_up]), folder / "Statements", f"of {timeline.morning}")
            + invoices.save(billed[billed["issued"] == timeline.morning], folder / "Invoices"),
        )
        _sign_off(shadow, timeline)
        shadow.bridge(timeline.opening_scope)  # kept in the workspace, so that the Overview opens at once
    return folder / WORKSPACE_NAME


def _sign_off(shadow: Shadow, timeline: Timeline) -> None:
    """Those that matched before this morning."""
    rows = shadow.statements.rows(today=timeline.today)
    standing = Standing(rows)
    shadow.statements.sign_off(rows[standing.matches & ~standing.misbilled & (rows["due"].dt.date < timeline.morning)])


def _load(shadow: Shadow, paths: list[Path], qse: str | None = None) -> None:
    if problems := shadow.data.import_files(paths, qse).problems:
        raise Refusal(problems)


def _issue(
    shadow: Shadow,
    folder: Path,
    timeline: Timeline,
    market: dict[str, WideTable],
    private: dict[str, WideTable],
    *runs: Run,
) -> pd.DataFrame:
    """Loads ERCOT's extracts of those runs, and returns the lines of the statements that follow from them."""
    paths = []
    for run in runs:
        days = timeline.days_with(run)
        extracts = {
            name: sheet.on(np.setdiff1d(days, timeline.without_extracts) if name in private else days)
            for name, sheet in errors.as_ercot_saw(market | private, timeline, run).items()
            if sheet.market == run.kind.market
        }
        paths += files.save_extracts(extracts, folder / "ERCOT extracts", run)
    _load(shadow, paths)

    days = timeline.days_with(runs[0])
    theirs = _amounts(shadow, np.setdiff1d(days, timeline.without_extracts), "ercot")
    lines = pd.concat([theirs, _amounts(shadow, np.intersect1d(days, timeline.without_extracts), "own")])
    statements = []
    for run in runs:
        issued = {day: issue_date(day, run) for day in timeline.days_with(run)}
        stated = lines[(lines["market"] == run.kind.market) & np.isin(_day(lines), list(issued))]
        dates = [issued[day] for day in _day(stated).tolist()]
        statements.append(stated.assign(statement=run.kind.value, version=run.version, issued=dates))
    return errors.with_statement_errors(pd.concat(statements, ignore_index=True), timeline)


def _amounts(shadow: Shadow, days: Ints, inputs: str) -> pd.DataFrame | None:
    if not len(days):
        return None
    lines = shadow.settle(Scope(None, to_date(days[0]), to_date(days[-1])), inputs, detail=True)
    # A statement leaves out what comes to nothing.
    return lines[np.isin(_day(lines), days) & (lines["amount"] != 0)].astype({"qse": "str", "charge": "str"})


def _day(lines: pd.DataFrame) -> Ints:
    return lines["operating_day"].to_numpy("datetime64[D]").astype(np.int64)
