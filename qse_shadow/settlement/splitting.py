"""One charge's lines, split among resources and settlement points to the cent.

A line is a sum of *pieces*, each rounded at its formula's own keys. A piece that is keyed by resource is that
resource's. Any other is divided among its *parties*: each resource under its formula's sums, and the rest.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from qse_shadow.engine import Expr, Flag, Kind, Term
from qse_shadow.engine.across import Sum
from qse_shadow.engine.checks import Adds
from qse_shadow.engine.evaluation import Evaluation
from qse_shadow.engine.expr import Add, Multiply, Negate, Wrapper
from qse_shadow.engine.rows import NO_SUPPORT, Keys, Rows, Support, narrowed, positions
from qse_shadow.engine.terms import terms_in
from qse_shadow.market import clock
from qse_shadow.market.clock import Bools, Floats, Grain, Ints
from qse_shadow.settlement.lines import rule_of
from qse_shadow.settlement.packed import TEXT, Packed, Vocabulary
from qse_shadow.settlement.whereabouts import AT_NODE, Whereabouts

SHARE = np.dtype(
    [
        ("line", np.int64),  # its place among the lines that were split
        ("resource", TEXT),
        ("point", TEXT),
        ("cents", np.int64),  # 0 where not known
        ("known", bool),
        ("estimate", bool),
    ]
)


class _Parties(NamedTuple):
    """A row for each party, and a column for each time; for `resource`, for each day."""

    piece: Ints
    resource: Ints
    cents: Floats
    present: Bools
    missing: Bools


def shares_of(charge: Term, lines: Packed, on: Evaluation, where: Whereabouts) -> Packed:
    """In the layout of SHARE, line by line. Each line has at least one."""
    formula, words = rule_of(charge, on).formula, where.words
    piece = formula.inner if isinstance(formula, Sum) else formula
    assert isinstance(piece, Wrapper)
    qses, everywhere = np.unique(lines["qse"]), on.support(piece)
    wanted = np.isin(_numbers(everywhere.rows, piece.keys, "qse", words), qses)
    pieces = Support.of(everywhere.rows, everywhere.mask & wanted[:, None])
    cells = on.cells(piece, pieces.rows).reshaped(lambda part: np.broadcast_to(part, pieces.mask.shape))
    cents, missing = np.rint(cells.values * 100), cells.missing & pieces.mask
    if "resource" not in piece.keys and (part := _split(piece.inner, on.day)):
        parties = _divided(piece, part, pieces, cents, missing, on, where)
    else:
        resources = np.repeat(_numbers(pieces.rows, piece.keys, "resource", words)[:, None], len(on.grid.days), 1)
        parties = _Parties(np.arange(len(pieces.rows)), resources, cents, pieces.mask, missing)

    qse = np.searchsorted(qses, _numbers(pieces.rows, piece.keys, "qse", words))
    own, whole_day = (_line_at(lines, qses, on, grain, charge.grain)[qse] for grain in (charge.grain, Grain.DAY))
    line = np.where((own < 0) & missing, whole_day, own)[parties.piece]
    column, party = np.nonzero((parties.present & (line >= 0)).T)
    day = np.searchsorted(on.grid.days, clock.day_of(on.times(charge.grain)))[column]
    shares = np.empty(len(party), dtype=SHARE)
    shares["line"], shares["resource"] = line[party, column], parties.resource[party, day]
    keyed = _numbers(pieces.rows, piece.keys, "point", words)[parties.piece]
    shares["point"] = keyed[party] if "point" in piece.keys else where.points(parties.resource)[party, day]
    shares["known"] = lines["known"][shares["line"]] & ~parties.missing[party, column]
    shares["cents"] = np.where(shares["known"], parties.cents[party, column], 0)
    shares["estimate"] = (cells.flagged(Flag.ESTIMATE) & pieces.mask)[parties.piece[party], column]
    return _merged(shares, words)


def _numbers(rows: Rows, keys: Keys, key: str, words: Vocabulary) -> Ints:
    """Of each row's name under the key; of the empty name if there is no such key."""
    return words.numbers(row[keys.index(key)] if key in keys else "" for row in rows)


def _line_at(lines: Packed, qses: Ints, on: Evaluation, grain: Grain, finest: Grain) -> Ints:
    """By QSE and time, the place of the line of that grain, or -1."""
    times, chosen = on.times(grain), np.flatnonzero(lines["grain"] == grain)
    places = np.full((len(qses), len(times)), -1)
    places[np.searchsorted(qses, lines["qse"][chosen]), np.searchsorted(times, lines["start"][chosen])] = chosen
    return places if grain is finest else on.spread(places, grain, finest)


