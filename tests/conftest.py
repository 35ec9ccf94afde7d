import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


def pytest_runtest_setup(item):
    if item.get_closest_marker("ercot_files") and not SHARED.is_dir():
        pytest.skip("ERCOT's files are not in ../shared")


@pytest.fixture(scope="session")
def shared():
    return SHARED
