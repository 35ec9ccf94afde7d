"""The inputs of an amount as a tree, ours beside ERCOT's."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Qt, QTimer
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QStyleOptionViewItem, QTreeWidgetItem
from shiboken6 import isValid

from qse_shadow.api.reference import Kind
from qse_shadow.gui import theme
from qse_shadow.gui.explain.nodes import Node
from qse_shadow.gui.explain.wrapped_name import SOURCES, TITLE, WrappedName
from qse_shadow.gui.formatting import tooltip
from qse_shadow.gui.tables.model import Index
from qse_shadow.gui.tables.tree import Branch, LazyTree
from qse_shadow.gui.tasks import JOBS, Job, conclude

NAME, OURS, ERCOT = range(3)


class InputTree(LazyTree):
    def __init__(self, queue: QObject) -> None:
        """The steps of one explanation share their workings, so all work on them waits in one `queue`."""
        super().__init__("Inputs", ["Input", "Ours", "ERCOT's"], [OURS, ERCOT])
        self._queue = queue
        self.setUniformRowHeights(False)
        self.setWordWrap(True)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setIndentation(10)
        self._names = WrappedName(self)
        self.setItemDelegateForColumn(NAME, self._names)
        self.header().sectionResized.connect(self.scheduleDelayedItemsLayout)
        self._in_sight: QTreeWidgetItem | None = None
        self._scroll = QTimer(self, singleShot=True, interval=0)  # rows have their heights only after the layout
        self._scroll.timeout.connect(self._scroll_to_row)
        self.opening.connect(self._fetch)
        theme.THEME.changed.connect(self._recolor)

    def show_nodes(self, roots: Sequence[Node], path: Sequence[str] = ()) -> None:
        self.clear()
        self.setColumnHidden(ERCOT, True)
        self._fill(None, roots)
        if first := self.find_path(path) or self.topLevelItem(0):
            self.setCurrentItem(first)
        self._in_sight = first if path else next((row for row in self.rows() if _is_cause(row.node)), None)
        self._scroll.start()

    def _scroll_to_row(self) -> None:
        if self._in_sight:
            self.scrollToItem(self._in_sight, self.ScrollHint.PositionAtCenter)

    def drawRow(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().drawRow(painter, option, index)
        self._names.paint_sources(painter, index.sibling(index.row(), NAME))

    def likely_input(self) -> Branch[Node] | None:
        """The selected input; failing that, the first in view that differs or is missing, or just the first."""
        inputs = [row for row in self.rows() if row.node.can_override]
        wanted = [row for row in inputs if row is self.currentItem()]
        wanted += [row for row in inputs if row.node.step.differs or row.node.step.value is None]
        return next(iter(wanted + inputs), None)

    def _fill(self, parent: Branch[Node] | None, nodes: Sequence[Node]) -> None:
        branches = [_branch(node) for node in nodes]
        self.add(parent, branches)
        if any(node.ercot for node in nodes):
            self.setColumnHidden(ERCOT, False)
        for branch in branches:
            for column in (OURS, ERCOT):
                branch.setTextAlignment(column, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop)
            if branch.node.children:
                self._fill(branch, branch.node.children)
                branch.setExpanded(True)

    def _fetch(self, branch: Branch[Node]) -> None:
        node = branch.node

        def arrived(nodes: list[Node]) -> None:
            if isValid(branch) and branch.treeWidget() and not branch.childCount():
                self._fill(branch, nodes)

        JOBS.submit(Job(self._queue, lambda _: node.open(), lambda job: conclude(job, arrived, None), ""))

    def _recolor(self) -> None:
        for row in self.findItems("", Qt.MatchFlag.MatchContains | Qt.MatchFlag.MatchRecursive):
            if isinstance(row, Branch):
                _color(row)


def _is_cause(node: Node) -> bool:
    return node.step.differs and not node.inputs


def _branch(node: Node) -> Branch[Node]:
    step = node.step
    branch = Branch(node, [node.name, node.ours, f"● {node.ercot}" if step.differs else node.ercot], bool(node.inputs))
    title = f"{step.title} ({step.unit})" if step.unit else step.title
    branch.setData(NAME, TITLE, step.title if step.term and step.term.kind is not Kind.CHARGE else "")
    branch.setData(NAME, SOURCES, _files(node))
    branch.setToolTip(NAME, tooltip("\n".join(filter(None, [node.name, title]))))
    branch.setToolTip(OURS, tooltip(node.source))
    branch.setToolTip(ERCOT, tooltip(node.ercot_source))
    if _is_cause(node):
        for column in (NAME, OURS, ERCOT):
            font = branch.font(column)
            font.setBold(True)
            branch.setFont(column, font)
    _color(branch)
    return branch


def _files(node: Node) -> list[str]:
    ours, theirs = node.source if node.step.origin else "", node.ercot_source if node.step.differs else ""
    return list(filter(None, [ours, theirs and f"ERCOT's: {theirs}"]))


def _color(branch: Branch[Node]) -> None:
    step = branch.node.step
    branch.setForeground(OURS, theme.color("warn" if step.value is None else "text"))
    branch.setForeground(ERCOT, theme.color("bad" if step.differs else "muted"))
