from qse_shadow.words import compact, dollars, number, quantity


def test_dollars():
    assert [dollars(-1912.5), dollars(-0.004), dollars(1.005, signed=True)] == ["−$1,912.50", "$0.00", "+$1.01"]
    assert dollars(float("nan")) == dollars(None) == "–"


def test_a_tiny_share_is_not_shown_as_zero():
    assert [number(1200.0), number(-0.0), number(1 / 3), number(1.23456e-7)] == [
        "1,200",
        "0",
        "0.333333",
        "0.0000001235",
    ]


def test_units():
    assert [quantity(55.0, "MW"), quantity(-12.3, "$/MWh"), compact(-1_250_000, "$")] == [
        "55 MW",
        "−$12.30/MWh",
        "−$1.25M",
    ]
