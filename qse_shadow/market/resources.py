"""Kinds of resource and their telemetered statuses. Workspaces store the numbers, so never renumber."""

from enum import IntEnum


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
