"""The rulebook's codes that the Protocols do not have. ERCOT gets their names in words."""

import re
from functools import cache

from qse_shadow.disputes.sentences import lowered
from qse_shadow.engine import Kind
from qse_shadow.market.services import SERVICES
from qse_shadow.rules import rulebook

CODE = re.compile(r"\b[A-Z][A-Z0-9_]+\b")
_SAID_TO_BE_OURS = " (our code)"
# Beside these: the terms that no extract has, those whose title says so, and a charge's amounts by resource or path.
LISTED = """
    REGISTERED RESOWNED RESLOADSIDE TELGEN TELCHG COPLSL COPHSL RTEINODE RTEISCHED RTEIZONE RTPCxxQSE xxRESP MCPCxxHI
    MEOFUEL EOCFUEL EOCSLOPE EOCWIDTH EOCUNDER EOCAREA DASUPR RUCLO RUCHI RUCOTHER RUCSUCOST RUCEXRQC96 OGENCURT
    SPDGROSS SPDWAIVED SPDBYSTATUS SPDBYLIMIT SPDBYFOLLOWING COMPDELQSEMW SPDELQSEMW DFLTxx
"""


@cache
def _names() -> dict[str, str]:
    listed = {code.replace("xx", service.code) for code in LISTED.split() for service in SERVICES}
    names = {}
    for code, term in rulebook().terms.items():
        if term.kind is Kind.PART and "_" in code:
            names[code] = code.rpartition("_")[0]
        elif term.kind is not Kind.CHARGE and (term.ours or code in listed or _SAID_TO_BE_OURS in term.title):
            names[code] = f"[{'flag: ' * term.title[0].isdigit()}{lowered(plain_title(term.title))}]"
    return names


def is_own(code: str) -> bool:
    return code in _names()


def plain_title(title: str) -> str:
    return title.replace(_SAID_TO_BE_OURS, "")


def ercot_code(code: str) -> str:
    """Empty where ERCOT has none."""
    name = _names().get(code, code)
    return "" if name.startswith("[") else name


def in_ercot_names(text: str) -> str:
    """Such as 'RTSPP × [generation up to the low limit]'."""
    return CODE.sub(lambda code: _names().get(code[0], code[0]), plain_title(text)).replace("] flag", "]")
