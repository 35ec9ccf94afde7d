"""From all resources down to one hour's lines, under both signs."""

from PySide6.QtCore import QPointF

from qse_shadow.gui.captions import origin
from qse_shadow.gui.signs import SIGNS
from qse_shadow.records import Scope
from qse_shadow.words.signs import Signs
from tests.gui.mornings.clicks import Mouse
from tests.gui.settlement.books import shown
from tests.reconcile.statements import Books
from tests.rules.kit import hour

SPRING, LATER = hour("2025-03-09", 4), hour("2025-03-11", 18)
NAME = "<b>E</b>"


def test_a_resource_by_day_hour_and_line(window, load, visit, click, settle, tmp_path_factory):
    assert visit("resources").empty.title.text() == "No expected amounts"
    books = Books().put([SPRING, LATER], MCPCRU=10).own(SPRING, resource=NAME, PCRUR=5, COPHSL=10)
    books.own(LATER, resource=NAME, PCRUR=7).own(LATER, resource=NAME, PCRDR=1).put(LATER, qse="LOAD", RUINFQ=3)
    load(books.write(tmp_path_factory.mktemp("files")))
    SIGNS.choose(Signs.REVENUE)
    page, mouse = visit("resources"), Mouse(window, click)
    table, detail = page.fleet.table, page.detail
    assert shown(table, "resource", "qse", "net", "basis", "RTM", "rate") == [
        (NAME, "Q", "120.00", "Incomplete", "–", f"{50 / 10_000 * 365 / 12:.2f}"),
        ("(QSE as a whole)", "LOAD", "−30.00", "", "−30.00", "–"),
    ]
    assert table.view.totals["net"].text == "90.00" and page.banner.isVisible()
    mouse.on(page.fleet.columns.buttons["product"])
    assert shown(table, "RU", "RD") == [("120.00", "missing"), ("−30.00", "–")]
    mouse.cell(table, "RD", resource=NAME)
    assert (window.dock.panel.line.charge, window.dock.panel.worked.shown.expected) == ("PCRDAMT", None)

    mouse.cell(table, "resource", resource=NAME)
    chart = detail.revenue.chart
    assert detail.headline.text().startswith("Earned $120.00 net in the amounts that are known")
    assert [chart.describe(day, 0).splitlines()[:2] for day in (0, 1)] == [
        ["Mar 9", "Reg-Up: $50.00"],
        ["Mar 10", "Reg-Up: –"],
    ]
    mouse.on(chart.plot.viewport(), pos=chart.plot.mapFromScene(chart.box.mapViewToScene(QPointF(0, 25))))
    assert (detail.day.text(), len(chart.bottom.names), chart.describe(2, 0)) == ("2025-03-09", 23, "4\nReg-Up: $50.00")

    mouse.on(detail.switch.buttons["Table"])
    mouse.cell(detail.periods.table, "hour")
    assert shown(detail.periods.table, "title", "amount") == [("Reg-Up day-ahead payment", "50.00")]
    assert detail.periods.table.name == f"{NAME}, 2025-03-09, lines of hour 4"
    assert origin(detail.periods.table)[1:] == ["All QSEs", "All days", "Latest statements"]

    mouse.on(detail.switch.buttons["Awards and prices"])
    panels = detail.operations.megawatts, detail.operations.prices, detail.operations.amounts
    assert [panel.describe(SPRING.start + 60, 0).splitlines()[1] for panel in panels] == [
        "Day-ahead award: 5 MW",
        "Day-ahead price: $10.00/MW",
        "Day-ahead: $50.00",
    ]
    panels[1].zoom_to(SPRING.start, SPRING.start + 7200)
    assert [panel.box.viewRange()[0] for panel in panels] == [[SPRING.start, SPRING.start + 7200]] * 3

    window.session.set_scope(Scope("LOAD"))
    settle()
    assert (detail.resource.currentText(), detail.headline.text()) == ("(QSE as a whole)", "Paid $30.00 net.")
    assert panels[0].is_empty and not detail.all_days.isVisible()
    mouse.on(detail.switch.buttons["Day-ahead and real-time"])
    assert shown(detail.markets.table, "name", "RTM", "net") == [("Reg-Up", "−30.00", "−30.00")]
