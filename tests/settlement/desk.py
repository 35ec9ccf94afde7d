"""A workspace that files are imported into one by one, and what it then settles."""

import csv
from datetime import date
from itertools import count

from qse_shadow.api import Scope, Shadow, Time

DAY = "2026-02-03"
_COLUMNS = "operating_day hour_ending interval sced_time qse resource point determinant value side statement version"


def period(hour=None, interval=None, day=DAY):
    return {"operating_day": day, "hour_ending": hour, "interval": interval}


def run_at(second, day=DAY):
    """Seconds after 09:00, when hour ending 10 begins."""
    return {"sced_time": f"{day} {9 + second // 3600:02}:{second // 60 % 60:02}:{second % 60:02}"}


def row(code, value, when, **keys):
    return {"determinant": code, "value": value, **when, **keys}


def ercot(statement="", version=""):
    return {"side": "ercot", "statement": statement, "version": version}


def time_of(when):
    if "sced_time" in when:
        return Time.of_row({"sced_time": when["sced_time"], "repeated_hour": "N"})
    return Time.of(date.fromisoformat(when["operating_day"]), when["hour_ending"], when["interval"])


def plain(table):
    return table.astype(object).where(table.notna(), None).to_numpy().tolist()


class Desk:
    def __init__(self, shadow, folder):
        self.shadow, self.data, self.folder, self._numbers = shadow, shadow.data, folder, count(1)

    def text(self, text, **options):
        """Imports a file, and gives its report."""
        path = self.folder / f"file-{next(self._numbers)}.csv"
        path.write_text(text, encoding="utf-8")
        (report,) = self.data.import_files(path, **options).files
        assert not report.problems, report.problems
        return report

    def load(self, *rows, **options):
        path = self.folder / "rows.txt"
        with path.open("w", newline="") as stream:
            writer = csv.DictWriter(stream, _COLUMNS.split())
            writer.writeheader()
            writer.writerows(rows)
        return self.text(path.read_text(), **options)

    def state(self, qse, statement, version, charge, amount, hour=10, interval=""):
        header = "operating_day,hour_ending,interval,qse,statement,version,charge,amount"
        return self.text(f"{header}\n{DAY},{hour},{interval},{qse},{statement},{version},{charge},{amount}\n")

    def amounts(self, charge, qse=None, inputs="own", hour=10):
        lines = self.shadow.settle(Scope(qse), inputs)
        return lines.loc[(lines["charge"] == charge) & (lines["hour_ending"] == hour), "amount"].tolist()

    def exported(self):
        """A new workspace, from this one's export."""
        folder = self.folder / f"export-{next(self._numbers)}"
        self.data.export(folder)
        return Shadow.of(folder)

    def settles_as_its_export(self):
        with self.exported() as copy:
            for inputs in ("own", "ercot"):
                assert plain(copy.settle(inputs=inputs)) == plain(self.shadow.settle(inputs=inputs))
            assert plain(copy.reconcile(all_lines=True)) == plain(self.shadow.reconcile(all_lines=True))
        return True
