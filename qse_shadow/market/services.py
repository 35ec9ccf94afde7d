"""The ancillary services. Rules, readers and templates all follow this list."""

import re
from dataclasses import dataclass
from datetime import date
from functools import lru_cache


@dataclass(frozen=True)
class Service:
    code: str  # the xx in a determinant's code
    title: str
    report_name: str  # as in ERCOT's price reports
    since: date
    spellings: tuple[str, ...] = ()
    sub_types: tuple[str, ...] = ()  # these add up to the service

    def __str__(self) -> str:
        return self.code


_ZONAL = date(2001, 7, 31)

SERVICES: list[Service] = [
    Service("RU", "Reg-Up", "REGUP", _ZONAL, ("Regulation Up", "URS", "RGSU")),
    Service("RD", "Reg-Down", "REGDN", _ZONAL, ("Regulation Down", "DRS", "RGSD")),
    Service(
        "RR", "RRS", "RRS", _ZONAL, ("Responsive Reserve", "Responsive Reserve Service", "Responsive",
                                     "Responsive Reserves"),
        ("RRSPFR", "RRSFFR", "RRSUFR", "RRSPF", "RRSFF", "RRSUF",
         "RRSGN", "RRSLD", "RRSNC", "RRS for Gen", "RRS for CLR", "RRS for NCLR"),
    ),
    Service(
        "NS", "Non-Spin", "NSPIN", _ZONAL, ("NSRS", "Non-Spinning Reserve", "Non-Spinning", "Non-Spin Reserve",
                                            "Non-Spinning Reserves"),
        ("On-Non-Spin", "Off-Non-Spin", "NSPNM", "ONNS", "OFFNS"),
    ),
    Service(
        "ECR", "ECRS", "ECRS", date(2023, 6, 10), ("Contingency Reserve", "ERCOT Contingency Reserve Service"),
        ("ECRSSD", "ECRSMD", "ECRSS", "ECRSM", "OFFEC"),
    ),
]  # fmt: skip


@lru_cache(maxsize=8192)
def squeeze(text: str) -> str:
    """A name without case, spaces or punctuation, for matching."""
    return re.sub(r"[^A-Z0-9]", "", text.upper())


def find_service(text: str) -> Service | None:
    """The service that a name, code or sub-type stands for, however it is spelled."""
    wanted = squeeze(text)
    for service in SERVICES:
        names = (service.code, service.title, service.report_name, *service.spellings, *service.sub_types)
        if wanted in map(squeeze, names):
            return service
    return None
