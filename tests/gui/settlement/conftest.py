import pytest

from tests.gui.settlement import books


@pytest.fixture(autouse=True)
def _a_week_later(it_is):
    it_is("2025-03-11")


@pytest.fixture
def write(tmp_path):
    """Call it with file names and their texts to get their paths."""

    def write(files):
        for name, text in files.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        return [tmp_path / name for name in files]

    return write


@pytest.fixture
def load_texts(load, write):
    return lambda files: load(*write(files))


@pytest.fixture
def loaded(load_texts):
    load_texts(books.FILES)
