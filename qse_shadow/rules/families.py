"""Charges in the groups that analysts speak of. A charge's family follows from the topic that declares it."""

from functools import cache

from qse_shadow.rules import rulebook
from qse_shadow.rules.names import amounts_in, spelling_of

OTHER, NO_RULE = "Other charges", "Charges without a rule"
# In the order in which they are shown. Each has charges, topics and folders of topics; the most exact entry holds.
_MEMBERS = {
    "Day-ahead energy": "dam.energy",
    "Real-time energy": "energy BEAMT ASDEAMT",
    "Day-ahead ancillary services": "dam.services",
    "Real-time ancillary services": "rtc nodal",
    "Zonal ancillary services": "zonal",
    "Deviation charges": "deviation",
    "PTP obligations": "energy.paths DARTOBLAMT DARTOBLLOAMT",
    "Congestion Revenue Rights": "crr",
    "Day-ahead make-whole": "dam.make_whole",
    "Reliability Unit Commitment": "ruc",
    "Reliability services": "providers energy.overrides",
    "Uplift and fees": "energy.allocations providers.uplift LAERSAMT",
}
_FAMILY = {member: family for family, members in _MEMBERS.items() for member in members.split()}
FAMILIES = (*_MEMBERS, OTHER, NO_RULE)


@cache
def family_of(code: str) -> str:
    """Of a charge, or of any code that a statement gives for it."""
    spelling = spelling_of(amounts_in(code)[0])
    if spelling is None:
        return NO_RULE
    topic = rulebook().topics[spelling.term.code]
    entries = (spelling.term.code, topic, topic.partition(".")[0])
    return next((_FAMILY[entry] for entry in entries if entry in _FAMILY), OTHER)
