"""How an import's values compare with those that were in force: what they replace, and by how much."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from qse_shadow.market.clock import Grain, Ints, day_start, describe, to_date
from qse_shadow.records import Block, Progress, Series
from qse_shadow.rules import rulebook
from qse_shadow.words import counted
from qse_shadow.workspace import statements
from qse_shadow.workspace.blocks import in_portions
from qse_shadow.workspace.checks import describe_series
from qse_shadow.workspace.connection import Cursor
from qse_shadow.workspace.plausibility import thousandfold
from qse_shadow.workspace.resolve import Contest, grouped, in_force, rivals

SLOT = ["day", "code", "side", "statement", "version"]  # only blocks that agree in these replace each other
_OFF = "Check for a unit that is off by a thousand, such as kW for MW."
ReadBlocks = Callable[[Iterable[int]], list[Block]]


class _Change(NamedTuple):
    size: float
    text: str


@dataclass
class Replacements:
    """By the document that came later."""

    values: Counter[int] = field(default_factory=Counter)
    changed: Counter[int] = field(default_factory=Counter)
    outranked: Counter[int] = field(default_factory=Counter)
    statement_lines: Counter[int] = field(default_factory=Counter)
    largest: dict[int, _Change] = field(default_factory=dict)
    questions: dict[int, str] = field(default_factory=dict)

    def count_values(self, index: pd.DataFrame, first_document: int, read: ReadBlocks, progress: Progress) -> None:
        """`index` lists the live blocks, with those of the new documents."""
        new = index["document"] >= first_document
        if not new.all():
            self._compare_with_other_days(index[new], index[~new], read)
        if index["document"].nunique() < 2:
            return
        index = index[index["day"].isin(index["day"][new]) & index["code"].isin(index["code"][new])]
        documents = index.groupby(SLOT, sort=False)["document"]
        latest = documents.transform("max")
        portions = list(in_portions(index[(latest >= first_document) & (documents.transform("min") < latest)], SLOT))
        for done, ids in enumerate(portions):
            progress(done, len(portions), "Comparing with earlier imports")
            for of_run in grouped(read(ids), lambda block: block.run):
                for blocks in rivals(of_run):
                    if len(blocks) > 1:
                        self._count_in_turn(blocks, first_document)

    def _count_in_turn(self, blocks: list[Block], first_document: int) -> None:
        standing = in_force(block for block in blocks if block.document < first_document)
        new = sorted((block for block in blocks if block.document >= first_document), key=lambda block: block.id)
        for arrived in grouped(new, lambda block: block.document):
            document, earliest = arrived[0].document, min(block.posted or np.inf for block in arrived)
            # A later posting outdates the arrival even where it has itself been replaced.
            later = [replace(block) for block in blocks if block.document < document and block.posted > earliest]
            sharing, standing = list(rivals([*later, *standing, *arrived])), []
            for same in sharing:
                if len(same) > 1:
                    contest = Contest(same)
                    self._count(contest, document, later)
                    same = contest.in_force()
                standing += same

    def _count(self, contest: Contest, document: int, uncounted: list[Block]) -> None:
        values, winner = contest.values, contest.winner
        is_new = np.array([block.document == document for block in values.blocks])[values.block]
        differs = values.value != values.value[winner]
        replaced = ~is_new & is_new[winner] & np.array([b not in uncounted for b in values.blocks])[values.block]
        self.values[document] += int(replaced.sum())
        self.outranked[document] += int((is_new & ~is_new[winner] & differs).sum())
        if len(rows := np.flatnonzero(replaced & differs)):
            self.changed[document] += len(rows)
            self._note_largest(contest, rows, document)

    def _note_largest(self, contest: Contest, rows: Ints, document: int) -> None:
        values, block = contest.values, contest.values.blocks[0]
        old, new = values.value[rows], values.value[contest.winner[rows]]
        at = int(np.abs(new - old).argmax())
        when = describe(int(day_start(block.day) + values.second[rows[at]]), Grain(values.grain[rows[at]]))
        what = describe_series(block.code, values.series[values.row[rows[at]]])
        change = _Change(abs(new[at] - old[at]), f"{what} on {when}, from {old[at]:,.15g} to {new[at]:,.15g}")
        self.largest[document] = max(change, self.largest.get(document, change))
        if 2 * thousandfold(old, new).sum() > len(rows):
            self.questions[document] = f"{block.code} is about 1,000 times more or less than what it replaces. {_OFF}"

    def _compare_with_other_days(self, new: pd.DataFrame, old: pd.DataFrame, read: ReadBlocks) -> None:
        """Each document's first day of a quantity, against the nearest other day that the workspace has of it."""
        codes = [code for code in new["code"].unique() if getattr(rulebook().find(code), "unit", "") in ("MW", "MWh")]
        new, old = (each.loc[each["code"].isin(codes), ["id", "document", "code", "day"]] for each in (new, old))
        if new.empty or old.empty:
            return
        new = new.drop_duplicates(["document", "code"]).sort_values("day")
        old = old.assign(other_day=old["day"]).sort_values("day")
        pairs = pd.merge_asof(new, old, on="day", by="code", direction="nearest", suffixes=("", "_old"))
        pairs = pairs[pairs["other_day"].notna() & (pairs["other_day"] != pairs["day"])].astype({"id_old": "int64"})
        for ours, theirs, document, code, day in pairs[["id", "id_old", "document", "code", "other_day"]].to_numpy():
            now, then = map(_peaks, sorted(read([ours, theirs]), key=lambda block: block.id != ours))
            shared = [(now[names], then[names]) for names in now if now[names] and then.get(names)]
            if shared and 2 * thousandfold(*np.array(shared).T).sum() > len(shared):
                text = f"{code} is about 1,000 times more or less than on {to_date(day)}. {_OFF}"
                self.questions.setdefault(document, text)

    def count_statement_lines(self, cursor: Cursor, live: dict[int, int], first_document: int) -> None:
        heads = statements.read_heads(cursor, live)
        restated = [same for same in heads if same[1:] and any(head.document >= first_document for head in same)]
        for parts in statements.read_lines(cursor, restated):
            standing = parts[:1]
            for part in parts[1:]:
                before = sum(len(earlier.cents) for earlier in standing)
                standing = statements.latest_lines([*standing, part])
                self.statement_lines[part.head.document] += before - sum(len(kept.cents) for kept in standing[:-1])

    def total(self, documents: range) -> int:
        return sum(self.values[document] + self.statement_lines[document] for document in documents)

    def notes(self, documents: range) -> Iterator[str]:
        counters = (self.values, self.changed, self.outranked, self.statement_lines)
        values, changed, outranked, lines = (sum(counter[n] for n in documents) for counter in counters)
        if values:
            largest = max((self.largest[n] for n in documents if n in self.largest), default=None)
            text = f"Replaces {counted(values, 'earlier value')}, {changed:,} with a different number."
            yield f"{text} The largest change is {largest.text}." if largest else text
        if outranked:
            what = "An override, a correction, a final value or a later posting"
            yield f"{what} stays in force over {counted(outranked, 'value')}."
        if lines:
            yield f"Replaces {counted(lines, 'earlier statement line')}."


def _peaks(block: Block) -> dict[Series, float]:
    peaks = np.zeros(len(block.series))
    np.maximum.at(peaks, block.row, np.abs(block.value))
    return dict(zip(block.series, peaks.tolist(), strict=True))
