"""Take an installed qse-shadow from files to a dispute packet, and check each result.

    python packaging/proof/whole_path.py FOLDER COMMAND...

FOLDER is an empty folder to work in. COMMAND starts the program there. Only the standard library is needed.
"""

import csv
import io
import os
import struct
import subprocess
import sys
import zipfile
from contextlib import suppress
from pathlib import Path

# A space and an accent, as in many Windows users' folders.
WORKSPACE = "Año 2025.qse"

# 90 MW at $23 and 55 MW at $77. The statement pays $35 too little for the second.
EXPECTED = {"PCECRAMT": "-2070.00", "PCRRAMT": "-4235.00"}
STATED = {"PCECRAMT": (10, -2070), "PCRRAMT": (16, -4200)}

INPUTS = {
    "awards ✓.csv": """operating_day,hour_ending,qse,resource,determinant,value
2025-03-04,10,QSE1,UNIT1,PCECRR,90
2025-03-04,16,QSE1,UNIT1,PCRRR,55
""",
    "prices.csv": """operating_day,hour_ending,market,determinant,value
2025-03-04,10,DAM,MCPCECR,23
2025-03-04,16,DAM,MCPCRR,77
""",
    # Reg-Up takes all of A and 4 MW of B; RRS takes the block D and 3 MW of C.
    "bids.csv": """operating_day,hour_ending,qse,bid,service,mw,price,block,link
2005-07-12,15,QSE1,A,REGUP,6,2.10,,
2005-07-12,15,QSE2,B,REGUP,20,4.10,,one
2005-07-12,15,QSE2,C,RRS,20,3.00,,one
2005-07-12,15,QSE3,D,RRS,2,1.00,Y,
""",
    "plan.csv": "operating_day,hour_ending,service,mw\n2005-07-12,15,REGUP,10\n2005-07-12,15,RRS,5\n",
}


def _tags(**children: object) -> str:
    return "".join(f"<{name}>{content}</{name}>" for name, content in children.items())


def _charge_xml(code: str, charged_hour: int, amount: int) -> str:
    hours = "".join(
        f'<Interval NUM="{hour}">'
        f"{_tags(IntervalEnding=f'{hour:02}:00', IntervalValue=amount if hour == charged_hour else 0)}</Interval>"
        for hour in range(1, 25)
    )
    billing = _tags(Activity="YES", SaveChannel=1, Amount=amount, BillAmount=amount)
    return _tags(ChargeType=_tags(AmountCode=code, BillingDetails=billing, NumberOfIntervals=24) + hours)


def statement_xml() -> str:
    total = sum(amount for _, amount in STATED.values())
    account = _tags(
        MarketType="DAM", OperatingDay="03/04/2025", StatementType="DAM", Channel=1, AccountID=1234567892000
    )
    charges = "".join(_charge_xml(code, *stated) for code, stated in STATED.items())
    summary = _tags(CurrentDollars=_tags(StatementTotal=total, NetAmount=total))
    return _tags(Statement=_tags(AccountSection=account, DataSection=charges, Summary=summary))


def check(what: str, found: object, wanted: object) -> None:
    if found != wanted:
        sys.exit(f"FAILED {what}: found {found!r}, wanted {wanted!r}")
    print(f"ok     {what}", flush=True)


class Proof:
    def __init__(self, folder: Path, command: list[str]) -> None:
        self.folder, self.command = folder, command

    def run(self, *arguments: str, status: int = 0) -> str:
        result = subprocess.run([*self.command, *arguments], cwd=self.folder, capture_output=True, timeout=600)
        if result.returncode != status:
            said = result.stderr.decode("utf-8", "replace")
            sys.exit(f"FAILED {arguments!a}: status {result.returncode}, wanted {status}\n{said}")
        return result.stdout.decode("utf-8")

    def table(self, *arguments: str, status: int = 0) -> list[dict[str, str]]:
        return list(csv.DictReader(io.StringIO(self.run(*arguments, status=status))))

    def load(self) -> None:
        for name, text in (INPUTS | {"statement.xml": statement_xml()}).items():
            (self.folder / name).write_text(text, encoding="utf-8")
        self.run("determinants", "prices.csv", "--output", "prices.xlsx")
        self.run("import", WORKSPACE, "awards ✓.csv", "prices.xlsx", "statement.xml", "--qse", "QSE1")
        check("import of CSV, Excel and XML", len(self.table("history", WORKSPACE)), 3)

    def settle(self) -> None:
        amounts = {row["charge"]: row["amount"] for row in self.table("settle", WORKSPACE)}
        check("settle", {code: amounts.get(code) for code in EXPECTED}, EXPECTED)
        lines = [(row["charge"], row["variance"]) for row in self.table("reconcile", WORKSPACE, status=1)]
        check("reconcile", lines, [("PCRRAMT", "35.00")])
        explanation = self.run("explain", WORKSPACE, "--charge", "PCRRAMT", "--day", "2025-03-04", "--hour", "16")
        check("explain, down to the file", "prices.xlsx" in explanation, True)

    def terminal(self) -> None:
        """A terminal gets a drawn table, from modules that are loaded only then."""
        if not hasattr(os, "openpty"):
            return
        screen, program_side = os.openpty()
        program = subprocess.Popen([*self.command, "history", WORKSPACE], cwd=self.folder, stdout=program_side)
        os.close(program_side)
        shown = b""
        with suppress(OSError):  # how Linux says that the program has left
            while more := os.read(screen, 4096):
                shown += more
        os.close(screen)
        check("a table on a terminal", (program.wait(), "─".encode() in shown), (0, True))

    def replay(self) -> None:
        for flags in ((), ("--simultaneous",)):
            rows = self.table("replay", "capacity", "bids.csv", "plan.csv", *flags)
            awards = {row["bid"]: float(row["awarded_mw"]) for row in rows}
            check(" ".join(("replay", *flags)), awards, {"A": 6, "B": 4, "C": 3, "D": 2})

    def dispute(self) -> None:
        self.run("dispute", "make", WORKSPACE, self.table("findings", WORKSPACE)[0]["id"])
        self.run("packet", WORKSPACE, "D-1", "--output", "packet.pdf")
        pdf = (self.folder / "packet.pdf").read_bytes()
        check("PDF packet, with its fonts", (pdf[:5], b"/FontFile2" in pdf), (b"%PDF-", True))
        check("the packet's workbook", zipfile.is_zipfile(self.folder / "packet.xlsx"), True)

    def export(self) -> None:
        self.run("export", WORKSPACE, "exported", "--format", "parquet")
        starts = {path.read_bytes()[:4] for path in (self.folder / "exported").rglob("*.parquet")}
        check("export to Parquet", starts, {b"PAR1"})

    def screenshot(self) -> None:
        self.run("demo", "--screenshot", "overview.png")
        picture = (self.folder / "overview.png").read_bytes()
        (width,) = struct.unpack(">I", picture[16:20])
        # An empty window packs into a few kilobytes.
        check("demo --screenshot", (picture[1:4], width >= 1000, len(picture) > 40_000), (b"PNG", True, True))

    def all(self) -> None:
        for step in (self.load, self.settle, self.terminal, self.replay, self.export, self.dispute, self.screenshot):
            step()


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    Path(sys.argv[1]).mkdir(parents=True, exist_ok=True)
    Proof(Path(sys.argv[1]), sys.argv[2:]).all()
