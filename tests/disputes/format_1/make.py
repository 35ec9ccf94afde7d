"""Saves decided.qse.xz. Run it in a checkout of the release 94810c5, which writes format 1.

Each day has its own story. We expect $255 in hour 14.
"""

import lzma
import os
import tempfile
from pathlib import Path

from qse_shadow.api import Shadow
from qse_shadow.disputes.decisions import Decision
from tests.disputes.market import CONTACT, MADE, PRICE, Market


def fill(market):
    findings, disputes = market.shadow.findings, market.shadow.disputes

    def stated(day, amount, kind="RTM_INITIAL", version=1, priced=True):
        day = f"2025-02-{day:02}"
        market.hourly("RUINFQ", 10, day, [14], "QSE1")
        if priced:
            market.hourly("MCPCRU", PRICE, day, [14])
        market.statement("RUINFQAMT", {14: amount}, kind, version, day)
        return next(each for each in market.findings() if str(each.first_day) == day)

    findings.decide(stated(1, 355), Decision.ACCEPTED, "holds")
    findings.decide(stated(2, -345), Decision.ACCEPTED)
    stated(2, 755, "RTM_FINAL", 2)
    findings.decide(stated(3, 257), Decision.OWN_ERROR)
    findings.annotate(stated(3, 91_255, "RTM_FINAL", 2), "noted when it had grown")
    disputes.update(disputes.make(stated(4, 855), on=MADE)[0], status="Withdrawn", on=MADE)
    (excepted,) = disputes.make(stated(5, 855), on=MADE)
    disputes.update(excepted, resolution="Granted with Exceptions", awarded=5, on=MADE, **CONTACT)
    stated(6, 9255, "RTM_FINAL", 2)
    disputes.make(stated(6, 9355, "RTM_TRUEUP", 3), on=MADE)
    findings.decide(stated(7, 855, priced=False), Decision.ACCEPTED)


if __name__ == "__main__":
    saved = Path(__file__).resolve().with_name("decided.qse.xz")
    os.environ["LOGNAME"] = "test"  # the history names the user
    with tempfile.TemporaryDirectory() as folder:
        with Shadow.open(path := Path(folder, "decided.qse"), create=True) as shadow:
            fill(Market(shadow, Path(folder)))
        saved.write_bytes(lzma.compress(path.read_bytes()))
