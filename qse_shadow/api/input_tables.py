"""What a workspace holds, as tables in the layouts that import reads."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from qse_shadow.engine import Kind, Term
from qse_shadow.market.clock import Grain, Ints, day_start
from qse_shadow.market.runs import StatementKind
from qse_shadow.records import KEY, KEYS, Block, Progress, Rank, Resource, Scope, ShadowError, Side
from qse_shadow.rules import rulebook
from qse_shadow.rules.names import title_of
from qse_shadow.settlement.registered import FIELDS, SOURCES, TELEMETRY, register_blocks
from qse_shadow.words import as_dates, time_columns
from qse_shadow.workspace import Workspace
from qse_shadow.workspace.blocks import in_portions
from qse_shadow.workspace.resolve import JoinedValues, in_force_by_run, layers


def find_term(code: str) -> Term:
    if (term := rulebook().find(code)) is None:
        raise ShadowError(f"{code} is not a known determinant. The rule reference lists the codes.")
    return term


def stored_code(workspace: Workspace, code: str) -> str:
    """A term's code, or one of ERCOT's that the workspace holds although no rule uses it."""
    spelled = code.strip().upper()
    return (
        spelled if not rulebook().find(code) and (workspace.index()["code"] == spelled).any() else find_term(code).code
    )


def select_blocks(workspace: Workspace, scope: Scope, codes: Collection[str] | None, side: Side | None) -> pd.DataFrame:
    index = workspace.index()
    wanted = index["day"].between(scope.days.start, scope.days.stop - 1)
    if codes is not None:
        wanted &= index["code"].isin(
            [stored_code(workspace, code) for code in ([codes] if isinstance(codes, str) else codes)]
        )
    if side:
        wanted &= index["side"] == side
    if scope.statement:
        wanted &= index["statement"].isin(["", scope.statement.value])
    return index[wanted]


def determinant_parts(
    workspace: Workspace, index: pd.DataFrame, qse: str | None, sources: bool, progress: Progress
) -> Iterator[pd.DataFrame]:
    """The values in force among those blocks, some days at a time."""
    extras = {"statement"} if (index["statement"] != "").any() else set()
    positions = [code for code, term in rulebook().terms.items() if term.kind is Kind.POSITION]
    told = index["rank"].isin([Rank.NO_RULE, Rank.CORRECTION] if sources else [Rank.NO_RULE])
    if (told | ((index["rank"] == Rank.ADVISORY) & index["code"].isin(positions))).any():
        extras.add("rank")
    kinds = index[["day", "code", "side"]].assign(stamped=index["grain"] == Grain.SCED).drop_duplicates()
    if kinds.duplicated(["day", "code", "side"]).any():
        extras.add("layer")
    portions = list(in_portions(index, ["day"])) or [[]]
    for done, ids in enumerate(portions):
        progress(done, len(portions), "Reading determinants")
        groups = [of_qse(same, qse) for same in held_values(workspace, workspace.blocks(ids, lines=sources))]
        yield values_frame(workspace, [same for same in groups if same], extras | {"file"} if sources else extras)


def held_values(workspace: Workspace, blocks: list[Block]) -> Iterator[list[Block]]:
    """Those in force, by code, day, side and run. The resource register lies over what files say of the same."""
    registered: list[Block] = []
    for code in FIELDS:
        days = np.unique([block.day for block in blocks if block.code == code]).astype(np.int64)
        registered += register_blocks(code, workspace.snapshot.register, days)
    for same in in_force_by_run([*blocks, *registered]):
        if loaded := [block for block in same if block.document not in SOURCES]:
            yield loaded


def of_qse(blocks: list[Block], qse: str | None) -> list[Block]:
    if qse is None:
        return blocks
    term = rulebook().find(blocks[0].code)
    wanted = (qse,) if term and "qse" in term.keys and "qse" not in term.optional_keys else (qse, "")
    return [kept for block in blocks if len((kept := block.of_series(lambda names: names[0] in wanted)).value)]


def _placed(workspace: Workspace, block: Block) -> Block:
    """Telemetry is shown with a point that was only learned, since its energy is settled there."""
    if block.code != TELEMETRY:
        return block
    register, at, day = workspace.snapshot.register, KEYS.index("point"), block.day
    resources = [names[KEYS.index("resource")] for names in block.series]
    points = ["" if register.entered(name, day).point else register.on(name, day).point for name in resources]
    series = tuple((*names[:at], point, *names[at + 1 :]) for names, point in zip(block.series, points, strict=True))
    return replace(block, series=series) if any(points) else block


def values_frame(workspace: Workspace, groups: Sequence[Sequence[Block]], extras: Collection[str]) -> pd.DataFrame:
    """Sorted by time, keys, determinant, side and run. A group's blocks share their code and day.

    `extras` names further columns: statement (with version), file (with line), rank, layer and document.
    """
    groups = sorted(groups, key=lambda same: (same[0].code, same[0].side, same[0].run or ()))
    joined = [JoinedValues.of([_placed(workspace, block) for block in same]) for same in groups]
    blocks = [block for same in groups for block in same]
    series = sorted({names for values in joined for names in values.series})
    position = {names: n for n, names in enumerate(series)}
    firsts = np.cumsum([0, *map(len, groups)])
    row = _joined([np.array([position[names] for names in values.series])[values.row] for values in joined])
    start = _joined([day_start(values.blocks[0].day) + values.second for values in joined])
    grain = _joined([values.grain for values in joined])
    order = np.argsort((start * 4 + grain) * len(series) + row, kind="stable")
    row, block = row[order], _joined([each.block + first for each, first in zip(joined, firsts, strict=False)])[order]
    columns = time_columns(start[order], grain[order])
    keys = {key: _texts([names[n] for names in series], row) for n, key in enumerate(KEYS)}
    columns |= {key: keys.pop(key) for key in KEYS if KEY[key].leading}
    columns["determinant"] = _texts([each.code for each in blocks], block)
    columns["value"] = _joined([values.value for values in joined])[order].astype(np.float64, copy=False)
    columns["side"] = _texts([each.side.value for each in blocks], block)
    if "statement" in extras:
        columns |= _run_columns(blocks, block)
    if "file" in extras:
        columns["file"] = _texts([workspace.document_name(each.document) for each in blocks], block)
        columns["line"] = _unless_zero(_joined([values.line for values in joined])[order])
    columns |= keys
    if "rank" in extras:
        columns["rank"] = _texts([_rank_word(each) for each in blocks], block)
    if "layer" in extras:
        columns["layer"] = _unless_zero(np.array([n for same in groups for n in layers(same)], dtype=np.int32)[block])
    if "document" in extras:
        columns["document"] = np.array([each.document for each in blocks], dtype=np.int64)[block]
    return pd.DataFrame(columns, copy=False)


def _rank_word(block: Block) -> str:
    """Only where the rank still matters once it is known which value holds."""
    is_estimate = block.rank is Rank.ADVISORY and rulebook()[block.code].kind is Kind.POSITION
    return block.rank.label if is_estimate or block.rank not in (Rank.ADVISORY, Rank.NORMAL) else ""


def _run_columns(blocks: list[Block], block: Ints) -> dict[str, Any]:
    versions = np.array([each.run.version if each.run else 0 for each in blocks], dtype=np.int32)
    kinds = [each.run.kind.value if each.run else "" for each in blocks]
    return {"statement": _texts(kinds, block), "version": _unless_zero(versions[block])}


def _joined(columns: list[Any]) -> Any:
    return np.concatenate(columns) if columns else np.empty(0, dtype=np.int64)


def _texts(texts: list[str], positions: Ints) -> pd.Categorical:
    return pd.Categorical(pd.array(texts, dtype="str"))[positions]


def _unless_zero(numbers: np.ndarray) -> pd.arrays.IntegerArray:
    return pd.arrays.IntegerArray(numbers, numbers == 0)


def join_parts(parts: list[pd.DataFrame]) -> pd.DataFrame:
    """Like pd.concat, but text stays categorical."""
    columns: dict[str, Any] = {}
    for name, first in parts[0].items():
        pieces = [part[name] for part in parts]
        if isinstance(first.dtype, pd.CategoricalDtype):
            columns[str(name)] = union_categoricals(pieces, sort_categories=True)
        else:
            columns[str(name)] = pd.concat(pieces, ignore_index=True)
    return pd.DataFrame(columns, copy=False)


def statement_frame(workspace: Workspace, scope: Scope, sources: bool) -> pd.DataFrame:
    lines = workspace.stated(scope)
    if scope.statement:
        lines = lines[lines["statement"] == scope.statement.value]
    return statement_columns(workspace, lines, sources).drop(columns="document")


def statement_columns(workspace: Workspace, lines: pd.DataFrame, sources: bool) -> pd.DataFrame:
    lines = lines.sort_values(["start", "grain", "qse", "statement", "version", "charge", "document"])
    columns = time_columns(lines["start"].to_numpy(), lines["grain"].to_numpy())
    del columns["sced_time"]
    columns |= {name: lines[name].array for name in ("qse", "statement", "version", "charge")}
    columns["amount"] = lines["cents"].to_numpy() / 100
    if sources:
        position, documents = pd.factorize(lines["document"])
        columns["file"] = _texts([workspace.document_name(document) for document in documents], position)
        columns["line"] = lines["line"].to_numpy()
    return pd.DataFrame(columns | {"document": lines["document"].to_numpy()}, copy=False)


def register_frame(entries: Iterable[Resource]) -> pd.DataFrame:
    def cells(e: Resource) -> tuple[Any, ...]:
        kind, category = (each.label if each else "" for each in (e.kind, e.category))
        return e.name, e.qse, kind, e.point, e.site, e.bus, e.first, e.last, category, e.train, e.group

    columns = ["resource", "qse", "kind", "point", "site", "bus", "first_day", "last_day", "category"]
    frame = pd.DataFrame(map(cells, entries), columns=[*columns, "combined_cycle_train", "irr_group"])
    return frame.astype({name: "datetime64[s]" if name.endswith("_day") else "str" for name in frame.columns})


def coverage_frame(workspace: Workspace, scope: Scope) -> pd.DataFrame:
    index = select_blocks(workspace, scope, None, None)
    if qse := workspace.spell_scope(scope).qse:
        index = index.assign(count=_counts_of_qse(workspace, index, qse))
    inputs = index.groupby(["day", "code", "side"], as_index=False)[["count"]].sum()
    terms = {code: rulebook().find(code) for code in inputs["code"].unique()}
    inputs["title"] = inputs["code"].map({code: title_of(code) for code in terms})
    inputs["kind"] = inputs["code"].map({code: term.kind.value if term else "" for code, term in terms.items()})
    stated = workspace.statement_index()
    stated = stated[stated["day"].between(scope.days.start, scope.days.stop - 1) & ((stated["qse"] == qse) | (not qse))]
    lines = stated.groupby(["day", "statement"], as_index=False)[["lines"]].sum()
    titles = lines["statement"].map({kind.value: f"{kind.label} statement" for kind in StatementKind})
    lines = lines.rename(columns={"statement": "code", "lines": "count"})
    both = pd.concat([inputs, lines.assign(side=Side.ERCOT.value, title=titles, kind="statement")], ignore_index=True)
    both = both[both["count"] > 0].sort_values(["day", "code", "side"], ignore_index=True)
    both = both.assign(day=as_dates(both["day"].to_numpy(dtype=np.int64)))
    both = both.rename(columns={"day": "operating_day", "code": "input", "count": "values"})
    return both[["operating_day", "input", "title", "kind", "side", "values"]]


def _counts_of_qse(workspace: Workspace, index: pd.DataFrame, qse: str) -> Ints:
    counts = index.set_index("id")["count"].to_dict()
    if workspace.snapshot.qses != (qse,):
        keyed = [code for code, term in rulebook().terms.items() if "qse" in term.keys]
        for ids in in_portions(index[index["code"].isin(keyed)], ["id"]):
            for block in workspace.blocks(ids):
                counts[block.id] = int(np.array([names[0] == qse for names in block.series])[block.row].sum())
    return np.fromiter(counts.values(), dtype=np.int64)
