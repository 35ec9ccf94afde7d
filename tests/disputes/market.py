"""A small market in files, in which ERCOT gets known things wrong."""

from contextlib import contextmanager
from datetime import date
from itertools import count

from qse_shadow.api import Scope, Shadow

DAY, MADE = "2025-02-05", date(2025, 2, 12)
HOURS = range(14, 19)
PRICE = 25.5
CONTACT = {"contact": "Settlements desk", "contact_information": "settlements@example.com"}

_VALUES = "operating_day,hour_ending,interval,sced_time,qse,resource,point,determinant,value,side"
_LINES = "operating_day,hour_ending,interval,qse,statement,version,charge,amount"


class Market:
    def __init__(self, shadow, folder):
        self.shadow, self.folder, self._numbers = shadow, folder, count(1)
        self._waiting = None

    def write(self, name, lines, suffix=".csv"):
        path = self.folder / f"{name}-{next(self._numbers)}{suffix}"
        path.write_text("\n".join(lines) + "\n", encoding="utf-8")
        return path

    def load(self, name, lines, suffix=".csv"):
        path = self.write(name, lines, suffix)
        return self._import([path]) if self._waiting is None else self._waiting.append(path)

    def _import(self, paths):
        report = self.shadow.data.import_files(paths)
        assert not report.problems
        return report.files[0].import_id

    @contextmanager
    def together(self):
        """One import for several files, which is quicker."""
        self._waiting = paths = []
        yield
        self._waiting = None
        self._import(paths)

    def values(self, name, rows):
        return self.load(name, [_VALUES, *rows])

    def hourly(self, code, value, day=DAY, hours=HOURS, qse="", resource="", side="own"):
        return self.values(
            f"{side}-{code}", [f"{day},{hour},,,{qse},{resource},,{code},{value},{side}" for hour in hours]
        )

    def statement_rows(self, rows):
        return self.load("statement", [_LINES, *rows])

    def statement(self, charge, amounts, kind="DAM", version=1, day=DAY, qse="QSE1"):
        """`amounts` by hour."""
        return self.statement_rows(f"{day},{h},,{qse},{kind},{version},{charge},{a:.2f}" for h, a in amounts.items())

    def short_award(self, day=DAY, hours=HOURS, qse="QSE1", extract=True, ercot_price=PRICE):
        """ERCOT pays for 40 MW of Reg-Up instead of 55: 15 × 25.50 = $382.50 short in each hour."""
        resource = f"UNIT{qse[-1]}"
        with self.together():
            self.hourly("PCRUR", 55, day, hours, qse, resource)
            self.hourly("MCPCRU", PRICE, day, hours)
            if extract:
                self.hourly("PCRUR", 40, day, hours, qse, resource, "ercot")
                self.hourly("MCPCRU", ercot_price, day, hours, side="ercot")
            self.statement("PCRUAMT", dict.fromkeys(hours, -40 * ercot_price), day=day, qse=qse)

    def high_charge(self, day=DAY, ercot_price=PRICE):
        """ERCOT's RTM Initial charges for 30 infeasible MW instead of 10: 20 × 25.50 = $510 short in each hour."""
        with self.together():
            for side, mw, price in (("own", 10, PRICE), ("ercot", 30, ercot_price)):
                self.hourly("RUINFQ", mw, day, qse="QSE1", side=side)
                self.hourly("MCPCRU", price, day, side=side)
            self.statement("RUINFQAMT", dict.fromkeys(HOURS, 30 * ercot_price), "RTM_INITIAL", day=day)

    def final(self, amounts, day=DAY, kind="RTM_FINAL", version=2):
        return self.statement("RUINFQAMT", dict(zip(HOURS, amounts, strict=True)), kind, version, day)

    def real_time(self, day="2026-02-03", hours=(10,)):
        """ERCOT lacks 12 of UNIT1's 20 real-time MW, at $8: ¼ × 12 × 8 = $24 short in each interval."""
        for side, mw in (("own", 20), ("ercot", 8)):
            rows = []
            for minute in range(0, 1440, 5):
                at, award = f",,,{day} {minute // 60:02}:{minute % 60:02}:00", mw if minute // 60 + 1 in hours else 20
                rows += [f"{at},,,,RTMCPCRUS,8,{side}", f"{at},,,,RTRDPARUS,0,{side}"]
                rows += [f"{at},QSE1,UNIT1,,RTRUAWDS,{award},{side}", f"{at},QSE2,UNIT2,,RTRUAWDS,77,{side}"]
            self.values(f"{side}-sced", rows)
        amounts = {hour: -16 if hour in hours else -40 for hour in range(1, 25)}
        self.statement_rows(
            f"{day},{h},{n},QSE1,RTM_INITIAL,1,RTRUIMBAMT,{amounts[h]}" for h in amounts for n in "1234"
        )

    def report(self, *rows):
        """Each row gives tags of ERCOT's status report."""
        disputes = ("".join(f"<{tag}>{text}</{tag}>" for tag, text in row.items()) for row in rows)
        body = (f"<MPDISPUTE>{dispute}</MPDISPUTE>" for dispute in disputes)
        return self.load("status", ["<MPDISPUTE_DATA>", *body, "</MPDISPUTE_DATA>"], ".xml")

    def findings(self, **scope):
        return self.shadow.findings.all(Scope(**scope), today=MADE)

    def dispute(self):
        """The largest finding's."""
        return self.shadow.disputes.make(self.findings()[0], on=MADE)[0]

    def filed(self, number="1-1001"):
        return self.shadow.disputes.update(self.dispute(), tracking_number=number, on=MADE, **CONTACT)


def keep_disputing(pipe, path):
    """For another process: makes a dispute, fills it in and withdraws it, over and over."""
    with Shadow.open(path) as shadow:
        while True:
            pipe.send(shadow.workspace.revision)
            draft = next((each for each in shadow.disputes.all() if each.status == "Draft"), None)
            if draft is None:
                shadow.disputes.make(shadow.findings.all())
            elif draft.contact != draft.name:
                shadow.disputes.update(draft, contact=draft.name, reasons=draft.name)
            else:
                shadow.disputes.update(draft, status="Withdrawn")
