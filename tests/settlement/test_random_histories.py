"""Random imports, corrections, overrides, undos and runs, for several QSEs."""

import random
from decimal import Decimal

import pytest

from qse_shadow.api import Scope
from qse_shadow.market.runs import Run, StatementKind
from qse_shadow.records import Side
from tests.settlement.desk import DAY, ercot, period, plain, row, run_at, time_of

UNITS = [{"qse": qse, "resource": f"{qse}_{n}"} for qse in ("QA", "QB", "QC") for n in (1, 2)]
RUNS = {
    "DAM": [("DAM", 1), ("DAM_RESETTLEMENT", 2), ("DAM_RESETTLEMENT", 3)],
    "RTM": [("RTM_INITIAL", 1), ("RTM_FINAL", 2), ("RTM_TRUEUP", 3)],
}
CORRECTION = "DeliveryDate,DeliveryHour,ASType,MCPCOriginal,MCPCCorrected,PriceCorrectionTime,DSTFlag\n"


class History:
    """Also keeps its own account of our day-ahead awards and prices: (rank, posted, import) and value, by cell."""

    def __init__(self, desk, seed):
        self.desk, self.random, self.live, self.undone, self.cells = desk, random.Random(seed), [], [], []
        self.runs = [second + seed % 2 * 17 for second in range(-300, 3901, 300)]

    def some(self, things):
        return self.random.sample(things, self.random.randint(1, min(len(things), 8)))

    def number(self):
        return self.random.randint(1, 60)

    def side(self, market):
        return self.random.choice([{}, {}, ercot(), *(ercot(*run) for run in RUNS[market])])

    def keep(self, report, cells=(), rank=0, posted=0):
        if report.outcome == "stored":
            self.live.append(report.import_id)
            self.cells += [(cell, (rank, posted, report.import_id), value) for cell, value in cells]

    def day_ahead(self):
        side, rows, cells = self.side("DAM"), [], []
        for unit, hour in self.some([(unit, hour) for unit in [{}, {}, *UNITS] for hour in (10, 11)]):
            if (cell := (unit.get("resource", ""), hour)) not in dict(cells):
                cells.append((cell, self.number()))
                rows.append(row("PCRUR" if unit else "MCPCRU", cells[-1][1], period(hour), **unit, **side))
        self.keep(self.desk.load(*rows), () if side else cells)

    def correction(self):
        hour, price, posted = self.random.choice((10, 11)), self.number(), self.random.randint(10, 28)
        text = f"{CORRECTION}02/03/2026,{hour},REGUP,1,{price},02/{posted}/2026 16:00:00,N\n"
        self.keep(self.desk.text(text), [(("", hour), price)], 1, posted)

    def when(self):
        interval, run = period(10, self.random.randint(1, 4)), run_at(self.random.choice(self.runs))
        return self.random.choice([interval, interval, run, run, period(10), period()])

    def sced_rows(self):
        side, runs = self.side("RTM"), self.random.choice([self.runs, self.runs[3:9]])
        rows = [row("RTMCPCRUS", self.number(), run_at(second), **side) for second in runs]
        rows += [row("RTRUAWDS", self.number(), run_at(s), **unit, **side) for unit in self.some(UNITS) for s in runs]
        self.keep(self.desk.load(*rows))

    def real_time_value(self):
        unit, side = self.random.choice([{}, *UNITS]), self.side("RTM")
        self.keep(self.desk.load(row("RTRUAWDS" if unit else "RTMCPCRUS", self.number(), self.when(), **unit, **side)))

    def telemetry(self):
        """Its QSE and point, if any, come from other files."""
        name = self.random.choice(UNITS)["resource"]
        rows = [row("NETOUT", self.number() - 20, run_at(second), resource=name) for second in self.runs]
        rows += [row("RTSPP", 30, period(10), point=f"{name}_RN"), row("RESKIND", "Storage", period(), resource=name)]
        rows += [row("RTRDDQ", 0, period(10, 1, "2026-02-01"), resource=name, point=f"{name}_RN")]
        self.keep(self.desk.load(*rows[: self.random.choice([-1, len(rows), len(rows)])]))

    def override(self):
        unit, market, value = self.random.choice([{}, *UNITS[::2]]), self.random.choice(list(RUNS)), self.number()
        code = {"DAM": ("MCPCRU", "PCRUR"), "RTM": ("RTMCPCRUS", "RTRUAWDS")}[market][bool(unit)]
        when, side = period(10) if market == "DAM" else self.when(), self.side(market)
        run = Run(StatementKind(side["statement"]), side["version"]) if side.get("statement") else None
        report = self.desk.data.override(code, time_of(when), unit, value, "Why", Side(side.get("side", "own")), run)
        self.keep(report, [((unit.get("resource", ""), 10), value)] if market == "DAM" and not side else (), 2)

    def statement(self):
        market, qse = self.random.choice(list(RUNS)), self.random.choice(UNITS)["qse"]
        charge, interval = ("PCRUAMT", "") if market == "DAM" else ("RTRUIMBAMT", self.random.randint(1, 4))
        self.keep(self.desk.state(qse, *self.random.choice(RUNS[market]), charge, -self.number(), interval=interval))

    def undo(self):
        back = bool(self.undone) and self.random.random() < 0.3
        source, target = (self.undone, self.live) if back else (self.live, self.undone)
        target.append(source.pop(self.random.randrange(len(source))))
        (self.desk.data.redo if back else self.desk.data.undo)(target[-1])

    def payments(self):
        held = {
            cell: value for cell, order, value in sorted(self.cells, key=lambda each: each[1]) if order[2] in self.live
        }
        amounts = {}
        for (resource, hour), mw in held.items():
            if resource and ("", hour) in held:
                amounts[resource[:2], hour] = amounts.get((resource[:2], hour), 0) - mw * held["", hour]
        return amounts


@pytest.mark.parametrize("seed", range(4))
def test_a_workspace_settles_as_its_export_and_each_qse_as_its_part_of_the_whole(desk, seed):
    history = History(desk, seed)
    history.sced_rows()
    steps = [history.correction, history.undo, history.telemetry, history.sced_rows]
    steps += [history.day_ahead, history.real_time_value, history.override, history.statement] * 2
    for number in range(26):
        history.random.choice(steps if history.live else steps[2:])()
        if number == 15:  # so that what is remembered from before the later changes is tried too
            desk.shadow.reconcile()

    lines = desk.shadow.settle().query("charge == 'PCRUAMT' and amount.notna() and note == ''")  # none borrowed
    found = {(qse, hour): Decimal(str(amount)) for qse, hour, amount in plain(lines[["qse", "hour_ending", "amount"]])}
    assert found == history.payments()
    assert desk.settles_as_its_export()
    views = [
        lambda shadow, scope: shadow.settle(scope),
        lambda shadow, scope: shadow.settle(scope, "ercot"),
        lambda shadow, scope: shadow.reconcile(scope, all_lines=True),
    ]
    fresh = type(desk.shadow)(desk.shadow.workspace)
    for view in views:
        alone = {qse: view(fresh, Scope(qse)) for qse in ("QA", "QB", "QC")}
        whole = view(desk.shadow, Scope())
        for qse, part in alone.items():
            assert plain(part) == plain(whole[whole["qse"] == qse]), (qse, DAY)
