"""Replayed determinants: as a table, stored in a workspace, and beside those that ERCOT gave."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from qse_shadow.engine import Kind
from qse_shadow.market import clock
from qse_shadow.market.clock import Grain
from qse_shadow.market.services import SERVICES
from qse_shadow.records import Document, InputFile, Rank, Refusal, ShadowError, Side, Values
from qse_shadow.replay.exact import grouped
from qse_shadow.replay.results import Fact
from qse_shadow.rules import rulebook
from qse_shadow.words import time_columns
from qse_shadow.workspace import FileReport, ImportKind, Workspace, store
from qse_shadow.workspace.resolve import JoinedValues, in_force_by_run

REPLAYED = "Replayed: "
_KEYS = ("qse", "resource", "point", "sink", "market")  # the first five of KEYS, and all that a Fact has
_SAME = 0.005  # ERCOT publishes prices to the cent


def _names(fact: Fact) -> tuple[str, ...]:
    return fact.qse, fact.resource, fact.point, fact.sink, fact.market


def _in_order(facts: Sequence[Fact]) -> list[Fact]:
    return sorted(facts, key=lambda fact: (fact.start, fact.code, _names(fact)))


def as_table(facts: Sequence[Fact]) -> pd.DataFrame:
    facts = _in_order(facts)
    starts, grains = (np.array([getattr(fact, name) for fact in facts], dtype=np.int64) for name in ("start", "grain"))
    columns = time_columns(starts, grains)
    del columns["sced_time"]
    columns |= {key: pd.array([getattr(fact, key) for fact in facts], dtype="str") for key in _KEYS}
    columns["determinant"] = pd.array([fact.code for fact in facts], dtype="str")
    return pd.DataFrame({**columns, "value": np.array([float(fact.value) for fact in facts])})


def _spelled(workspace: Workspace, facts: Sequence[Fact], qse: str | None) -> list[Fact]:
    """In the workspace's spelling, and without other QSEs' values."""
    spelled = {names: tuple(map(workspace.spell, _KEYS, names)) for names in set(map(_names, facts))}
    wanted = workspace.spell("qse", qse or "").casefold()
    kept = (fact._replace(**dict(zip(_KEYS, spelled[_names(fact)], strict=True))) for fact in facts)  # type: ignore[arg-type]
    return [fact for fact in kept if not wanted or fact.qse.casefold() in ("", wanted)]


def _held(workspace: Workspace, codes: Collection[str], facts: Sequence[Fact], replays: bool) -> Iterator[list[Fact]]:
    """The values in force on the facts' days, a day of one code at a time. ERCOT's latest run comes last."""
    index = workspace.index()
    index = index[index["code"].isin(list(codes)) & index["day"].isin(clock.day_of([fact.start for fact in facts]))]
    blocks = workspace.blocks(index["id"][index["side"] == Side.OWN] if replays else index["id"])
    blocks = [block for block in blocks if replays or not workspace.document_name(block.document).startswith(REPLAYED)]
    blocks = [block for block in blocks if block.rank is not Rank.NO_RULE]
    for same in sorted(
        in_force_by_run(blocks), key=lambda b: (b[0].side == Side.ERCOT, b[0].run.order if b[0].run else ())
    ):
        grain = rulebook()[same[0].code].grain
        held = JoinedValues.of(same).spread(grain)[0]
        starts = (clock.day_start(same[0].day) + held.second).tolist()
        values = zip(starts, held.value.tolist(), held.row.tolist(), strict=True)
        yield [Fact(same[0].code, start, value, *held.series[row][:5], grain=grain) for start, value, row in values]  # type: ignore[misc]


def _place(fact: Fact) -> tuple[object, ...]:
    """All that names a value but its resource."""
    return fact.code, fact.start, fact.qse, fact.point, fact.sink, fact.market


def store_facts(workspace: Workspace, facts: Sequence[Fact], what: str, qse: str | None) -> FileReport:
    facts = _spelled(workspace, facts, qse)
    if not facts:
        raise ShadowError(f"The replay has no values to store{f' for {qse}' if qse else ''}.")
    # Awards that were loaded by resource would add to the replayed ones, where they should give way.
    summed = {fact.code for fact in facts if "resource" in rulebook()[fact.code].optional_keys}
    places, own = set(map(_place, facts)), {(_place(fact), fact.resource) for fact in facts}
    earlier = (fact for day in _held(workspace, summed, facts, replays=True) for fact in day)
    facts += [f._replace(value=0) for f in earlier if _place(f) in places and (_place(f), f.resource) not in own]
    records = [_as_values(same) for same in grouped(facts, lambda fact: fact.code).values()]
    name = REPLAYED + what
    file = InputFile(Path(name), "", [Document(name, "Replayed", records)])
    report = store(workspace, [file], kind=ImportKind.REPLAY, detail=name).files[0]
    if report.problems:
        raise Refusal(report.problems)
    return report


def _as_values(facts: Sequence[Fact]) -> Values:
    keys = {key: pd.Categorical(names) for key in _KEYS if any(names := [getattr(fact, key) for fact in facts])}
    starts, values = np.array([fact.start for fact in facts]), np.array([float(fact.value) for fact in facts])
    return Values(facts[0].code, Grain(facts[0].grain), starts, values, np.zeros(len(facts), dtype=np.int64), keys)


def compared(workspace: Workspace, facts: Sequence[Fact], qse: str | None) -> pd.DataFrame:
    facts = _in_order(_spelled(workspace, facts, qse))
    codes = {fact.code for fact in facts}
    by_resource = {f"PC{service}R": f"PC{service}" for service in SERVICES if f"PC{service}" in codes}
    given: dict[tuple[object, ...], dict[str, float]] = {}
    for day in _held(workspace, codes | by_resource.keys(), facts, replays=False):
        found: dict[tuple[object, ...], dict[str, float]] = defaultdict(dict)
        for fact in day:
            found[_place(fact._replace(code=by_resource.get(fact.code, fact.code)))][fact.resource] = fact.value
        given |= found
    loaded = {(code, int(clock.day_of(start)), name) for code, start, name, *_ in given}  # type: ignore[arg-type]
    table = as_table(facts).rename(columns={"value": "replayed"})
    table.insert(table.shape[1] - 1, "title", [rulebook()[fact.code].title for fact in facts])
    table["ercot"] = np.array([_given(fact, given.get(_place(fact), {}), loaded) for fact in facts], dtype=float)
    table["difference"] = (table["ercot"] - table["replayed"]).round(9) + 0.0
    table["status"] = np.select(
        [table["ercot"].isna(), table["difference"].abs() <= _SAME], ["not_loaded", "match"], "differs"
    )
    return table


def _given(fact: Fact, values: dict[str, float], loaded: Collection[tuple[object, ...]]) -> float:
    """Where a QSE's awards for the day are loaded, an absent one is zero."""
    if values and (not fact.resource or fact.resource in values):
        return values[fact.resource] if fact.resource else round(sum(values.values()), 9)
    is_position = bool(fact.qse) and rulebook()[fact.code].kind in (Kind.POSITION, Kind.WORKING) and "" not in values
    return 0.0 if is_position and (fact.code, int(clock.day_of(fact.start)), fact.qse) in loaded else np.nan
