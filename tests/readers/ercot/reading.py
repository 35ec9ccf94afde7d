"""Writes generated files, reads them as an import would, and lays out the records for comparison."""

from dataclasses import dataclass

from qse_shadow.market.clock import describe
from qse_shadow.readers import ReadContext, read_sources
from qse_shadow.records import KEYS, Memo, Note, Problem, Skipped, Stated, Values


@dataclass
class Outcome:
    records: list

    def of(self, kind):
        return [record for record in self.records if isinstance(record, kind)]

    def accepted(self, kind):
        assert not self.problems
        return self.of(kind)

    @property
    def problems(self):
        return "\n".join(map(str, self.of(Problem)))

    @property
    def notes(self):
        return "\n".join(map(str, self.of(Note)))

    @property
    def skipped(self):
        return "\n".join(record.reason for record in self.of(Skipped))

    @property
    def memory(self):
        memory = {}
        for memo in self.of(Memo):
            memory.setdefault(memo.topic, {})[memo.key] = memo.value
        return memory

    @property
    def values(self):
        """By code, time and the keys that are not empty."""
        found = {}
        for values in self.accepted(Values):
            for n, start in enumerate(values.start):
                names = [values.keys[key][n] for key in KEYS if key in values.keys]
                place = (values.code, describe(start, values.grain), *filter(None, names))
                assert place not in found
                found[place] = values.value[n]
        return found

    @property
    def lines(self):
        (stated,) = self.accepted(Stated)
        return stated.lines


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)


def read(folder, files, **context):
    """`files` maps names to contents, or is the content of one XML file."""
    files = files if isinstance(files, dict) else {"download.xml": files}
    write(folder, files)
    found = read_sources([folder / name for name in files], ReadContext(**context))
    return Outcome([record for file in found for document in file.documents for record in document.records])


def line_of(text, fragment):
    return text[: text.index(fragment)].count("\n") + 1
