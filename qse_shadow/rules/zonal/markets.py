"""The order of a zonal hour's markets: DAM, AP1, AP2 and so on. DEFAULT markets stand outside it."""

from qse_shadow.engine.conditions import named

OURS = "The code is ours."
ORDER = "DAM|AP([0-9]+)"

IS_DAM = named("market", "DAM", "it is the DAM")
IS_DEFAULT = named("market", "DEFAULT[0-9]*", "it is a DEFAULT market")
IS_UNKNOWN = ~named("market", ORDER, "it is the DAM or an AP market") & ~IS_DEFAULT
