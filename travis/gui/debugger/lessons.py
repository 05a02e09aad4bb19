"""Two menus of solvers: those with a teaching example, and those that go on from a plan."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from travis.gui import icons, theme
from travis.gui.document.document import Document
from travis.problems.catalogue import problem_with
from travis.solvers.catalogue import Entry, entries


def examples_menu(owner: QWidget, choose: Callable[[Entry], None]) -> QAction:
    """Every method with an example, under the model of that example."""
    menu = QMenu("Learn a met&hod", owner)

    def fill() -> None:
        menu.clear()
        by_model: dict[str, dict[object, Entry]] = {}
        for entry in entries():
            if entry.example:
                by_model.setdefault(entry.example.model, {}).setdefault(entry.about, entry)
        for name, own in by_model.items():
            model = problem_with(name).model(name)
            menu.addAction(theme.menu_text(f"{model.title} ({name})")).setEnabled(False)
            for entry in own.values():
                menu.addAction(f"    {_title(entry)}", partial(choose, entry))

    menu.aboutToShow.connect(fill)
    return menu.menuAction()


def continue_menu(owner: QWidget, document: Document, choose: Callable[[Entry], None]) -> QAction:
    """The solvers of the document's model that take a start."""
    menu = QMenu("&Continue from this plan with", owner)

    def fill() -> None:
        menu.clear()
        for entry in entries(document.state.model):
            if entry.takes_start:
                menu.addAction(_title(entry), partial(choose, entry))
        if menu.isEmpty():
            menu.addAction("No solver of this model takes a start").setEnabled(False)

    menu.aboutToShow.connect(fill)
    command = menu.menuAction()
    command.setIcon(icons.icon("source-branch"))
    command.setProperty("icon_name", "source-branch")
    command.setToolTip(
        theme.tooltip("Continue from the plan on screen, edited or not, in a new run")
    )
    return command


def _title(entry: Entry) -> str:
    return theme.menu_text(f"{entry.marked_title} ({entry.name})")
