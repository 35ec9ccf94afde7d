import pytest

from tests.gui.mornings.clicks import Mouse


@pytest.fixture
def mouse(window, click):
    return Mouse(window, click)


@pytest.fixture
def saved(tmp_path_factory):
    """Call it with Books to get the folder that has their files."""
    return lambda books: books.write(tmp_path_factory.mktemp("files"))
