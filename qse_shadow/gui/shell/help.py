"""The manual, read offline from the Markdown pages that ship with the program."""

import re
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QFontDatabase,
    QIcon,
    QImage,
    QKeySequence,
    QShortcut,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextLength,
    QTextTable,
    QTextTableCellFormat,
)
from PySide6.QtWidgets import QDialog, QLineEdit, QTextBrowser, QWidget

from qse_shadow.gui import theme
from qse_shadow.gui.shell.sidebar import Sidebar
from qse_shadow.gui.widgets import Banner, hbox, tool_button, vbox

_PICTURE_WIDTH = 700


def manual_pages(folder: Path) -> dict[Path, str]:
    """Each page's title, in the order in which the manual's index or the README first links to it."""
    pages = sorted(folder.rglob("*.md"))
    indexes = [
        path for path in (folder / "README.md", folder / "index.md", folder.parent / "README.md") if path.exists()
    ]
    links = indexes[0].read_text(encoding="utf-8") if indexes else ""

    def place(page: Path) -> float:
        link = re.search(rf"[(/]{re.escape(page.name)}", links)
        return -1 if page in indexes else link.start() if link else float("inf")

    def title(page: Path) -> str:
        heading = re.search(r"^# +(.+)", page.read_text(encoding="utf-8"), re.MULTILINE)
        return heading[1].replace("`", "") if heading else page.stem

    return {page.resolve(): title(page) for page in sorted(pages, key=place)}


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    block = document.begin()
    while block.isValid():
        yield block
        block = block.next()


def _anchor(heading: str) -> str:
    """As GitHub derives it."""
    return re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget, folder: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle("QSE Shadow manual")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(1040, 660)
        self.pages = manual_pages(folder)
        self._history: list[tuple[Path, str]] = []
        self.contents = Sidebar(((QIcon(), title) for title in self.pages.values()), 250)
        self.browser, self.banner = QTextBrowser(openLinks=False), Banner(closable=True)
        self.search = QLineEdit(placeholderText="Find in the manual", clearButtonEnabled=True)
        self.search.setFixedWidth(220)
        self.back = tool_button("arrow-left", "Back (Alt+Left)", self.go_back)
        tools = hbox(self.back, (self.banner, 9), None, self.search, margins=6)
        self.setLayout(hbox(self.contents, (vbox(tools, self.browser, spacing=0), 1), spacing=0))
        self.contents.currentRowChanged.connect(lambda row: self.show_page(list(self.pages)[row]))
        self.browser.anchorClicked.connect(self.follow)
        self.search.returnPressed.connect(self.find_next)
        QShortcut(QKeySequence.StandardKey.Back, self, self.go_back)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        if self.pages:
            self.contents.setCurrentRow(0)
        else:
            self.browser.setPlainText(f"The manual is missing from {folder}. Install QSE Shadow again.")

    @property
    def page(self) -> Path:
        return self._history[-1][0]

    def show_page(self, page: Path, anchor: str = "") -> None:
        self._history.append((page, anchor))
        self.back.setEnabled(len(self._history) > 1)
        self.banner.hide()
        self.contents.blockSignals(True)
        self.contents.setCurrentRow(list(self.pages).index(page))
        self.contents.blockSignals(False)
        self.browser.setDocument(self._typeset(page))
        self.browser.scrollToAnchor(anchor)

    def go_back(self) -> None:
        if len(self._history) > 1:
            self._history.pop()
            self.show_page(*self._history.pop())

    def follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
            return
        target = (self.page.parent / link.path()).resolve() if link.path() else self.page
        if target in self.pages:
            self.show_page(target, link.fragment())
        else:
            self.banner.say(f"{link.path()} is part of the source code, not of the manual.")

    def find_next(self) -> None:
        """In this page, and then in those that follow."""
        wanted, pages = self.search.text(), list(self.pages)
        if not wanted or not pages or self.browser.find(wanted):
            return
        after = pages.index(self.page) + 1
        for page in pages[after:] + pages[:after]:
            if wanted.casefold() in page.read_text(encoding="utf-8").casefold():
                self.show_page(page)
                self.browser.find(wanted)
                return
        self.banner.say(f"The manual does not mention {wanted}.")

    def _typeset(self, page: Path) -> QTextDocument:
        document = QTextDocument(self.browser)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() + 1)
        document.setDefaultFont(font)
        document.setMarkdown(page.read_text(encoding="utf-8"))
        document.setDocumentMargin(22)
        for block in _blocks(document):
            _style_block(block)
            self._fit_pictures(document, block, page.parent)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                _style_table(frame)
        return document

    def _fit_pictures(self, document: QTextDocument, block: QTextBlock, folder: Path) -> None:
        for span in block.textFormats():
            if span.format.isImageFormat():
                picture = span.format.toImageFormat()
                image = QImage(str(folder / picture.name()))
                width = min(image.width(), _PICTURE_WIDTH)
                if width:
                    image = image.scaledToWidth(
                        round(width * self.devicePixelRatio()), Qt.TransformationMode.SmoothTransformation
                    )
                document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(picture.name()), image)
                picture.setWidth(width)
                _select(block, span.start, span.length).setCharFormat(picture)


def _select(block: QTextBlock, start: int, length: int) -> QTextCursor:
    cursor = QTextCursor(block)
    cursor.setPosition(block.position() + start)
    cursor.setPosition(block.position() + start + length, QTextCursor.MoveMode.KeepAnchor)
    return cursor


def _style_block(block: QTextBlock) -> None:
    layout = block.blockFormat()
    is_code = layout.hasProperty(QTextFormat.Property.BlockCodeLanguage)
    if layout.headingLevel():
        layout.setTopMargin(16 if block.position() else 0)
        layout.setBottomMargin(8)
    elif is_code:
        layout.setBackground(theme.color("sunken"))
        layout.setNonBreakableLines(False)
    QTextCursor(block).setBlockFormat(layout)
    for span in block.textFormats():
        style = span.format
        if layout.headingLevel():
            style.setAnchor(True)
            style.setAnchorNames([_anchor(block.text())])
        elif is_code or style.fontFixedPitch():
            fixed = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
            style.setFontFamilies(["Consolas", fixed])
        else:
            continue
        _select(block, span.start, span.length).setCharFormat(style)


def _style_table(table: QTextTable) -> None:
    layout = table.format()
    layout.setBorderCollapse(True)
    layout.setBorder(1)
    layout.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
    layout.setBorderBrush(theme.color("border"))
    layout.setCellPadding(5)
    layout.setWidth(QTextLength(QTextLength.Type.PercentageLength, 98))
    layout.setTopMargin(6)
    layout.setBottomMargin(8)
    table.setFormat(layout)
    for column in range(table.columns()):
        header = QTextTableCellFormat()
        header.setBackground(theme.color("sunken"))
        table.cellAt(0, column).setFormat(header)
