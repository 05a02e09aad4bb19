"""A run's search tree as it was known at a step.

A node's children are made only when it is opened.
"""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from travis.core.numbers import pretty
from travis.gui import theme
from travis.gui.debugger.control.summary import OUTCOME_COLOURS
from travis.solvers.protocol import Node, Outcome, Step
from travis.solvers.trace.tree import Path, Tree, parent

MOST_OPEN = 600
"""Rows that open by themselves. On a longer path the user opens the rest."""
_WORDS = {
    Outcome.BEST: "new best",
    Outcome.ACCEPTED: "kept",
    Outcome.REJECTED: "rejected",
    Outcome.PRUNED: "cut",
}


class _Item(QTreeWidgetItem):
    def __init__(self, node: Node) -> None:
        numbers = ("" if number is None else pretty(number) for number in (node.value, node.bound))
        fate = ": ".join(filter(None, (_WORDS[node.outcome], node.reason)))
        super().__init__([node.label, *numbers, fate])
        self.node = node
        self.setForeground(3, theme.colour(OUTCOME_COLOURS[node.outcome]))
        self.setToolTip(3, theme.tooltip(fate))
        for column in (1, 2):
            self.setTextAlignment(
                column, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            )


class TreeView(QTreeWidget):
    """The path to the step's node is open, and so is whatever the user opened."""

    def __init__(self) -> None:
        super().__init__()
        self.setHeaderLabels(["Search tree", "Value", "Bound", "Outcome"])
        self.setUniformRowHeights(True)
        self.setIndentation(10)
        self.setAlternatingRowColors(True)
        for column, width in enumerate((100, 52, 52)):
            self.setColumnWidth(column, width)
        self._tree = Tree(0)
        self._iteration = 0
        self._known: dict[Path | None, dict[Path, Node]] = {}
        self._items: dict[Path, _Item] = {}
        self._opened: set[Path] = set()
        self.itemExpanded.connect(self._expanded)
        self.itemCollapsed.connect(lambda item: self._opened.discard(item.node.path))

    def show_step(self, tree: Tree, step: Step) -> None:
        if tree is not self._tree:
            self._opened = set()
        self._tree = tree
        self._iteration = step.iteration
        self._known = {}
        self._items = {}
        for node in step.nodes:  # a full tree has not taken them
            self._known.setdefault(parent(node.path), {})[node.path] = node
        here = step.nodes[-1].path if step.nodes else ()
        self.blockSignals(True)
        self.clear()
        self._fill(self.invisibleRootItem(), None)
        for path in sorted(
            {*self._opened, *(here[:depth] for depth in range(max(1, len(here))))}, key=len
        ):
            if (item := self._items.get(path)) and len(self._items) < MOST_OPEN:
                self._fill(item, path)
                item.setExpanded(True)
        self.blockSignals(False)
        if item := self._items.get(here):
            self.setColumnWidth(0, max(self.columnWidth(0), 10 * len(here) + 80))
            self.setCurrentItem(item)
            self.scrollToItem(item)

    def _children(self, path: Path | None) -> list[Node]:
        recorded = {node.path: node for node in self._tree.children(path, self._iteration)}
        return list((recorded | self._known.get(path, {})).values())

    def _fill(self, holder: QTreeWidgetItem, path: Path | None) -> None:
        if holder.childCount():
            return
        items = [_Item(node) for node in self._children(path)]
        for item in items:
            self._items[item.node.path] = item
            if item.node.path in self._known or self._tree.children(
                item.node.path, self._iteration
            ):
                item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
        holder.addChildren(items)

    def _expanded(self, item: _Item) -> None:
        self._opened.add(item.node.path)
        self._fill(item, item.node.path)
