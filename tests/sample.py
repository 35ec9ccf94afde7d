"""Today's sample, which takes long to build: the first test to need it builds it for all workers."""

import shutil
import tempfile
from pathlib import Path

from qse_shadow.api.sample import build_sample
from qse_shadow.market import clock


def copy_sample(store: Path, folder: Path, progress=None, today=None) -> Path:
    """As `build_sample`, without the CSV files. `store` keeps what has been built."""
    today = today or clock.today()
    if not (built := next(store.glob(f"sample-{today}-*/built/*"), None)):
        made = build_sample(Path(tempfile.mkdtemp(prefix=f"sample-{today}-", dir=store)), today=today)
        (made.parent / "built").mkdir()
        built = made.rename(made.parent / "built" / made.name)  # only now can another worker see it
    return Path(shutil.copy(built, folder))
