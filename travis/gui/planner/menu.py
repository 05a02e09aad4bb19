"""The Day menu, and the row of its main buttons in the arrangement "Plan the day".

Each command imports its module when it is chosen, so that the window starts without them.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QToolBar

from travis.gui.planner.host import Host
from travis.problems.perishable.instance import Instance


class Entry(NamedTuple):
    text: str  # with its mnemonic
    run: Callable[[Host], object]
    help: str
    shortcut: str = ""
    icon: str = ""
    button: str = ""  # its text in the row of buttons, if it is one of the main ones
    general: bool = False  # it is offered for the other problems too


# Before the day.


def _of_terms(command: str) -> Callable[[Host], object]:
    def run(host: Host) -> None:
        from travis.gui.planner.terms import actions

        getattr(actions, command)(host)

    return run


def _plan_opened(host: Host) -> None:
    """A planner's day that comes without a plan plans itself."""
    shown = host.document.shown
    is_day = isinstance(shown.instance, Instance) and shown.speech.has_units and shown.planning
    if is_day:
        from travis.gui.planner.terms import margin_hint

        margin_hint.watch(host)
    if is_day and shown.instance.n and not (shown.plan and shown.plan.tours):
        _of_terms("search")(host)


ORDERS: tuple[Entry, ...] = (
    Entry(
        "&Plan",
        _of_terms("plan"),
        "Serve as much as possible, and then spend least",
        "Ctrl+Return",
        "auto-fix",
        "Plan",
    ),
    Entry(
        "&Add an order…",
        _of_terms("add_order"),
        "Type in an order, with its latitude and longitude",
        "Ctrl+Shift+N",
        "plus-box-outline",
        "Add an order",
    ),
    Entry(
        "Aim and &margins…",
        _of_terms("set_terms"),
        "Keep a safety margin on travel and on shelf life",
        icon="shield-half-full",
        button="Margins",
    ),
    Entry(
        "Split large orders into &loads",
        _of_terms("split_loads"),
        "Split each order that no vehicle holds into full loads and a rest",
    ),
    Entry(
        "&Hold back",
        _of_terms("hold_back"),
        "Plan without the selected customers for now",
        "Ctrl+B",
    ),
    Entry("Release all h&eld orders", _of_terms("release_all"), "Plan for them again"),
)

# During the day.


def _of_now(command: str) -> Callable[[Host], object]:
    def run(host: Host) -> None:
        from travis.gui.planner.now import actions

        getattr(actions, command)(host)

    return run


def _now_opened(host: Host) -> None:
    """A day that was saved after it had begun comes back with its Now pane."""
    if host.document.state.now is not None:
        _of_now("pane")(host)


NOW: tuple[Entry, ...] = (
    Entry(
        "It is &now…",
        _of_now("set_now"),
        "Freeze what has begun, say what has happened, and replan the rest",
        "Ctrl+T",
        "clock-outline",
        "It is now…",
    ),
    Entry("Add a r&ush order…", _of_now("add_rush_order"), "An order that comes in during the day"),
    Entry("&Cancel an order…", _of_now("cancel_order"), "If it has been begun, it is waste"),
    Entry("Take a &vehicle or a line out…", _of_now("take_out"), "From now, or from a later time"),
    Entry("Report a t&our as late…", _of_now("report_late"), "Move its remaining stops"),
    Entry(
        "&Replan from now",
        _of_now("replan"),
        "Plan the rest of the day, and change as little as pays",
        "Ctrl+Shift+Return",
    ),
)

# The manager's questions.


def _scenarios(host: Host) -> None:
    from travis.gui.planner.manager.window import show_scenarios

    show_scenarios(host)


def _fewest_vehicles(host: Host) -> None:
    from travis.gui.planner.manager.window import find_fewest

    find_fewest(host)


def _delay_test(host: Host) -> None:
    from travis.gui.planner.manager.window import show_delays

    show_delays(host)


WHAT_IF = (
    Entry(
        "&What if…",
        _scenarios,
        "Compare the day with one more vehicle, a longer shelf life or a faster line",
        icon="scale-balance",
        button="What if…",
    ),
    Entry("Find the &fewest vehicles", _fewest_vehicles, "The fewest that serve all orders"),
    Entry("&Test for delays…", _delay_test, "The chance of each stop to be late or stale"),
)

# Handing it out.


def _show_sheets(host: Host) -> None:
    from travis.gui.planner.sheets.dialog import show_sheets

    show_sheets(host)


SHEETS: tuple[Entry, ...] = (
    Entry(
        "Print the &sheets…",
        _show_sheets,
        "A production list per line and a sheet per vehicle: on paper, as PDF or for Excel",
        "Ctrl+P",
        "printer-outline",
        "Sheets",
        general=True,
    ),
)

# The next day.


def _new_day(host: Host) -> None:
    from travis.gui.planner.project.new_day import ask_new_day

    ask_new_day(host)


TOMORROW: tuple[Entry, ...] = (
    Entry(
        "Save as a pro&ject…",
        lambda host: host.files.save_project(),
        "Keep the day in one file, with its plan, its scenarios and how its table was read",
        general=True,
    ),
    Entry(
        "New &day from this one…",
        _new_day,
        "Take a new table's orders, with this day's vehicles, lines, margins and scenarios",
        icon="calendar-arrow-right",
        button="New day",
    ),
)


class DayMenu:
    """Fills the menu and the row by `add(menu, text, run, shortcut, icon, help)`."""

    def __init__(self, menu: QMenu, row: QToolBar, host: Host, add: Callable[..., QAction]) -> None:
        self._host = host
        self._row = row
        self._actions: list[QAction] = []
        row.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for group in filter(None, (ORDERS, NOW, WHAT_IF, SHEETS, TOMORROW)):
            for entry in group:
                run = partial(entry.run, host)
                made = add(menu, entry.text, run, entry.shortcut, entry.icon, entry.help)
                if not entry.general:
                    self._actions.append(made)
                if entry.button:
                    made.setIconText(entry.button)
                    row.addAction(made)
            menu.addSeparator()
        host.files.file_opened.connect(partial(_plan_opened, host))
        host.document.replaced.connect(partial(_now_opened, host))
        host.document.replaced.connect(self._follow)
        host.workspace.rearranged.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        """The other problems have no day to plan."""
        has_day = isinstance(self._host.document.state.instance, Instance)
        for made in self._actions:
            made.setEnabled(has_day)
        self._row.setVisible(has_day and self._host.workspace.arranged.day)
