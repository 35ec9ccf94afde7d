"""The console program."""

import sys

from qse_shadow.cli import main

sys.exit(main())
