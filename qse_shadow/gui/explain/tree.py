"""The inputs of an amount as a tree, ours beside ERCOT's."""

from collections.abc import Sequence

from PySide6.QtCore import QObject
from shiboken6 import isValid

from qse_shadow.gui import theme
from qse_shadow.gui.explain.nodes import Node
from qse_shadow.gui.formatting import tooltip
from qse_shadow.gui.tables.tree import Branch, LazyTree
from qse_shadow.gui.tasks import JOBS, Job, conclude

NAME, OURS, ERCOT = range(3)


class InputTree(LazyTree):
    def __init__(self, queue: QObject) -> None:
        """The steps of one explanation share their workings, so all work on them waits in one `queue`."""
        super().__init__("Inputs", ["Input", "Ours", "ERCOT's"], [OURS, ERCOT])
        self._queue = queue
        self.opening.connect(self._fetch)
        theme.THEME.changed.connect(self._recolor)

    def show_nodes(self, roots: Sequence[Node], path: Sequence[str] = ()) -> None:
        self.clear()
        self.setColumnHidden(ERCOT, True)
        self._fill(None, roots)
        if first := self.find_path(path) or self.topLevelItem(0):
            self.setCurrentItem(first)

    def _fill(self, parent: Branch[Node] | None, nodes: Sequence[Node]) -> None:
        branches = [_branch(node) for node in nodes]
        self.add(parent, branches)
        if any(node.ercot for node in nodes):
            self.setColumnHidden(ERCOT, False)
        for branch in branches:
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
        waiting = [self.invisibleRootItem()]
        for row in waiting:
            waiting += [row.child(n) for n in range(row.childCount())]
            if isinstance(row, Branch):
                _color(row)


def _branch(node: Node) -> Branch[Node]:
    step = node.step
    branch = Branch(node, [node.name, node.ours, f"≠ {node.ercot}" if step.differs else node.ercot], bool(node.inputs))
    title = f"{step.title} ({step.unit})" if step.unit else step.title
    branch.setToolTip(NAME, tooltip("\n".join(filter(None, [node.name, title]))))
    branch.setToolTip(OURS, tooltip(node.source))
    branch.setToolTip(ERCOT, tooltip(node.ercot_source))
    if step.differs and not node.inputs:
        for column in (NAME, OURS, ERCOT):
            font = branch.font(column)
            font.setBold(True)
            branch.setFont(column, font)
    _color(branch)
    return branch


def _color(branch: Branch[Node]) -> None:
    step = branch.node.step
    branch.setForeground(OURS, theme.color("warn" if step.value is None else "text"))
    branch.setForeground(ERCOT, theme.color("bad" if step.differs else "muted"))
