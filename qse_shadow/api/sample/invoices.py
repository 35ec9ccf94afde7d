"""The sample's settlement invoices, in ERCOT's XML: one a Business Day for each account that had statements."""

from calendar import SATURDAY
from collections.abc import Iterator
from datetime import date, timedelta
from functools import cache
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring
from zipfile import ZipFile

import pandas as pd
from pandas.tseries.holiday import Holiday, USFederalHolidayCalendar, sunday_to_monday

from qse_shadow.api.sample.story import CRR_OWNER, DAM, QSE, SECOND_QSE, Timeline
from qse_shadow.market.business_days import DEFAULT_BUSINESS_DAYS
from qse_shadow.market.runs import StatementKind

_ACCOUNTS = {QSE: "9990000012000", SECOND_QSE: "9990000022000", CRR_OWNER: "9990000035000"}
_OVERBILLED = 50_000  # cents


def billed(lines: pd.DataFrame, timeline: Timeline) -> pd.DataFrame:
    """For each statement of those lines, its change in cents from the run before. One is billed too high."""
    lines = lines.assign(cents=(lines["amount"] * 100).round().astype("int64"))
    day = ["qse", "operating_day", "market"]
    totals = lines.groupby([*day, "version", "statement", "issued"], observed=True)["cents"].sum().reset_index()
    totals["cents"] -= totals.groupby(day, observed=True)["cents"].shift(fill_value=0)
    on_it = (totals["qse"] == QSE) & (totals["issued"] == timeline.morning_before)
    totals.loc[totals.index[on_it & (totals["statement"] == DAM.kind.value)][-1:], "cents"] += _OVERBILLED
    return totals


def save(statements: pd.DataFrame, folder: Path) -> list[Path]:
    paths = []
    for name, content in _invoices(statements):
        paths.append(folder / name)
        paths[-1].write_bytes(content)
    return paths


def save_zipped(statements: pd.DataFrame, folder: Path, name: str) -> Path:
    folder.mkdir(exist_ok=True)
    with ZipFile(path := folder / f"{name} (synthetic).zip", "w") as archive:
        for member, content in _invoices(statements):
            archive.writestr(member, content)
    return path


def _invoices(statements: pd.DataFrame) -> Iterator[tuple[str, bytes]]:
    for _, rows in statements.groupby(["qse", "issued"]):
        qse, issued = rows["qse"].iloc[0], rows["issued"].iloc[0]
        number, due = f"STL{issued:%y%m%d}{list(_ACCOUNTS).index(qse) + 1}", payment_day(issued, 2)
        root = Element("STL_Invoice")
        _add(
            SubElement(root, "AccountSection"),
            "RecipientSection",
            RecipientAccountName=qse,
            RecipientAccountID=_ACCOUNTS[qse],
        )
        data = SubElement(root, "InvoiceData")
        for kind, listed in rows.groupby("statement"):
            group = SubElement(data, "InvoiceGroup", name=f"{StatementKind(str(kind)).label} Statements")
            for day, version, cents in zip(listed["operating_day"], listed["version"], listed["cents"], strict=True):
                _add(
                    group,
                    "InvoiceDetail",
                    StatementType=kind,
                    OperatingDate=day,
                    StatementID=f"{_ACCOUNTS[qse]}_{day:%Y%m%d}_{kind}",
                    SaveChannel=version,
                    StatementAmount=_dollars(cents),
                )
            SubElement(group, "Subtotal").text = _dollars(listed["cents"].sum())
        _add(
            root,
            "SummarySection",
            InvoiceID=number,
            InvoiceDate=issued,
            InvoiceDueDate=due,
            InvoicePayoutDate=payment_day(due, 1),
            InvoiceDueTime="17:00",
            InvoiceTotal=_dollars(rows["cents"].sum()),
        )
        yield f"{qse} invoice {number} (synthetic).xml", tostring(root)


def _add(parent: Element, tag: str, **fields: object) -> None:
    element = SubElement(parent, tag)
    for name, value in fields.items():
        SubElement(element, name).text = f"{value:%m/%d/%Y}" if isinstance(value, date) else str(value)


def _dollars(cents: int) -> str:
    return f"{cents / 100:.2f}"


def payment_day(after: date, bank_days: int) -> date:
    """That many Bank Business Days later, and then on to one that is ERCOT's Business Day too (Protocols 9.7)."""
    day = after
    while True:
        day += timedelta(days=1)
        if day.weekday() < SATURDAY and day not in _bank_holidays(day.year):
            bank_days -= 1
            if bank_days <= 0 and DEFAULT_BUSINESS_DAYS.is_business_day(day):
                return day


@cache
def _bank_holidays(year: int) -> set[date]:
    """The federal ones, except that the Federal Reserve opens on the Friday before one that falls on a Saturday."""
    rules = (
        Holiday(rule.name, month=rule.month, day=rule.day, observance=sunday_to_monday) if rule.observance else rule
        for rule in USFederalHolidayCalendar.rules
    )
    return {day.date() for rule in rules for day in rule.dates(date(year, 1, 1), date(year, 12, 31))}
