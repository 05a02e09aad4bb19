"""A group of panes on screen: their tabs, its buttons, and the pane that shows."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from PySide6.QtCore import QPoint, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QStackedWidget,
    QTabBar,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from travis.gui import theme
from travis.gui.forms import action
from travis.gui.views.plot import Plot
from travis.gui.workspace.layout import Tabs

LEAST = QSize(140, 70)
_TAB_STYLE = """
QTabBar::tab {
    padding: 3px 8px 2px; border: none; border-bottom: 2px solid transparent;
    background: transparent; color: palette(window-text)
}
QTabBar::tab:hover { background: rgba(128, 128, 128, 45) }
QTabBar::tab:selected { background: palette(base); border-bottom-color: palette(highlight) }
QTabBar::tab:selected:focus { background: palette(highlight); color: palette(highlighted-text) }
"""


class Pane(NamedTuple):
    """Something that can be placed."""

    title: str
    widget: QWidget


class TabBar(QTabBar):
    """Tabs that can be pulled away. Points are on the screen."""

    pulled = Signal(QPoint)
    dropped = Signal(QPoint)
    clicked = Signal()
    close_asked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self._pressed: QPoint | None = None
        self._pulling = False
        self.setDrawBase(False)
        self.setExpanding(False)
        self.setStyleSheet(_TAB_STYLE)
        self.setAccessibleName("Panes")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if self.tabAt(point) >= 0 and event.button() == Qt.MouseButton.LeftButton:
            self._pressed = point
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            return
        moved = (event.position().toPoint() - self._pressed).manhattanLength()
        if self._pulling or moved > 2 * QApplication.startDragDistance():
            self._pulling = True
            self.pulled.emit(event.globalPosition().toPoint())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        pulling = self._pulling
        self._pressed = None
        self._pulling = False
        index = self.tabAt(event.position().toPoint())
        if pulling:
            self.dropped.emit(event.globalPosition().toPoint())
        elif event.button() == Qt.MouseButton.MiddleButton and index >= 0:
            self.close_asked.emit(index)
        elif event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit()


class Group(QWidget):
    """The signals name the pane that they are about."""

    menu_asked = Signal(str, QPoint)
    maximise_asked = Signal(str)
    close_asked = Signal(str)

    def __init__(self, node: Tabs, panes: Mapping[str, Pane], maximised: bool = False) -> None:
        super().__init__()
        self.node = node
        self.keys = list(panes)
        self.bar = TabBar()
        self._panes = panes
        self._stack = QStackedWidget()
        for pane in panes.values():
            self.bar.addTab(theme.menu_text(pane.title))
        self.bar.setCurrentIndex(self.keys.index(node.current) if node.current in panes else 0)
        self.bar.setToolTip(theme.tooltip("Drag a tab to move its pane. Double-click to maximise."))
        self.bar.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.bar.customContextMenuRequested.connect(self._tab_menu)
        self.bar.currentChanged.connect(self._chosen)
        self.bar.clicked.connect(self.claim_keys)
        self.bar.tabBarDoubleClicked.connect(lambda: self.maximise_asked.emit(self.current))
        self.bar.close_asked.connect(lambda index: self.close_asked.emit(self.keys[index]))
        self.more = self._button("Split, move, float or close", "dots-horizontal", self._menu)
        self.maximise = self._button(
            "Give the other panes their room back (Z)" if maximised else "Maximise (Z)",
            "arrow-collapse" if maximised else "arrow-expand",
            lambda: self.maximise_asked.emit(self.current),
        )
        self._lay_out()

    @property
    def current(self) -> str:
        return self.keys[self.bar.currentIndex()]

    def show_current(self) -> None:
        page = self._panes[self.current].widget
        if self._stack.indexOf(page) < 0:
            self._stack.addWidget(page)
        self._stack.setCurrentWidget(page)

    def choose(self, key: str) -> None:
        self.bar.setCurrentIndex(self.keys.index(key))

    def focus_current(self) -> None:
        """The focus goes to the pane's plot, or else to its first field."""
        page = self._panes[self.current].widget
        children: list[QWidget] = [*page.findChildren(Plot), *page.findChildren(QWidget)]
        fields = (
            child
            for child in children
            if child.isVisibleTo(page)
            and child.isEnabled()
            and child.focusPolicy() & Qt.FocusPolicy.TabFocus
        )
        next(fields, page).setFocus()

    def release(self, keeper: QWidget) -> None:
        """Hand the panes over, hidden, so that they outlive the group."""
        self.bar.blockSignals(True)  # the click that ended the group may not be over
        pages = [self._stack.widget(index) for index in range(self._stack.count())]
        for page in filter(None, pages):
            page.setParent(keeper)

    def _lay_out(self) -> None:
        # Qt passes no new palette on through the parent of a tab bar that has a style sheet.
        tabs = QHBoxLayout(holder := QWidget())
        tabs.setContentsMargins(0, 0, 0, 0)
        tabs.addWidget(self.bar)
        header = QHBoxLayout()
        header.addWidget(holder, 1)
        header.addWidget(self.more)
        header.addWidget(self.maximise)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(header)
        column.addWidget(self._stack, 1)
        # No pane, shown or not, may push the window beyond the screen.
        self._stack.setMinimumSize(1, 1)
        self.setMinimumSize(LEAST)

    def _button(self, text: str, icon: str, run: Callable[[], object]) -> QToolButton:
        button = QToolButton(autoRaise=True)
        button.setDefaultAction(action(button, text, run, icon=icon))
        button.setIconSize(QSize(14, 14))
        return button

    def _chosen(self) -> None:
        self.node.current = self.current
        self.show_current()

    def claim_keys(self) -> None:
        """Keys now mean this pane, but none of its fields takes the letters that are commands."""
        page = self._panes[self.current].widget
        (page.findChild(Plot) or page).setFocus()

    def _menu(self) -> None:
        self.menu_asked.emit(self.current, self.more.mapToGlobal(self.more.rect().bottomLeft()))

    def _tab_menu(self, where: QPoint) -> None:
        index = self.bar.tabAt(where)
        key = self.keys[index] if index >= 0 else self.current
        self.menu_asked.emit(key, self.bar.mapToGlobal(where))
