"""ERCOT charged $765 in each of five hours, where $255 is right."""

import pytest

from tests.disputes.market import MADE


@pytest.mark.parametrize(
    ("final", "recovered"),
    [([255] * 5, 2550), ([765] * 5, 0), ([255, 255, 665, 765, 765], 1120), ([100] * 5, 2550), ([900] * 5, 0)],
)
def test_a_later_statement_gives_back_between_nothing_and_the_claim(market, disputes, final, recovered):
    market.high_charge()
    dispute = market.dispute()
    assert disputes.recovery(dispute) is None
    market.final(final)
    row = disputes.table().iloc[0]
    assert (row["recovered"], row["outstanding"], row["later_statement"]) == (recovered, 2550 - recovered, "RTM Final")


def test_correcting_our_own_data_recovers_nothing(market, disputes):
    market.high_charge()
    dispute = market.dispute()
    market.hourly("RUINFQ", 30, qse="QSE1")
    market.final([765] * 5)
    assert disputes.recovery(dispute).cents == 0


def test_what_the_true_up_takes_again_is_outstanding_again(market, disputes):
    market.high_charge()
    dispute = market.dispute()
    market.final([255] * 5)
    market.final([255, 765, 765, 765, 765], kind="RTM_TRUEUP", version=3)
    assert disputes.lines(dispute)["recovered"].tolist() == [510, 0, 0, 0, 0]


def test_days_without_a_later_statement_stay_outstanding(market, disputes):
    market.high_charge()
    market.high_charge("2025-02-06")
    (dispute,) = disputes.make(market.findings(), on=MADE)
    market.final([255] * 5)
    back = disputes.recovery(dispute)
    assert (back.cents, back.outstanding, back.days) == (255_000, 255_000, 1)
    assert disputes.lines(dispute)["recovered"].isna().tolist() == [False] * 5 + [True] * 5
