import pytest
from PySide6.QtCore import QUrl
from PySide6.QtGui import QImage, QTextDocument

from qse_shadow.gui.shell.help import HelpWindow


@pytest.fixture
def manual(bare_window, tmp_path):
    docs = tmp_path / "docs"
    docs.mkdir()
    (tmp_path / "README.md").write_text("[Start](docs/start.md) [Formats](docs/formats.md)")
    (docs / "start.md").write_text("# Start\n\n![Wide](wide.png)\n\n[Zips](formats.md#zip-files)")
    (docs / "formats.md").write_text("# Formats\n\n" + "Text.\n\n" * 200 + "## Zip files\n\nNested archives.")
    QImage(2000, 100, QImage.Format.Format_RGB32).save(str(docs / "wide.png"))
    manual = HelpWindow(bare_window, docs)
    manual.show()
    return manual


def test_pages_follow_the_readme_and_pictures_fit(manual):
    assert list(manual.pages.values()) == ["Start", "Formats"]
    assert (
        0 < manual.browser.document().resource(QTextDocument.ResourceType.ImageResource, QUrl("wide.png")).width() < 800
    )


def test_a_link_leads_to_its_heading_and_back(manual, qtbot):
    manual.follow(QUrl("formats.md#zip-files"))
    qtbot.waitUntil(lambda: manual.browser.verticalScrollBar().value() > 1000)
    manual.back.click()
    assert manual.page.name == "start.md"


def test_search_goes_on_to_other_pages(manual):
    manual.search.setText("nested")
    manual.find_next()
    assert manual.browser.textCursor().selectedText() == "Nested"
