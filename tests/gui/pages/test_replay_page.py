import pytest

from qse_shadow.replay.examples import EXAMPLES


def figures(page):
    return {card.title.text(): card.value.text() for card in page.results.figures}


def choose(box, data, settle):
    box.setCurrentIndex(box.findData(data))
    box.activated.emit(box.currentIndex())
    settle()


def open_files(page, settle, **paths):
    dialog = page.open_files()
    for name, path in paths.items():
        dialog.fields[name].setText(str(path))
    dialog.ok.click()
    settle()
    return dialog


def test_it_opens_on_the_published_auction(visit):
    page = visit("replay")
    assert figures(page) == {"Need": "10 MW", "Awarded": "10 MW", "MCPC": "$4.10"}
    assert "QSE 4 gets 3 MW" in page.banner.text.text()
    assert page.results.stack.describe(9, 0) == "QSE1 B\nAwarded: 2 MW at $4.10/MW"
    page.results.stack.pick(1, 0)
    assert (page.results.bid["qse"], page.results.bid["bid"]) == ("QSE4", "A")
    page.results.show_tab("against")
    assert page.results.table.frame.status.tolist() == ["match"] * 3


def test_every_example_draws_each_of_its_periods_and_tables(visit, settle):
    for name in EXAMPLES:
        results = visit("replay", example=name).results
        for period in (0, results.period.count() - 1):
            choose(results.period, results.period.itemData(period), settle)
            assert not (results.bars if results.bars.isVisible() else results.stack).is_empty, name
            for tab in reversed(results.tabs.buttons):
                results.show_tab(tab)
            assert results.table.frame.reason.str.len().gt(0).all() and len(results.table.frame), name


def test_editing_a_bid_shows_its_effect_until_it_is_undone(visit, settle):
    page = visit("replay")
    assert not page.edit_button.isEnabled()
    page.results.table.select_where(qse="QSE1", bid="B")
    dialog = page.edit_bid()
    dialog.fields[3, "price"].setText("six")
    dialog.ok.click()
    settle()
    assert "'six' is not a number" in dialog.banner.text.text()
    dialog.fields[3, "price"].setText("6")
    dialog.ok.click()
    settle()
    assert (figures(page)["MCPC"], page.results.figures[2].detail.text()) == ("$5.20", "was $4.10")
    assert page.results.bid["outcome"] == "skipped"
    assert page.results.tabs.buttons["against"].text() == "Against ERCOT (3)"
    page.banner.button.click()
    settle()
    assert figures(page)["MCPC"] == "$4.10"


def test_a_greater_need_ends_in_a_shortfall(visit, settle):
    page = visit("replay")
    dialog = page.edit_need()
    dialog.fields[2, "mw"].setText("60")
    dialog.ok.click()
    settle()
    assert figures(page)["Awarded"] == "58 MW" and "2 MW short" in page.results.figures[1].detail.text()


@pytest.mark.parametrize("example", ["rprs", "balancing", "deployment", "obligations", "infeasibility", "rsasm"])
def test_a_row_of_any_procedure_leads_to_its_input_lines(visit, example):
    page = visit("replay", example=example)
    page.results.table.select_row(0)
    dialog = page.edit_bid()
    assert len({line for line, _ in dialog.fields}) == (2 if example == "balancing" else 1)
    dialog.reject()


def test_options_clear_again(visit, settle):
    page = visit("replay", example="capacity")
    choose(page.results.part, "REGUP", settle)
    assert figures(page)["MCPC"] == "$9.00"
    dialog = page.edit_options()
    dialog.fields["substitute"].setCurrentText("all")
    dialog.ok.click()
    settle()
    assert figures(page)["MCPC"] == "$16.00"
    cost = page.replay.tables["markets"].bid_cost.sum()
    page.switch.click()
    settle()
    assert page.replay.options["substitute"] == "all" and page.replay.tables["markets"].bid_cost.sum() < cost


def test_own_files_compare_with_the_workspace_and_can_be_stored(visit, load, settle, window, answers, tmp_path):
    (tmp_path / "awards.csv").write_text("operating_day,hour_ending,qse,determinant,value\n2005-07-12,15,QSE1,CRU,5\n")
    load(tmp_path / "awards.csv")
    page = visit("replay")
    open_files(page, settle, **EXAMPLES["auction"].files)
    assert page.sources.currentText() == "Your files"
    page.results.show_tab("against")
    assert page.results.table.frame[["qse", "replayed", "ercot"]].values.tolist()[0] == ["QSE1", 7, 5]
    answers.agree = False
    page.store()
    settle()
    assert len(window.session.shadow.data.history()) == 1
    answers.agree = True
    page.store()
    settle()
    assert window.session.shadow.settle().amount.sum() == pytest.approx(-41)
    answers.paths.append(tmp_path / "replay.csv")
    page.save()
    settle()
    assert "QSE4,A,3,4.1" in (tmp_path / "replay.csv").read_text()


def test_a_refused_file_keeps_the_dialog_and_the_replay_and_empty_files_draw_nothing(visit, settle, tmp_path):
    page = visit("replay")
    dialog = open_files(page, settle, bids=tmp_path / "absent.csv", plan=EXAMPLES["auction"].files["plan"])
    assert dialog.isVisible() and "no such file" in dialog.banner.text.text()
    assert figures(page)["MCPC"] == "$4.10"
    dialog.reject()
    for path in EXAMPLES["auction"].files.values():
        (tmp_path / path.name).write_text(path.read_text().splitlines()[0])
    open_files(page, settle, bids=tmp_path / "bids.csv", plan=tmp_path / "plan.csv")
    assert page.results.stack.is_empty and page.results.table.frame.empty
