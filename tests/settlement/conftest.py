import pytest

from qse_shadow.api import Shadow
from qse_shadow.workspace import Workspace
from tests.settlement.desk import Desk


@pytest.fixture
def desk(tmp_path):
    with Shadow(Workspace.scratch()) as shadow:
        yield Desk(shadow, tmp_path)
