"""Two small days, with amounts that can be checked in the head.

On 4 March, UNIT1 has 55 MW of Reg-Up at $10 in hours 14 to 16 (-$550 each), and UNIT2 20 MW of RRS at $5 in hour 14.
ERCOT used 40 MW in hours 14 and 15 ($150 short each), paid the RRS twice, and charged $75 for something without a rule.
5 March has 30 MW of Reg-Up at $2 in hour 1, and no statement.
"""

from datetime import date

DAY, NEXT_DAY = date(2025, 3, 4), date(2025, 3, 5)
INPUTS = "operating_day,hour_ending,qse,resource,determinant,value,side\n"
STATEMENT = "operating_day,hour_ending,interval,repeated_hour,qse,statement,version,charge,amount\n"

OWN = (
    INPUTS
    + """2025-03-04,14,QSE1,UNIT1,PCRUR,55,own
2025-03-04,15,QSE1,UNIT1,PCRUR,55,own
2025-03-04,16,QSE1,UNIT1,PCRUR,55,own
2025-03-04,14,QSE1,UNIT2,PCRRR,20,own
2025-03-04,14,,,MCPCRU,10,own
2025-03-04,15,,,MCPCRU,10,own
2025-03-04,16,,,MCPCRU,10,own
2025-03-04,14,,,MCPCRR,5,own
2025-03-05,1,QSE1,UNIT1,PCRUR,30,own
2025-03-05,1,,,MCPCRU,2,own
"""
)
ERCOT = (
    INPUTS
    + """2025-03-04,14,QSE1,UNIT1,PCRUR,40,ercot
2025-03-04,15,QSE1,UNIT1,PCRUR,40,ercot
2025-03-04,16,QSE1,UNIT1,PCRUR,55,ercot
2025-03-04,14,,,MCPCRU,10,ercot
2025-03-04,15,,,MCPCRU,10,ercot
2025-03-04,16,,,MCPCRU,10,ercot
"""
)


def statement(*lines, kind="DAM", version=1):
    """Each line is (hour, charge, amount) of 4 March."""
    rows = (f"2025-03-04,{hour},,N,QSE1,{kind},{version},{charge},{amount}\n" for hour, charge, amount in lines)
    return STATEMENT + "".join(rows)


RIGHT = [(14, "PCRUAMT", -550), (15, "PCRUAMT", -550), (16, "PCRUAMT", -550), (14, "PCRRAMT", -100)]
WRONG = [(14, "PCRUAMT", -400), (15, "PCRUAMT", -400), (16, "PCRUAMT", -550), (14, "PCRRAMT", -200), (9, "ODDAMT", 75)]
FILES = {"awards.csv": OWN, "extract.csv": ERCOT, "statement.csv": statement(*WRONG)}

# 30 MW for the first 5 minutes at $10 and 60 MW for the next 10 at $40, with no day-ahead award: $25 + $400.
SCED = """sced_time,qse,resource,determinant,value
2026-02-03 09:00:00,,,RTMCPCRUS,10
2026-02-03 09:00:00,,,RTRDPARUS,0
2026-02-03 09:00:00,QSE1,UNIT1,RTRUAWDS,30
2026-02-03 09:05:00,,,RTMCPCRUS,40
2026-02-03 09:05:00,,,RTRDPARUS,0
2026-02-03 09:05:00,QSE1,UNIT1,RTRUAWDS,60
2026-02-03 09:15:00,,,RTMCPCRUS,40
2026-02-03 09:15:00,,,RTRDPARUS,0
2026-02-03 09:15:00,QSE1,UNIT1,RTRUAWDS,60
"""


def shown(table, *keys):
    """The table's rows as the analyst reads them."""
    columns = {column.key: column for column in table.model.sheet.columns}
    return [tuple(table.model.text(row, columns[key]) for key in keys) for row in range(len(table.model.rows))]


def tree_rows(tree):
    return [tuple(row.text(column) for column in range(tree.columnCount())) for row in tree.rows()]


def pivot_rows(tab):
    """Each row's name and its cells, the total first."""
    model = tab.grid.source
    return [
        (
            model.headerData(row, tab.grid.verticalHeader().orientation()).lstrip(),
            *(model.index(row, n).data() for n in range(model.columnCount())),
        )
        for row in range(model.rowCount())
    ]
