"""Charts with units, a legend, hover values, clicks and PNG export. Colors are the theme's tokens."""

from qse_shadow.gui.charts.bars import BarChart, Bars, Waterfall
from qse_shadow.gui.charts.base import Chart
from qse_shadow.gui.charts.heat_map import HeatMap, Mark
from qse_shadow.gui.charts.lines import LineChart, TimeChart
from qse_shadow.gui.charts.traces import Trace