def _divided(
    piece: Wrapper, part: Expr, pieces: Support, cents: Floats, missing: Bools, on: Evaluation, where: Whereabouts
) -> _Parties:
    """Each resource's part, and then the rest of each piece, which at a node with one resource is all of it."""
    words, days = where.words, len(on.grid.days)
    is_nodal = part.keys == AT_NODE
    residents = on.spread_support(where.residents, Grain.DAY, piece.grain) if is_nodal else NO_SUPPORT
    sole = where.sole_residents(pieces.rows) if is_nodal else np.zeros((len(pieces.rows), days), dtype=np.int64)
    shared = pieces.mask & (on.spread(sole, Grain.DAY, piece.grain) == 0)

    named = on.support_at(part, piece.grain)
    rows = tuple(sorted(row for row in {*named.rows, *residents.rows} if row[part.keys.index("resource")]))
    owner = positions(narrowed(rows, part.keys, piece.keys), pieces.rows)
    rows, owner = tuple(row for row, number in zip(rows, owner, strict=True) if number >= 0), owner[owner >= 0]
    # A resource with no input at all may be the very reason why its node's amount is missing.
    present = (named.at(rows) | (residents.at(rows) & missing[owner])) & shared[owner]
    exact, lacking = np.zeros(present.shape), np.zeros(present.shape, dtype=bool)
    if present.any():
        cells = on.lifted(part, part.keys, rows, piece.grain)
        lacking |= cells.missing
        exact = np.where(present & ~lacking, cells.values * 100, 0)

    rest = on.cells(piece.inner, pieces.rows).values * np.full(pieces.mask.shape, 100.0)
    parts, divided = np.zeros(present.shape), np.zeros(pieces.mask.shape, dtype=bool)
    rest_cents = cents.copy()
    for number in np.unique(owner):
        mine = owner == number
        amounts = np.vstack([exact[mine], rest[number] - exact[mine].sum(axis=0)])
        whole = _apportioned(amounts, cents[number])
        parts[mine], rest_cents[number], divided[number] = whole[:-1], whole[-1], present[mine].any(axis=0)
    has_rest = rest_cents != 0
    if missing.any():
        has_rest = np.where(missing, _has_unnamed_inputs(piece, pieces.rows, on), has_rest)
    return _Parties(
        np.concatenate([owner, np.arange(len(pieces.rows))]),
        np.vstack([np.repeat(_numbers(rows, part.keys, "resource", words)[:, None], days, 1), sole]),
        np.vstack([parts, rest_cents]),
        np.vstack([present, pieces.mask & (~divided | has_rest)]),
        np.vstack([lacking, missing]),
    )


def _has_unnamed_inputs(piece: Expr, rows: Rows, on: Evaluation) -> Bools:
    """Whether, that day, the QSE has loaded something for the piece that names no resource."""
    found = np.zeros((len(rows), len(on.grid.days)), dtype=bool)
    beneath = {each for term in terms_in(piece) for each in (term, *term.beneath(on.day))}
    for term in (term for term in beneath if "qse" in term.keys):
        keys = tuple(key for key in term.keys if key in (*piece.keys, "resource"))
        unnamed = narrowed([(*row, "") for row in rows], (*piece.keys, "resource"), keys)
        found |= on.loaded_on_days([term], keys).at(unnamed)
    return on.spread(found, Grain.DAY, piece.grain)


def _apportioned(exact: Floats, totals: Floats) -> Floats:
    """Each column in whole numbers that add up to its total. Those that rounding moved most give way."""
    rounded = np.rint(exact)
    short = totals - rounded.sum(axis=0)
    columns = np.flatnonzero(short)
    way = np.sign(short[columns])
    rank = np.argsort((rounded - exact)[:, columns] * way, axis=0, kind="stable").argsort(axis=0)
    rounded[:, columns] += way * (rank < np.abs(short[columns]))
    return rounded


def _merged(shares: Packed, words: Vocabulary) -> Packed:
    """One for each line, resource and point, in that order, where a charge has further keys such as a sink."""
    key = shares["line"]
    for name in ("resource", "point"):
        names = words.categorical(shares[name])
        key = key * len(names.categories) + names.codes
    order = np.argsort(key, kind="stable")
    shares, firsts = shares.take(order), np.flatnonzero(np.diff(key[order], prepend=-1))
    if len(firsts) == len(shares):
        return shares
    merged = shares.take(firsts)
    for name, operation in (("cents", np.add), ("known", np.logical_and), ("estimate", np.logical_or)):
        merged[name] = operation.reduceat(shares[name], firsts)
    return merged


@cache
def _split(node: Expr, day: int) -> Expr | None:
    """The part of a formula that is a sum over resources, with that sum left open."""
    if isinstance(node, Term):
        rule = node.rule_on(day)
        return _split(rule.formula, day) if rule and node.kind in (Kind.WORKING, Kind.CHARGE) else None
    if isinstance(node, Wrapper):
        return _split(node.both if isinstance(node, Adds) else node.inner, day)
    if isinstance(node, Sum):
        inner = node.inner if "resource" in node.over else _split(node.inner, day)
        return inner and Sum(inner, *(key for key in node.over if key != "resource"))
    parts = [_split(operand, day) for operand in node.operands] if isinstance(node, Add | Negate | Multiply) else []
    if not any(parts):
        return None
    if isinstance(node, Add):
        return Add(*((sign, part) for sign, part in zip(node.signs, parts, strict=True) if part))
    if isinstance(node, Multiply) and all(parts):
        return None
    return type(node)(*(part or operand for part, operand in zip(parts, node.operands, strict=True)))
