"""The market's three designs, and the shorthand that every rule file uses."""

from qse_shadow.engine import Evidence, between
from qse_shadow.market.clock import Grain

ZONAL = between(None, "2010-11-30")
NODAL = between("2010-12-01", "2025-12-04")
RTC = between("2025-12-05")
SINCE_NODAL = between("2010-12-01")

RESERVE_ADDERS = between("2014-06-01", "2025-12-04")
RELIABILITY_ADDER = between("2015-06-25", "2025-12-04")

PROTOCOL, TRAINING, PROVISIONAL = Evidence.PROTOCOL, Evidence.TRAINING, Evidence.PROVISIONAL
DAILY, HOURLY, QUARTERLY, BY_RUN = Grain.DAY, Grain.HOUR, Grain.QUARTER, Grain.SCED
