"""The View menu's part on the workspace: arrangements, the list of panes, and moving one."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QInputDialog, QMenu, QToolBar

from travis.core.errors import InputError
from travis.gui import theme
from travis.gui.forms import action, complain, sentence
from travis.gui.shell import settings
from travis.gui.workspace.layout import Side
from travis.gui.workspace.presets import DEBUG, PRESETS
from travis.gui.workspace.workspace import Workspace

_PANEL_KEYS = {
    "map": "Alt+0",
    "instance": "Alt+1",
    "customers": "Alt+2",
    "solver": "Alt+3",
    "inspector": "Alt+4",
    "unserved": "Alt+5",
    "reshape": "Alt+6",
}
_SIDES = {
    Side.INSIDE: "As a &tab beside",
    Side.LEFT: "&Left of",
    Side.RIGHT: "&Right of",
    Side.ABOVE: "&Above",
    Side.BELOW: "&Below",
}
_STEPPING = "stepping_opens_debug"


class LayoutMenu(QObject):
    """`add(menu, text, run, shortcut, icon, help)` makes a lasting entry."""

    def __init__(
        self, menu: QMenu, add: Callable[..., QAction], workspace: Workspace, switch: QToolBar
    ) -> None:
        super().__init__(menu)
        self.workspace = workspace
        self.switches: dict[str, QAction] = {}
        self._window = workspace.window()
        self._switch = switch
        self._exclusive = QActionGroup(self)
        self._listed: object = None
        self.arrangements = menu.addMenu("&Arrangement")
        self._below_names = self.arrangements.addSeparator()
        add(self.arrangements, "&Save as a new arrangement…", self._ask_name)
        self._delete = add(self.arrangements, "&Delete this arrangement", self._forget)
        self.stepping: QAction = add(
            self.arrangements,
            "S&tepping opens Debug",
            lambda: settings.store().setValue(_STEPPING, self.stepping.isChecked()),
            help="Turn to Debug when you step through a run and its sentence is out of sight",
        )
        self.stepping.setCheckable(True)
        self.stepping.setChecked(bool(settings.store().value(_STEPPING, True, bool)))
        add(menu, "&Reset the arrangement", workspace.reset, help="Put every pane back")
        self.panes = menu.addMenu("Pa&nes")
        this = menu.addMenu("T&his pane")
        this.aboutToShow.connect(lambda: self._fill(this, self._focused()))
        self.maximise = add(
            menu,
            "&Maximise the pane",
            lambda: workspace.toggle_maximised(self._focused()),
            "Z",
            "arrow-expand",
            "Give all the room to the pane that has the focus, or take it back",
        )
        self.maximise.setCheckable(True)
        self.maximise.triggered.connect(self._follow)
        workspace.rearranged.connect(self._follow)
        workspace.pane_menu_wanted.connect(self.pop_up)
        self._follow()

    def stepped(self) -> None:
        """The user steps through a run. A pane that they have maximised is left alone."""
        workspace = self.workspace
        if self.stepping.isChecked() and not (workspace.arranged.steps or workspace.maximised):
            left = self.switches[workspace.arrangements.name]
            key = f" ({left.shortcut().toString()})" if left.shortcuts() else ""
            back = f"{workspace.arrangements.name}{key}"
            workspace.arrange(DEBUG)
            workspace.document.said.emit(f"This is Debug. {back}, at the top right, leads back.")

    def pop_up(self, key: str, where: QPoint) -> None:
        menu = QMenu(self._window)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._fill(menu, key)
        menu.popup(where)

    def _focused(self) -> str:
        return self.workspace.focused() or self.workspace.map.chart.name

    def _fill(self, menu: QMenu, key: str) -> None:
        workspace = self.workspace
        for old in menu.findChildren(QMenu, options=Qt.FindChildOption.FindDirectChildrenOnly):
            old.deleteLater()
        menu.clear()

        def add(to: QMenu, text: str, run: Callable[..., object], *arguments: object) -> QAction:
            to.addAction(entry := action(to, text, partial(run, *arguments)))
            return entry

        group = workspace.group_of(key)
        docked = group in workspace.groups
        shares = group is not None and len(group.keys) > 1
        for text, side in (("Split to the &right", Side.RIGHT), ("Split &down", Side.BELOW)):
            entry = add(menu, text, workspace.split, key, side)
            entry.setEnabled(docked and (shares or workspace.is_chart(key)))
        moving = menu.addMenu("&Move")
        for side, text in _SIDES.items():
            targets = moving.addMenu(text)
            for other in workspace.groups:
                if other is not group:
                    title = theme.menu_text(workspace.panes[other.current].title)
                    add(targets, title, workspace.move_pane, key, other.current, side)
            targets.setEnabled(not targets.isEmpty())
        if key in workspace.floating:
            add(menu, "Put &back into the window", workspace.dock_pane, key)
        else:
            add(menu, "&Float", workspace.float_pane, key)
        add(menu, "&Close", workspace.close_pane, key)
        menu.addSeparator()
        opening = menu.addMenu("&Open here")
        for other_key, pane in workspace.panes.items():
            if docked and group and other_key not in group.keys:
                title = theme.menu_text(pane.title)
                add(opening, title, workspace.move_pane, other_key, key, Side.INSIDE)
        opening.setEnabled(docked)

    def _follow(self) -> None:
        workspace = self.workspace
        arrangements = workspace.arrangements
        if list(self.switches) != arrangements.names:
            self._list_arrangements()
        if (listed := [(key, pane.title) for key, pane in workspace.panes.items()]) != self._listed:
            self._listed = listed
            self._list_panes()
        self.switches[arrangements.name].setChecked(True)
        self._delete.setEnabled(arrangements.name not in PRESETS)
        self.maximise.setChecked(workspace.maximised is not None)

    def _list_arrangements(self) -> None:
        for entry in self.switches.values():
            _discard(entry, self.arrangements, self._switch)
        self.switches = {}
        for number, name in enumerate(self.workspace.arrangements.names, 1):
            entry = self.switches[name] = action(
                self._window,
                theme.menu_text(name),
                partial(self.workspace.arrange, name),
                f"Ctrl+Alt+{number}" if number <= 9 else None,
                help=PRESETS[name].help if name in PRESETS else "An arrangement of your own",
            )
            entry.setCheckable(True)
            self._exclusive.addAction(entry)
            self.arrangements.insertAction(self._below_names, entry)
            if name in PRESETS:
                self._switch.addAction(entry)

    def _list_panes(self) -> None:
        workspace = self.workspace
        for entry in self.panes.actions():
            _discard(entry, self.panes)
        charts = list(workspace.views)[1:10]
        keys = {name: f"Ctrl+{number}" for number, name in enumerate(charts, 1)} | _PANEL_KEYS
        for key, pane in workspace.panes.items():
            go = partial(workspace.go_to, key)
            entry = action(self._window, pane.title, go, keys.get(key))
            entry.setData(key)
            self.panes.addAction(entry)

    def _ask_name(self) -> None:
        dialog = QInputDialog(self._window)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle("Save the arrangement")
        dialog.setLabelText("A name for the panes as they are now:")
        dialog.textValueSelected.connect(self._save)
        dialog.open()

    def _save(self, name: str) -> None:
        workspace = self.workspace
        workspace.note_floating()
        try:
            workspace.arrangements.save_as(name, workspace.arranged)
        except InputError as error:
            complain(self._window, "The arrangement was not saved.", sentence(str(error)))
        else:
            self._store()

    def _forget(self) -> None:
        self.workspace.arrangements.delete()
        self._store()

    def _store(self) -> None:
        self.workspace.arrange(self.workspace.arrangements.name)
        self.workspace.arrangements.write(settings.store())


def _discard(entry: QAction, *holders: QMenu | QToolBar) -> None:
    for holder in holders:
        holder.removeAction(entry)
    entry.setShortcuts([])
    entry.deleteLater()
