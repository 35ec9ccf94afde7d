import pytest

from qse_shadow.api import Shadow
from qse_shadow.workspace import Workspace
from tests.disputes.market import Market


@pytest.fixture
def market(tmp_path):
    with Shadow(Workspace.scratch()) as shadow:
        yield Market(shadow, tmp_path)


@pytest.fixture
def disputes(market):
    return market.shadow.disputes
