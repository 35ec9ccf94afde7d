"""From the files analysts have to the records the workspace stores."""

from qse_shadow.readers.context import ReadContext
from qse_shadow.readers.walk import read_sources
