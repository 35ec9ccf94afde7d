import pytest

from qse_shadow.workspace import Workspace


@pytest.fixture
def workspace():
    with Workspace.scratch() as scratch:
        yield scratch
