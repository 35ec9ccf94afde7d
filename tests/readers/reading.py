"""Reads files and lays out what came of it, for tests to look at."""

import io
import zipfile
from dataclasses import dataclass, field
from typing import NamedTuple

from qse_shadow.market import clock
from qse_shadow.market.clock import Grain
from qse_shadow.readers import ReadContext, read_sources
from qse_shadow.records import KEYS, Note, Problem, Skipped, Stated, Values


class Found(NamedTuple):
    code: str
    time: str
    keys: str
    value: float


@dataclass
class Reading:
    values: list = field(default_factory=list)
    stated: list = field(default_factory=list)
    problems: list = field(default_factory=list)
    notes: list = field(default_factory=list)
    skipped: list = field(default_factory=list)
    others: list = field(default_factory=list)
    formats: list = field(default_factory=list)

    def found(self, *codes):
        """The values of these codes, or all, sorted."""
        assert self.problems == []
        return sorted(row for values in self.values if not codes or values.code in codes for row in _rows(values))

    def value(self, code, time, keys=""):
        (match,) = (row.value for row in self.found(code) if (row.time, row.keys) == (time, keys))
        return match

    def count(self, code):
        assert self.problems == []
        return sum(len(values) for values in self.values if values.code == code)

    @property
    def problem(self):
        """The only one."""
        (problem,) = self.problems
        return problem

    def noted(self, words):
        return any(words in note for note in self.notes)


def _rows(values):
    columns = [list(values.keys[key]) for key in KEYS if key in values.keys]
    times = {start: clock.describe(start, values.grain) for start in set(values.start.tolist())}
    for at, (start, value) in enumerate(zip(values.start.tolist(), values.value.tolist(), strict=True)):
        keys = " ".join(column[at] for column in columns if column[at] not in ("", "DAM"))
        yield Found(values.code, times[start], keys, value)


def _lines(stated):
    for line in stated.lines.itertuples():
        time = clock.describe(line.start, Grain(line.grain))
        yield (time, line.qse, line.statement, line.version, line.charge, line.cents)


def read(*paths, **options):
    reading = Reading()
    for file in read_sources(paths, ReadContext(**options)):
        for document in file.documents:
            reading.formats.append(document.format)
            for record in document.records:
                match record:
                    case Values():
                        reading.values.append(record)
                    case Stated():
                        reading.stated += _lines(record)
                    case Problem():
                        reading.problems.append(record)
                    case Note():
                        reading.notes.append(record.text)
                    case Skipped():
                        reading.skipped.append(document.name)
                    case _:
                        reading.others.append(record)
    return reading


def saved(folder, content, name="a.csv"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def table(*lines):
    return "\n".join((*lines, ""))


def zipped(members):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return data.getvalue()
