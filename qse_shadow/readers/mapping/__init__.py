"""Column mappings: how the analyst tells us to read a table in no known format, such as a historian export."""

from qse_shadow.readers.mapping.guessing import guess
from qse_shadow.readers.mapping.previewing import Preview, Trial, preview, try_mapping
