"""Kinds and categories of resource, and their telemetered statuses. Workspaces store the numbers, so never renumber."""

import zlib
from enum import IntEnum

RESOURCE_NODE = "(?!HB_|LZ_|DC_).*"  # the name of a settlement point that is no hub, load zone or DC tie


class ResourceKind(IntEnum):
    GENERATOR = 1
    FAST_START = 2  # a generator whose cold start takes at most 30 minutes
    NUCLEAR = 3
    RMR = 4
    WIND = 5
    SOLAR = 6
    STORAGE = 7
    CONTROLLABLE_LOAD = 8
    LOAD = 9

    @property
    def label(self) -> str:
        return "RMR" if self is ResourceKind.RMR else self.name.replace("_", " ").capitalize()


class ResourceStatus(IntEnum):
    ON = 1
    ONOS = 2
    ONRUC = 3
    ONOPTOUT = 4
    ONTEST = 5
    ONEMR = 6
    ONSC = 7
    OFFQS = 8
    STARTUP = 9
    SHUTDOWN = 10
    ONHOLD = 11
    OUT = 12
    OFF = 13
    EMR = 14
    EMRSWGR = 15
    ONL = 16
    OUTL = 17
    ONREG = 18
    ONOSREG = 19
    ONDSR = 20
    ONDSRREG = 21
    ONRR = 22
    ONECRS = 23
    OFFNS = 24
    ONRGL = 25
    ONCLR = 26
    ONRL = 27
    ONECL = 28
    ONFFRRRS = 29
    ONFFRRRSL = 30
    FRRSUP = 31
    FRRSDN = 32


class ResourceCategory(IntEnum):
    """A row of the Protocols' tables of generic costs."""

    NUCLEAR = 1
    COAL = 2  # and lignite
    HYDRO = 3
    COMBINED_CYCLE_OVER_90 = 4  # MW of its largest turbine
    COMBINED_CYCLE_UP_TO_90 = 5
    GAS_STEAM_SUPERCRITICAL = 6
    GAS_STEAM_REHEAT = 7
    GAS_STEAM_NON_REHEAT = 8  # or without an air preheater
    SIMPLE_CYCLE_OVER_90 = 9
    SIMPLE_CYCLE_UP_TO_90 = 10
    RECIPROCATING = 11  # and diesel
    WIND = 12
    SOLAR = 13
    STORAGE = 14
    RMR = 15
    OTHER = 16

    @property
    def label(self) -> str:
        words = self.name.replace("NON_", "NON-").replace("_90", "_90 MW").replace("_", " ")
        return "RMR" if self is ResourceCategory.RMR else words.capitalize().replace(" mw", " MW")


def names_no_group(name: str) -> bool:
    """Taken as the name of a train or group, a word such as N/A would join all the resources that have it."""
    letters = "".join(filter(str.isalnum, name)).upper()
    return bool(name) and letters in ("", "N", "NA", "NAN", "NO", "NONE", "NULL", "FALSE", "Y", "YES", "TRUE")


def number_of(name: str) -> int:
    """Rules know a train or a group by a number. A name that is a whole number is that number."""
    name = name.strip().upper()
    return int(name) if name.isascii() and name.isdigit() and len(name) < 10 else 10**9 + zlib.crc32(name.encode())
