"""What can only be said of an import once all its files are in: what it replaced, and what its values lack."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import pandas as pd

from qse_shadow.engine import Rulebook
from qse_shadow.market.clock import Grain, to_date
from qse_shadow.records import KEYS, Block, Progress
from qse_shadow.rules import rulebook
from qse_shadow.workspace import statements
from qse_shadow.workspace.blocks import read_blocks
from qse_shadow.workspace.checks import gaps, key_title
from qse_shadow.workspace.connection import Cursor
from qse_shadow.workspace.register import RESOURCE, Register
from qse_shadow.workspace.report import FileReport, counted, listed, span
from qse_shadow.workspace.resolve import RIVALS, Pile, in_portions, rivals
from qse_shadow.workspace.snapshot import LIVE_IMPORTS
from qse_shadow.workspace.value_intake import Loaded


@dataclass
class Replacements:
    """Counts by the document that came later."""

    values: Counter[int] = field(default_factory=Counter)
    changed: Counter[int] = field(default_factory=Counter)
    outranked: Counter[int] = field(default_factory=Counter)
    statement_lines: Counter[int] = field(default_factory=Counter)

    def count_values(
        self, cursor: Cursor, index: pd.DataFrame, first_document: int, register: Register, progress: Progress
    ) -> None:
        """`index` lists the live blocks, with those of the new documents."""
        new = index["document"] >= first_document
        index = index[index["day"].isin(index["day"][new]) & index["code"].isin(index["code"][new])]
        documents = index.groupby(RIVALS, sort=False)["document"]
        latest = documents.transform("max")
        portions = list(in_portions(index[(latest >= first_document) & (documents.transform("min") < latest)], RIVALS))
        for done, ids in enumerate(portions):
            progress(done, len(portions), "Comparing with earlier imports")
            for blocks in rivals([register.fill(block) for block in read_blocks(cursor, ids)]):
                self._count(blocks)

    def _count(self, blocks: list[Block]) -> None:
        series = {id(block.series): block.series for block in blocks}
        if len(set().union(*series.values())) == sum(len(block.series) for block in blocks):
            return  # no series is in two blocks
        pile = Pile.of(blocks)
        grains = {block.grain for block in blocks} - {Grain.SCED}
        if len(grains) > 1:
            pile = pile.spread(max(grains))[0]
        key = pile.key * 2 + (pile.grain == Grain.SCED)
        order = np.argsort(key, kind="stable")
        again = np.append(False, np.diff(key[order]) == 0)
        if not again.any():
            return
        pile, size = pile.take(order), len(order)
        strength = pile.strength
        # A running maximum that starts afresh at each key finds the value in force when each one arrived.
        standing = np.maximum.accumulate(((~again).cumsum() * len(blocks) + strength) * size + np.arange(size)) % size
        later = np.flatnonzero(again)
        earlier = standing[later - 1]
        document = np.array([block.document for block in blocks])[pile.block]
        other = document[later] != document[earlier]
        wins, differs = strength[later] > strength[earlier], pile.value[later] != pile.value[earlier]
        for counter, rows in ((self.values, wins), (self.changed, wins & differs), (self.outranked, ~wins & differs)):
            documents, counts = np.unique(document[later[rows & other]], return_counts=True)
            counter.update(dict(zip(documents.tolist(), counts.tolist(), strict=True)))

    def count_statement_lines(self, cursor: Cursor, live: frozenset[int], first_document: int) -> None:
        restated = [h for h in statements.read_heads(cursor, live) if len(h) > 1 and h[-1].document >= first_document]
        for packs in statements.read_packs(cursor, restated):
            standing = packs[:1]
            for pack in packs[1:]:
                before = sum(len(earlier.cents) for earlier in standing)
                standing = statements.latest_lines([*standing, pack])
                self.statement_lines[pack.head.document] += before - sum(len(kept.cents) for kept in standing[:-1])

    def total(self, documents: range) -> int:
        return sum(self.values[document] + self.statement_lines[document] for document in documents)

    def notes(self, documents: range) -> Iterator[str]:
        counters = (self.values, self.changed, self.outranked, self.statement_lines)
        values, changed, outranked, lines = (sum(counter[n] for n in documents) for counter in counters)
        if values:
            yield f"Replaces {counted(values, 'earlier value')}, {changed:,} with a different number."
        if outranked:
            yield f"An override, a correction or a final value stays in force over {counted(outranked, 'value')}."
        if lines:
            yield f"Replaces {counted(lines, 'earlier statement line')}."


class Namesakes:
    """Earlier imports from the same path. A file that was edited does not take back the rows that it has lost."""

    def __init__(self, cursor: Cursor, revision: int) -> None:
        sql = f"""SELECT path, id, "values" + statement_lines, first_day, last_day FROM imports
                  WHERE kind = 'file' AND first_day IS NOT NULL AND id IN ({LIVE_IMPORTS}) ORDER BY id"""
        self._latest = {path: rest for path, *rest in cursor.execute(sql, [revision]).fetchall()}

    def notes(self, report: FileReport) -> Iterator[str]:
        if report.days and (earlier := self._latest.get(str(report.path.absolute()))):
            number, count, first, last = earlier
            if first <= report.last_day and report.first_day <= last and report.replaced < count:
                yield (
                    f"Import {number} came from this file too, and what it alone holds stays in force. "
                    "Undo it if this version is to take its place."
                )


def unused_values(loaded: Loaded) -> Iterator[str]:
    days_of: dict[str, set[int]] = defaultdict(set)
    for (code, _), days in loaded.items():
        days_of[code] |= days
    book, codes_of = rulebook(), defaultdict(list)
    for code in sorted(days_of):
        if when := _unused_days(book, code, frozenset(days_of[code])):
            codes_of[when].append(code)
    for when, codes in codes_of.items():
        yield f"No rule uses {listed(codes, 10)} on {when}. The values are stored, but change no amount."


@lru_cache(maxsize=256)  # a folder has hundreds of files for each day
def _unused_days(book: Rulebook, code: str, days: frozenset[int]) -> str:
    numbers = np.array(sorted(days))
    unused = numbers[~book.used_on(code, numbers)]
    return span(unused[0], unused[-1]) if len(unused) else ""


def unfilled_keys(loaded: Loaded, register: Register) -> Iterator[str]:
    """Notes on the keys that neither the file nor the register gives."""
    wanted: dict[tuple[str, str], set[int]] = defaultdict(set)
    for (code, series), days in loaded.items():
        for names in series:
            for key in gaps(rulebook().terms[code], dict(zip(KEYS, names, strict=True))):
                wanted[key, names[RESOURCE]] |= days
    unknown = defaultdict(list)
    for (key, resource), days in sorted(wanted.items()):
        if not all(getattr(register.on(resource, to_date(day)), key, "") for day in days):
            unknown[key].append(resource)
    for key, resources in unknown.items():
        whose = f" for {listed([name for name in resources if name])}" if any(resources) else ""
        if key == "qse":
            yield (
                f"No QSE is named{whose}, so the values are loaded with an empty QSE. "
                "Name it in the resource register, or import the file with its QSE (--qse) instead."
            )
        else:
            yield f"No {key_title(key)} is known{whose}. Add it to the resource register."
