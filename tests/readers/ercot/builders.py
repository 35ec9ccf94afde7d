"""Statements, invoices, calendars and dispute reports as ERCOT's schemas lay them out."""

from decimal import Decimal

BANK_DETAILS = ("First Prairie Bank", "7700112233", "111900659", "Capitol Trust", "9900445566", "021000089")


def tag(name, /, *content, **attributes):
    given = "".join(f' {key}="{value}"' for key, value in attributes.items())
    return f"<{name}{given}>{''.join(map(str, content))}</{name}>\n"


def tags(**children):
    return "".join(tag(name, value) for name, value in children.items() if value is not None)


def total(values):
    return sum((Decimal(str(value)) for value in values), Decimal())


def endings(count):
    """The clock times at which a day's hours or quarter hours end."""
    step = 60 if count < 50 else 15
    hours = {23: [0, 1, *range(3, 24)], 25: [0, 1, *range(1, 24)]}.get(count * step / 60, range(24))
    minutes = [hour * 60 + minute for hour in hours for minute in range(step, 61, step)]
    return [f"{minute // 60:02d}:{minute % 60:02d}" for minute in minutes]


def details(amount=None, bill=None, channel=1, activity="YES"):
    return tag("BillingDetails", tags(Activity=activity, SaveChannel=channel, Amount=amount, BillAmount=bill))


def charge(code, values, billing=None, count=None):
    intervals = [
        tag("Interval", tags(IntervalEnding=ending, IntervalValue=value), NUM=number)
        for number, (ending, value) in enumerate(zip(endings(len(values)), values, strict=False), 1)
    ]
    return tag(
        "ChargeType",
        tags(AmountDescription=f"Charge {code}", AmountCode=code, SortGroup="A", SortOrder=1),
        details(total(values), total(values)) if billing is None else billing,
        tags(NumberOfIntervals=count or len(values) or None),
        *intervals,
    )


def statement(charges, amount, day="02/03/2026", market="DAM", kind="DAM", channel="1.0", **more):
    account = tags(
        MarketType=market,
        OperatingDay=day,
        BatchDate="02/05/2026",
        StatementType=kind,
        Channel=channel,
        ParticipantName="Alpha Energy LLC (QSE)",
        AccountID=more.get("account", "1234567892000"),
        StatementID="S-1",
    )
    history = tag("History", tags(PrevChannel=1, PrevTotal=more["previous"])) if "previous" in more else ""
    dollars = tag("CurrentDollars", tags(StatementTotal=amount, NetAmount=more.get("net", amount)))
    return tag(
        "Statement", tag("AccountSection", account), tag("DataSection", *charges), tag("Summary", history, dollars)
    )


def invoice(groups, amount, subtotal=None):
    """`groups` maps a group's name to its (kind, operating day, statement ID, channel, amount) rows."""
    own, ercot = BANK_DETAILS[:3], BANK_DETAILS[3:]
    recipient = tags(
        RecipientAccountName="Alpha Energy LLC (QSE)",
        RecipientAccountID="1234567892000",
        RecipientFinancialInst=own[0],
        RecipientBankName=own[0],
        RecipientBankAcctNum=own[1],
        RecipientRoutingNum=own[2],
    )
    payee = tags(
        ERCOTFinancialInst=ercot[0], ERCOTBankName=ercot[0], ERCOTBankAcctNum=ercot[1], ERCOTRoutingNum=ercot[2]
    )
    fields = ("StatementType", "OperatingDate", "StatementID", "SaveChannel", "StatementAmount")
    data = [
        tag(
            "InvoiceGroup",
            *(tag("InvoiceDetail", tags(**dict(zip(fields, row, strict=True)))) for row in rows),
            tags(Subtotal=subtotal or total(row[-1] for row in rows)),
            name=name,
        )
        for name, rows in groups.items()
    ]
    summary = tags(
        TimePeriod="FEB 2026",
        InvoiceID="STL1001",
        InvoiceDate="02/06/2026",
        InvoiceDueDate="02/10/2026",
        InvoicePayoutDate="02/11/2026",
        InvoiceDueTime="17:00",
        InvoiceTerms="Net",
        InvoiceTotal=amount,
    )
    accounts = tag("AccountSection", tag("RecipientSection", recipient), tag("ERCOT_SECTION", payee))
    return tag("STL_Invoice", accounts, tag("InvoiceData", *data), tag("SummarySection", summary))


def table_xml(table, rows):
    return tag(f"{table}_DATA", *(tag(table, tags(**row)) for row in rows))


def calendar_row(kind, day, posted, dispute=None, version=None):
    return {
        "SETTLEMENTTYPE": kind,
        "OPERATINGDATE": day,
        "VERSION": version,
        "POSTDATE": posted and f"{posted}T00:00:00",
        "DISPUTEDATE": dispute and f"{dispute}T00:00:00",
    }


def dispute_row(**changes):
    return {
        "DISPUTE_NUMBER": "1-4711",
        "MP_ACCOUNT_NAME": "Alpha Energy LLC (QSE)",
        "MP_ACCOUNT_NUMBER": "1234567892000",
        "MARKET_TYPE": "DAM",
        "DISPUTE_TYPE": "Settlement Disputes",
        "DISPUTE_SUB_TYPE": "Ancillary Services",
        "CHARGE_TYPE": "PCRUAMT",
        "DESCRIPTION": "Award of 55 MW settled as 40 MW",
        "OPERATING_DATE": "2026-02-03",
        "START_OPERATING_DATE": "2026-02-03",
        "END_OP_DATE": "2026-02-04",
        "BEGINNING_INTERVAL": "2026-02-03",
        "INVOICE_DATE": "2026-02-06",
        "INVOICE_TYPE": "",
        "CREATED_DATE": "2026-02-09-06:00",
        "CLOSED_DATE": "2026-03-03",
        "RESOLUTION_CODE": "Granted with Exceptions",
        "STATUS": "Closed",
        "DISPUTE_DUE_DATE": "2026-02-19",
        "PLANNED_RESOLUTION_DATE": "2026-03-01",
        "RESOLUTION_DATE": "2026-03-02",
        "DISPUTE_AMOUNT": "1912.50",
        "RESOLUTION_AMOUNT": "$1,500.00",
        "AMOUNT_AWARD": "1500",
        "CONTACT_FIRST_NAME": "",
        "CONTACT_LAST_NAME_SC": "",
        "CONTACT_EMAIL_ADDRESS_SC": "",
        "CONTACT_BUSINESS_PHONE_SC": "",
        "EXP_OF_CONF_RULE_FLAG": "N",
        "ATTACHMENT_FLAG": "Y",
    } | changes
