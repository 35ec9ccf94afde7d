"""Statements for the tests' inputs, and reconciling the two."""

import csv
import tempfile
from contextlib import contextmanager
from pathlib import Path

from qse_shadow.api import Shadow
from tests.rules.kit import Inputs

_HEADER = "operating_day,hour_ending,interval,repeated_hour,qse,statement,version,charge,amount"


class Books(Inputs):
    def __init__(self):
        super().__init__()
        self.stated = []

    def both(self, when, **cells):
        return self.put(when, **cells).put(when, side="ercot", **cells)

    def state(self, when, statement="DAM", version=1, qse="Q", **amounts):
        run = {"qse": qse, "statement": statement, "version": version}
        for time in when if isinstance(when, list) else [when]:
            self.stated += [
                {**time.cells(), **run, "charge": c, "amount": f"{float(a):.2f}"} for c, a in amounts.items()
            ]
        return self

    def write(self, folder):
        if self.rows:
            super().write(folder)
        if self.stated:
            with (folder / "statement.csv").open("w", encoding="utf-8", newline="") as file:
                writer = csv.DictWriter(file, _HEADER.split(","))
                writer.writeheader()
                writer.writerows(self.stated)
        return folder

    @contextmanager
    def workspace(self):
        """Writable, unlike `opened`."""
        with tempfile.TemporaryDirectory() as folder, Shadow.open(Path(folder) / "books.qse", create=True) as shadow:
            self.add_to(shadow)
            yield shadow

    def add_to(self, shadow):
        with tempfile.TemporaryDirectory() as folder:
            report = shadow.data.import_files([self.write(Path(folder))])
        assert not report.problems
        return report

    def reconcile(self, *columns, **options):
        """Rows of those columns, with None where a cell is empty."""
        with self.opened() as shadow:
            return rows(shadow.reconcile(**options), *columns)


def rows(table, *columns):
    picked = table[list(columns)].astype(object)
    return [tuple(row) for row in picked.where(picked.notna(), None).to_numpy()]
