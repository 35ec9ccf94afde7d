from qse_shadow.gui.widgets import label


def test_a_line_never_breaks_between_an_amount_and_its_sign():
    text = "−$1,705.00"
    made = label(text, wrap=True)
    assert made.text() == text and made.heightForWidth(20) == label("1", wrap=True).heightForWidth(20)
