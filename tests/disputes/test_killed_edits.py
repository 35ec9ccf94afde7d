import random

from qse_shadow.api import Shadow
from qse_shadow.disputes.decisions import Decision
from tests.disputes.market import Market, keep_disputing
from tests.workspace.children import confirmed_before_a_kill

KILLS = 6


def test_a_killed_process_leaves_each_edit_whole_or_absent(tmp_path):
    path, chance = tmp_path / "books.qse", random.Random(5)
    with Shadow.open(path, create=True) as shadow:
        Market(shadow, tmp_path).short_award()
        first = least = shadow.workspace.revision
    for kill in range(KILLS):
        confirmed = confirmed_before_a_kill(keep_disputing, path, 1 + kill % 2, chance.uniform(0, 0.15))
        with Shadow.open(path) as shadow:
            least = max(least, *confirmed)
            assert least <= shadow.workspace.revision <= least + 1
            least = shadow.workspace.revision
            check_whole(shadow, least - first)
    assert least - first >= KILLS / 2


def check_whole(shadow, edits):
    """Edits come in threes: make, fill in, withdraw."""
    disputes, step = shadow.disputes.all(), edits % 3
    assert [len(each.history) for each in disputes] == [3] * (edits // 3) + [step] * bool(step)
    assert shadow.findings.all()[0].decision is (Decision.DISPUTED if step else Decision.OPEN)
    for each in disputes[-1:]:
        assert shadow.disputes.evidence(each).lines["cents"].sum() == 191_250
        assert (each.reasons == each.contact == each.name) == (step != 1)
