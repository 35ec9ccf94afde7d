import builtins
import gc
import os
from functools import partial
from pathlib import Path

import pytest
from hypothesis import settings

from qse_shadow.workspace import connection
from tests import sample

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if os.name == "nt":  # where the offscreen platform finds no fonts by itself
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


def pytest_sessionstart():
    """Three costs that buy nothing where every core is busy with small cases."""
    start_engine = connection._start_engine
    connection._start_engine = lambda: start_engine().execute("SET threads = 1")
    # PySide's hook, for features that we do not use, doubles the time of the imports inside pandas' functions.
    builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
    gc.set_threshold(50_000)


def pytest_collection_finish():
    """The libraries and tests are not garbage, so no collection needs to look through them."""
    gc.collect()
    gc.freeze()


def pytest_make_parametrize_id(val):
    """A test's name goes into an environment variable, which Windows limits to 32,767 characters."""
    return f"length-{len(val)}" if isinstance(val, str | bytes) and len(val) > 500 else None


def pytest_runtest_setup(item):
    if item.get_closest_marker("ercot_files") and not SHARED.is_dir():
        pytest.skip("ERCOT's files are not in ../shared")


@pytest.fixture(scope="session")
def copy_sample(tmp_path_factory):
    """Call it with a folder to get a workspace of the sample there."""
    own = tmp_path_factory.getbasetemp()
    return partial(sample.copy_sample, own.parent if "PYTEST_XDIST_WORKER" in os.environ else own)


@pytest.fixture(scope="session")
def shared():
    return SHARED
