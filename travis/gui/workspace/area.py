"""A layout on screen, and the ways to change it: reveal, move, float, close and maximise."""

from functools import partial

from PySide6.QtCore import QPoint, QSize, Qt, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QVBoxLayout, QWidget

from travis.gui.forms import plain_label
from travis.gui.workspace.dropping import LandingMark, landing
from travis.gui.workspace.floating import Floating
from travis.gui.workspace.group import Group, Pane
from travis.gui.workspace.layout import Layout, Node, Side, Tabs, groups
from travis.gui.workspace.presets import companions
from travis.gui.workspace.splitter import Splitter

_LEAST_FLOATING = QSize(420, 320)
_EMPTY = "Every pane is closed. View > Panes opens one; View > Reset the arrangement, all."


class PaneArea(QWidget):
    """`panes` holds all that can be shown, by key, and `arranged` says where.

    Every change is made to `arranged`, from which the groups and splitters are built anew. The
    panes' own widgets last.
    """

    rearranged = Signal()
    pane_menu_wanted = Signal(str, QPoint)

    def __init__(self) -> None:
        super().__init__()
        self.panes: dict[str, Pane] = {}
        self.arranged = Layout(Tabs([]))
        self.maximised: Tabs | None = None
        self.groups: list[Group] = []
        self.floating: dict[str, Floating] = {}
        self.keeper = QWidget(self)  # of the panes that no group holds
        self.keeper.hide()
        self._root: QWidget | None = None
        self._mark = LandingMark(self)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)

    def use(self, layout: Layout) -> None:
        self.note_floating()
        self.arranged = layout
        self.maximised = None
        self._build()

    def group_of(self, key: str) -> Group | None:
        """The group on screen that has a tab for this pane."""
        return next((group for group in self._all_groups() if key in group.keys), None)

    def is_open(self, key: str) -> bool:
        layout = self.arranged
        return key in layout.floating or key in layout.docked(layout.root, self.panes)

    def focused(self) -> str | None:
        """The pane that has the focus, or whose tab has."""
        focus = QApplication.focusWidget()
        holders = (group for group in self._all_groups() if focus and group.isAncestorOf(focus))
        return next((group.current for group in holders), None)

    def reveal(self, key: str) -> QWidget:
        """Bring a pane into view, wherever it is. It takes over from one that is maximised."""
        if self.group_of(key) is None:
            node = self._home(key)
            self.arranged.closed.discard(key)
            node.current = key
            self.maximised = self.maximised and node
            self.rebuild()
        if group := self.group_of(key):
            group.choose(key)
        return self.panes[key].widget

    def offer(self, key: str) -> None:
        """Raise a pane's tab if it has one, unless that would hide the pane with the focus."""
        group = self.group_of(key)
        if group and self.focused() not in group.keys:
            group.choose(key)

    def close_pane(self, key: str) -> None:
        self.arranged.floating.pop(key, None)
        self.arranged.closed.add(key)
        self.rebuild()

    def move_pane(self, key: str, beside: str, side: Side) -> None:
        self.arranged.place(key, self._home(beside), side)
        self.maximised = None
        self.rebuild()

    def float_pane(self, key: str, corner: QPoint | None = None) -> None:
        page = self.reveal(key)
        size = page.size().expandedTo(_LEAST_FLOATING)
        if corner is None:
            corner = page.mapToGlobal(QPoint(30, 30))
        self.arranged.floating[key] = (corner.x(), corner.y(), size.width(), size.height())
        self.rebuild()

    def dock_pane(self, key: str) -> None:
        self.arranged.floating.pop(key, None)
        self._home(key).current = key
        self.rebuild()

    def maximise(self, key: str | None) -> None:
        """Give this pane's group the whole area. None gives it back."""
        node = None if key is None or key in self.floating else self._home(key)
        if node is not self.maximised:
            self.maximised = node
            self.rebuild()

    def toggle_maximised(self, key: str) -> None:
        self.maximise(None if self.maximised else key)

    def note_floating(self) -> None:
        """Write down where the user has put the floating panes."""
        for key in self.floating.keys() & self.arranged.floating.keys():
            self.arranged.floating[key] = self.floating[key].place

    def rebuild(self) -> None:
        self.note_floating()
        self._build()

    def showEvent(self, event: QShowEvent) -> None:
        for window in self.floating.values():
            window.show()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            for window in self.floating.values():
                window.hide()

    def _all_groups(self) -> list[Group]:
        return [*self.groups, *(window.group for window in self.floating.values())]

    def _home(self, key: str) -> Tabs:
        """The pane's group. One that has none yet joins its usual companions."""
        layout = self.arranged
        if node := layout.group_of(key):
            return node
        nodes = (layout.group_of(other) for other in companions(key) if self.is_open(other))
        node = next(filter(None, nodes), None) or list(groups(layout.root))[-1]
        node.keys.append(key)
        return node

    def _build(self) -> None:
        focus = QApplication.focusWidget()
        self._clear()
        layout = self.arranged
        if self.maximised and not layout.docked(self.maximised, self.panes):
            self.maximised = None
        if layout.docked(layout.root, self.panes):
            self._root = self._widget(self.maximised or layout.root)
        else:
            self._root = note = plain_label(_EMPTY)
            note.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._column.addWidget(self._root)
        for key in layout.floating.keys() & self.panes.keys():
            group = self._group(Tabs([key]), [key])
            self.floating[key] = Floating(self, group, self.panes[key].title, layout.floating[key])
            self.floating[key].dismissed.connect(partial(self.dock_pane, key))
        for group in self._all_groups():
            group.show_current()
        self.rearranged.emit()
        if self.isVisible():
            for widget in (self._root, *self.floating.values()):
                widget.show()
        if focus and focus.isVisible():
            focus.setFocus()
        elif focus and self.groups:
            # Qt would pass it to the next field, where a letter is no command.
            max(self.groups, key=lambda group: group.width() * group.height()).claim_keys()

    def _clear(self) -> None:
        old = [widget for widget in (self._root, *self.floating.values()) if widget]
        for widget in old:
            widget.hide()
        for group in self._all_groups():
            group.release(self.keeper)
        for widget in old:
            self._column.removeWidget(widget)
            widget.deleteLater()
        self.groups = []
        self.floating = {}

    def _widget(self, node: Node) -> QWidget:
        docked = partial(self.arranged.docked, present=self.panes)
        if isinstance(node, Tabs):
            self.groups.append(self._group(node, docked(node)))
            return self.groups[-1]
        parts = [part for part in node.parts if docked(part)]
        if len(parts) == 1:
            return self._widget(parts[0])
        splitter = Splitter(node.across, parts)
        for part in parts:
            splitter.addWidget(self._widget(part))
        return splitter

    def _group(self, node: Tabs, keys: list[str]) -> Group:
        group = Group(node, {key: self.panes[key] for key in keys}, node is self.maximised)
        group.menu_asked.connect(self.pane_menu_wanted)
        group.maximise_asked.connect(self.toggle_maximised)
        group.close_asked.connect(self.close_pane)
        group.bar.pulled.connect(lambda point: self._mark.mark(landing(self.groups, point)))
        group.bar.dropped.connect(lambda point: self._drop(group.current, point))
        return group

    def _drop(self, key: str, point: QPoint) -> None:
        self._mark.hide()
        if found := landing(self.groups, point):
            if found.group.keys != [key]:
                self.move_pane(key, found.group.current, found.side)
        elif not self.window().frameGeometry().contains(point):
            self.float_pane(key, point)
