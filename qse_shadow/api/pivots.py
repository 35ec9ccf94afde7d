"""For the window: pivots from the cheapest amounts that will do, and the layouts that a workspace keeps."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from qse_shadow.api.shadow import Shadow
from qse_shadow.market.clock import Grain
from qse_shadow.records import SILENT, Progress, Scope, ShadowError
from qse_shadow.reports.pivot import CannotPivot, Pivot
from qse_shadow.reports.pivot_facts import expected_facts, stated_facts, unchecked_facts, with_statements
from qse_shadow.reports.pivot_layout import BUILT_IN, Dimension, Layout, Members, Value
from qse_shadow.reports.pivot_members import days_of
from qse_shadow.reports.pivot_tables import cell_lines
from qse_shadow.reports.sums import in_cents, in_dollars
from qse_shadow.reports.waiting import Waiting, is_waiting

LONGEST_NAME = 40
_TOPIC = "pivot layouts"


def pivot(shadow: Shadow, layout: Layout, scope: Scope, progress: Progress = SILENT) -> Pivot:
    return Pivot(layout, _facts(shadow, layout, scope, layout.grain > Grain.DAY, progress))


def lines(shadow: Shadow, layout: Layout, cell: Members, scope: Scope, progress: Progress = SILENT) -> pd.DataFrame:
    """Those that add up to the cell, in dollars."""
    layout = layout.narrowed(cell)
    return in_dollars(cell_lines(layout, _facts(shadow, layout, scope, True, progress)))


def waiting(shadow: Shadow, layout: Layout, scope: Scope, progress: Progress = SILENT) -> Waiting:
    """The charges that the pivot leaves out because they wait."""
    scope = days_of(layout.only, scope)
    if layout.value is not Value.EXPECTED:
        waits = shadow.review(scope, None, progress).waiting
        return Waiting(waits if layout.value is Value.VARIANCE else waits[:0])
    daily = shadow.daily_expected(scope, progress)
    return Waiting(daily[is_waiting(daily)])


def _facts(shadow: Shadow, layout: Layout, scope: Scope, by_line: bool, progress: Progress) -> Iterator[pd.DataFrame]:
    if layout.by_resource and layout.value is not Value.EXPECTED:
        raise CannotPivot(
            "ERCOT states each charge for the QSE as a whole, so there is no stated amount or variance by resource or "
            "point. Show Expected, or take those out of the layout."
        )
    scope = days_of(layout.only, scope)
    facts = (_expected if layout.value is Value.EXPECTED else _stated)(shadow, layout, scope, by_line, progress)
    if Dimension.STATEMENT not in layout.dimensions:
        return facts
    # Where the bar names one kind of statement, expected amounts still cover every day and both markets.
    others = [replace(scope, statement=None, version=None)] if layout.value is Value.EXPECTED else []
    statements = pd.concat(map(shadow.latest_statements, [*others, scope]))
    return (with_statements(some, statements) for some in facts)


def _expected(
    shadow: Shadow, layout: Layout, scope: Scope, by_line: bool, progress: Progress
) -> Iterator[pd.DataFrame]:
    if layout.by_resource:
        yield from map(expected_facts, shadow.shares_in_spans(scope, progress))
    elif by_line:
        yield expected_facts(_with_day(in_cents(shadow.settle(scope, detail=True, progress=progress), "amount")))
    else:
        daily = shadow.daily_expected(scope, progress)
        yield expected_facts(daily.assign(amount_cents=daily["cents"].astype("Int64").where(daily["known"])))


def _stated(shadow: Shadow, layout: Layout, scope: Scope, by_line: bool, progress: Progress) -> Iterator[pd.DataFrame]:
    review = shadow.review(scope, None, progress)
    if by_line:
        table = shadow.reconcile(scope, all_lines=True, detail=True, progress=progress)
        table = _with_day(in_cents(table, "expected", "stated", "variance")).assign(waits=is_waiting(table))
    else:
        table = review.totals.rename(columns={"stated": "stated_cents", "variance": "variance_cents"})
        table = table.assign(estimate=table["estimates"] > 0, waits=table["waiting"] == table["lines"])
    facts = [stated_facts(table, layout.value)]
    if layout.value is Value.VARIANCE and len(review.unchecked):
        facts.append(unchecked_facts(review.unchecked))
    yield pd.concat(facts, ignore_index=True)


def _with_day(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(day=table["operating_day"].to_numpy("datetime64[D]").astype(np.int64))


class SavedLayouts:
    """Names are told apart without regard to case."""

    def __init__(self, shadow: Shadow) -> None:
        self._workspace = shadow.workspace

    @property
    def read_only(self) -> bool:
        return self._workspace.read_only

    def all(self) -> dict[str, Layout]:
        saved = sorted(self._workspace.memory.get(_TOPIC, {}).items(), key=lambda pair: pair[0].casefold())
        return {name: layout for name, text in saved if (layout := Layout.from_json(text))}

    def spelling(self, name: str) -> str | None:
        """The name of the saved layout that this one would replace."""
        return next((each for each in self._workspace.memory.get(_TOPIC, {}) if _same(each, name)), None)

    def save(self, name: str, layout: Layout, instead_of: str = "") -> str:
        """Gives the name as it is kept. With `instead_of`, that one is renamed."""
        name = checked_name(name)
        with self._workspace.transaction("remember", f"{_TOPIC}: {name}"):
            for old in {self.spelling(name) or "", instead_of} - {"", name}:
                self.delete(old)
            self._workspace.remember(_TOPIC, name, layout.to_json())
        return name

    def delete(self, name: str) -> None:
        self._workspace.remember(_TOPIC, name, None)


def checked_name(typed: str) -> str:
    name = " ".join(typed.split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise ShadowError(f"Give the layout a name of 1 to {LONGEST_NAME} characters.")
    if any(_same(name, each) for each in BUILT_IN):
        raise ShadowError(f"{name} is a built-in layout. Choose another name.")
    return name


def _same(one: str, other: str) -> bool:
    return one.casefold().split() == other.casefold().split()
