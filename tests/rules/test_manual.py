from tests.rules.manual import PAGE, page


def test_the_rule_reference_is_current():
    assert PAGE.read_text(encoding="utf-8") == page(), "Run python -m tests.rules.manual"
