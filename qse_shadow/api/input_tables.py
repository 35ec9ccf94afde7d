"""What a workspace holds, as tables in the layouts that import reads."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from qse_shadow.api.times import as_dates, time_columns
from qse_shadow.engine import Term
from qse_shadow.market.clock import Ints, day_start
from qse_shadow.market.runs import StatementKind
from qse_shadow.records import KEYS, Block, Progress, Scope, ShadowError, Side
from qse_shadow.rules import rulebook
from qse_shadow.workspace import Workspace, statements
from qse_shadow.workspace.resolve import Pile, in_portions, rivals, winners


def find_term(code: str) -> Term:
    if (term := rulebook().find(code)) is None:
        raise ShadowError(f"{code} is not a known determinant. The rule reference lists the codes.")
    return term


def select_blocks(workspace: Workspace, scope: Scope, codes: Collection[str] | None, side: Side | None) -> pd.DataFrame:
    index = workspace.index()
    wanted = index["day"].between(scope.days.start, scope.days.stop - 1)
    if codes is not None:
        wanted &= index["code"].isin([find_term(code).code for code in ([codes] if isinstance(codes, str) else codes)])
    if side:
        wanted &= index["side"] == side
    if scope.statement:
        wanted &= index["statement"].isin(["", scope.statement.value])
    return index[wanted]


def determinant_parts(
    workspace: Workspace, index: pd.DataFrame, qse: str | None, sources: bool, progress: Progress
) -> Iterator[pd.DataFrame]:
    """The values in force among those blocks, some days at a time."""
    with_runs = bool((index["statement"] != "").any())
    portions = list(in_portions(index, ["day"])) or [[]]
    for done, ids in enumerate(portions):
        progress(done, len(portions), "Reading determinants")
        piles = [_of_qse(winners(blocks), qse) for blocks in rivals(workspace.blocks(ids, lines=sources))]
        yield values_frame(workspace, piles, with_runs, sources)


def _of_qse(pile: Pile, qse: str | None) -> Pile:
    if qse is None or "qse" not in getattr(rulebook().find(pile.blocks[0].code), "keys", ("qse",)):
        return pile
    return pile.take(np.array([names[0] == qse for names in pile.series])[pile.row])


def values_frame(
    workspace: Workspace, piles: Sequence[Pile], with_runs: bool, sources: bool, documents: bool = False
) -> pd.DataFrame:
    """Sorted by time, keys, determinant, side and run."""
    piles = sorted(piles, key=lambda pile: (pile.blocks[0].code, pile.blocks[0].side, pile.blocks[0].run or ()))
    blocks = [block for pile in piles for block in pile.blocks]
    series = sorted({names for pile in piles for names in pile.series})
    position = {names: n for n, names in enumerate(series)}
    firsts = np.cumsum([0, *(len(pile.blocks) for pile in piles)])
    row = _joined([np.array([position[names] for names in pile.series])[pile.row] for pile in piles])
    start = _joined([day_start(pile.blocks[0].day) + pile.second for pile in piles])
    grain = _joined([pile.grain for pile in piles])
    order = np.argsort((start * 4 + grain) * len(series) + row, kind="stable")
    row, block = row[order], _joined([pile.block + first for pile, first in zip(piles, firsts, strict=False)])[order]
    columns = time_columns(start[order], grain[order])
    columns |= {key: _texts([names[n] for names in series], row) for n, key in enumerate(KEYS)}
    columns["determinant"] = _texts([each.code for each in blocks], block)
    columns["value"] = _joined([pile.value for pile in piles])[order].astype(np.float64, copy=False)
    columns["side"] = _texts([each.side.value for each in blocks], block)
    if with_runs:
        columns |= _run_columns(blocks, block)
    if sources:
        columns["file"] = _texts([workspace.document_name(each.document) for each in blocks], block)
        columns["line"] = _unless_zero(_joined([pile.line for pile in piles])[order])
    if documents:
        columns["document"] = np.array([each.document for each in blocks], dtype=np.int64)[block]
    return pd.DataFrame(columns, copy=False)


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
    return _statement_columns(workspace, lines, sources).drop(columns="document")


def contested_statement_frame(workspace: Workspace) -> pd.DataFrame:
    """Every version of the statements that were undone, or imported more than once."""
    live = workspace.snapshot.documents
    with workspace.cursor() as cursor:
        everything = frozenset(row[0] for row in cursor.execute("SELECT id FROM documents").fetchall())
        heads = [h for h in statements.read_heads(cursor, everything) if len(h) > 1 or h[0].document not in live]
        packs = [pack for same in statements.read_packs(cursor, heads) for pack in same]
    return _statement_columns(workspace, statements.lines_frame(packs), sources=True)


def _statement_columns(workspace: Workspace, lines: pd.DataFrame, sources: bool) -> pd.DataFrame:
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


def register_frame(workspace: Workspace) -> pd.DataFrame:
    rows = [
        (
            each.name,
            each.qse,
            each.kind.label if each.kind else "",
            each.point,
            each.site,
            each.bus,
            each.first,
            each.last,
        )
        for each in workspace.register()
    ]
    frame = pd.DataFrame(rows, columns=["resource", "qse", "kind", "point", "site", "bus", "first_day", "last_day"])
    return frame.astype({name: "datetime64[s]" if name.endswith("_day") else "str" for name in frame.columns})


def coverage_frame(workspace: Workspace, scope: Scope) -> pd.DataFrame:
    index = select_blocks(workspace, scope, None, None)
    if qse := workspace.spell_scope(scope).qse:
        index = index.assign(count=_counts_of_qse(workspace, index, qse))
    inputs = index.groupby(["day", "code", "side"], as_index=False)[["count"]].sum()
    terms = {code: rulebook().find(code) for code in inputs["code"].unique()}
    inputs["title"] = inputs["code"].map({code: term.title if term else "" for code, term in terms.items()})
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
