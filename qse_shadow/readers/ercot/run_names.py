"""How ERCOT's files name a settlement run. No schema lists the spellings, so the words are looked for."""

import re

from qse_shadow.market.runs import StatementKind
from qse_shadow.market.services import squeeze

KIND_CURE = "Expected a DAM, DAM Resettlement, RTM Initial, RTM Final, RTM Resettlement or RTM True-Up statement."

_MARKETS = {"DAM": "DAM|DAYAHEAD|DA", "RTM": "RTM|REALTIME|RT"}
_FILLER = re.compile("MARKET|STATEMENTS?|(?<!RE)SETTLEMENT|[0-9]+$")
_STAGES = {
    StatementKind.DAM: "|INITIAL|INIT|ORIGINAL|I",
    StatementKind.DAM_RESETTLEMENT: "RE?SET[A-Z]*|R",
    StatementKind.RTM_INITIAL: "INITIAL|INIT|I",
    StatementKind.RTM_FINAL: "FINAL|F",
    StatementKind.RTM_RESETTLEMENT: "RE?SET[A-Z]*|R",
    StatementKind.RTM_TRUEUP: "TRUEUP|T",
}


def statement_kind(stage: str, market: str = "") -> StatementKind | None:
    """The one kind that texts such as ("RTM", "True-Up") or "RTM_FINAL2" can mean."""
    words = _FILLER.sub("", squeeze(stage))
    given = _FILLER.sub("", squeeze(market))
    named = {name for name, pattern in _MARKETS.items() if re.fullmatch(pattern, given)}
    for name, pattern in _MARKETS.items():
        words, count = re.subn(f"^({pattern})|{name}$", "", words)
        if count:
            named.add(name)
    kinds = [
        kind for kind, pattern in _STAGES.items() if named <= {kind.market} and re.fullmatch(pattern, words)
    ]  # fmt: skip
    if not named and words == "INITIAL":
        return StatementKind.RTM_INITIAL  # only that market has a run of this name
    return kinds[0] if len(kinds) == 1 and (named or words) else None
