import pytest

from qse_shadow.api import Shadow


@pytest.fixture
def shadow_of(tmp_path):
    """Call it with file names and their texts."""
    opened = []

    def shadow_of(files):
        for name, text in files.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        opened.append(Shadow.of([tmp_path / name for name in files]))
        return opened[-1]

    yield shadow_of
    for shadow in opened:
        shadow.close()
