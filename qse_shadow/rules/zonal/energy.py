"""Deployed energy at the zone's MCPE, and the Balancing Up Load (BUL) capacity payment."""

from collections.abc import Sequence

from qse_shadow.engine import Chapter, Expr, added, at, total
from qse_shadow.rules.eras import PROVISIONAL, QUARTERLY, TRAINING
from qse_shadow.rules.zonal.capacity import clearing_price
from qse_shadow.rules.zonal.markets import OURS


def declare(market: Chapter, services: Sequence[Chapter]) -> None:
    rules = market.but("ERCOT's answers to PUC staff", evidence=TRAINING)
    t = rules.terms
    rules.price("MCPE", "Market clearing price for energy of a zone", "$/MWh", QUARTERLY, "p")
    rules.position("BEDEP", "Balancing Energy deployed, negative if down (our code)", "MW", QUARTERLY, "qp")
    rules.position("BULDEP", "Balancing Up Load deployed (our code)", "MW", QUARTERLY, "qp")
    rules.derive("BEQ", "Balancing Energy (our code)", "MWh", 0.25 * (t.BEDEP + t.BULDEP))
    rules.charge("BEAMT", "Balancing Energy payment (our code)", -t.MCPE * t.BEQ, OURS)

    terms = {chapter.spell("xx"): _deployed(chapter) for chapter in services}
    down = terms.pop("RD")
    deployed = added(list(terms.values())) - down
    rules.derive("ASDEQ", "Energy deployed from ancillary services (our code)", "MWh", 0.25 * deployed)
    rules.charge("ASDEAMT", "Deployed ancillary energy payment (our code)", -t.MCPE * t.ASDEQ, OURS)

    non_spin = next(chapter for chapter in services if chapter.spell("xx") == "NS")
    payment = -(0.25 * total(t.BULDEP, "point")) * at(clearing_price(non_spin), market="DAM")
    remark = "The hour's Non-Spin MCPC, a quarter for each interval deployed. The code is ours."
    rules.but(evidence=PROVISIONAL).charge("BULAMT", "Balancing Up Load capacity payment (our code)", payment, remark)


def _deployed(rules: Chapter) -> Expr:
    return rules.position("xxDEP", "xx deployed (our code)", "MW", QUARTERLY, "qp")
