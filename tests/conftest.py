import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if os.name == "nt":  # where the offscreen platform finds no fonts by itself
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


def pytest_make_parametrize_id(val):
    """A test's name goes into an environment variable, which Windows limits to 32,767 characters."""
    return f"length-{len(val)}" if isinstance(val, str | bytes) and len(val) > 500 else None


def pytest_runtest_setup(item):
    if item.get_closest_marker("ercot_files") and not SHARED.is_dir():
        pytest.skip("ERCOT's files are not in ../shared")


@pytest.fixture(scope="session")
def shared():
    return SHARED
