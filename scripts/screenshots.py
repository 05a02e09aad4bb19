"""The manual's pictures. `scripts/screenshots` runs this."""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtGui import QPainter, QPixmap

import travis
from travis.formats.examples import kitchen, kitchen_workbook
from travis.gui import app, figures, theme
from travis.gui.adapters.perishable import edits, now
from travis.gui.background import Worker
from travis.gui.dialogs.import_table import ImportDialog
from travis.gui.document import opening
from travis.gui.document.state import State
from travis.gui.planner.manager.window import WhatIfWindow
from travis.gui.planner.now import actions as now_actions
from travis.gui.planner.sheets.dialog import SheetsDialog
from travis.gui.planner.terms.order_form import OrderForm
from travis.gui.shell.window import Window
from travis.gui.workspace.presets import DEBUG, EDIT, PLAN
from travis.planner.replan import events
from travis.planner.scenarios import Change, Scenario
from travis.solvers.search import Limits

SIZE = (1600, 940)
NOW = 9 * 60 + 30
PATIENCE_SECONDS = 300
"""A solver may have to compile first."""


def wait(milliseconds: int) -> None:
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def wait_until(done: Callable[[], bool]) -> None:
    end = time.monotonic() + PATIENCE_SECONDS
    while not done():
        if time.monotonic() > end:
            raise TimeoutError("the window did not come to rest")
        wait(50)


def show(window: Window, file: str, arrangement: str, *panes: str) -> None:
    title = next(title for title, name in opening.EXAMPLES.items() if name == file)
    window.files.show(opening.example(title))
    window.workspace.arrange(arrangement)
    window.workspace.reset()
    for key in panes:
        window.workspace.reveal(key)


def shoot(window: Window, path: Path) -> None:
    for _ in range(2):  # one result may set more work going
        wait(500)
        wait_until(lambda: not any(worker.busy for worker in window.findChildren(Worker)))
    window.status.clearMessage()
    window.grab().save(str(path))


def shoot_preview(preview: ImportDialog, path: Path) -> None:
    preview.resize(1120, 680)  # the offscreen display is narrower
    wait_until(lambda: preview.reading is not None)
    wait(300)
    preview.grab().save(str(path))


def shoot_day(window: Window, path: Path) -> None:
    day = kitchen()
    solution = travis.solve(day, iterations=2000)
    window.files.show(opening.Opened(State(day, "mvmtp", solution.plan, solution=solution), "day"))
    window.resize(1366, 730)
    window.document.select({1})
    shoot(window, path)
    window.resize(*SIZE)


def shoot_sheets(window: Window, path: Path) -> None:
    day = kitchen()
    plan = travis.solve(day, iterations=2000).plan
    window.files.show(opening.Opened(State(day, "mvmtp", plan), "kitchen"))
    dialog = SheetsDialog(window.host)
    dialog.resize(1100, 720)
    dialog.show()
    wait_until(lambda: dialog.handout is not None)
    titles = [sheet.title for sheet in dialog.chosen()]
    dialog.sheets.setCurrentRow(titles.index(day.vehicle(plan.tours[0].vehicle).name))
    wait_until(lambda: not dialog.preview.worker.busy)
    wait(300)
    dialog.grab().save(str(path))
    dialog.reject()


def shoot_now(window: Window, path: Path) -> None:
    """The van with the next tour breaks down."""
    day = kitchen()
    plan = travis.solve(day, iterations=5000).plan
    window.files.show(opening.Opened(State(day, "mvmtp", plan), "kitchen"))
    window.workspace.arrange(PLAN)
    window.workspace.reset()
    window.resize(1366, 800)
    document = window.document
    wait(300)
    document.apply("Set the time", now.at(document.shown, NOW))
    past = document.state.plan.past
    van = next(tour.vehicle for tour in plan.tours if tour not in past.trip_of)
    fewer = events.vehicle_out(day, past, van, NOW)
    document.apply("Take a vehicle out", edits.with_instance(document.state, fewer))
    now_actions.replan(window.host)
    wait_until(lambda: document.state.solution is not None)
    shoot(window, path)
    window.resize(*SIZE)


def shoot_what_if(window: Window, folder: Path) -> None:
    day = kitchen()
    plan = travis.solve(day, iterations=5000).plan
    window.files.show(opening.Opened(State(day, "mvmtp", plan), "kitchen"))
    what_if = WhatIfWindow(window.document, window)
    what_if.resize(1100, 700)
    page = what_if.scenarios
    asked = {
        "A hired van": (Change("vehicles", 1),),
        "A van off the road": (Change("vehicles", -1, day.vehicle(1).name),),
        "Better boxes": (Change("shelf-life", 30),),
        "New oven, easier times": (Change("speed", 25, day.line(1).name), Change("windows", 15)),
    }
    page.study.set_scenarios(None, [Scenario(*each) for each in asked.items()])
    what_if.turn_to(page)
    page.study.solve(Limits(iterations=5000))
    wait_until(lambda: not page.study.searching)
    wait(500)
    page.table.selectRow(len(asked))
    for shown, name in ((page, "what-if.png"), (what_if.delays, "delays.png")):
        what_if.turn_to(shown)
        wait(500)
        wait_until(lambda: not any(worker.busy for worker in what_if.findChildren(Worker)))
        wait(300)
        what_if.grab().save(str(folder / name))
    what_if.close()


def step(window: Window, count: int) -> None:
    for _ in range(count):
        before = window.document.shown.step
        window.debugger.transport.forward.trigger()
        wait_until(lambda before=before: window.document.shown.step is not before)


def sweep(window: Window, parameter: str, values: str, *models: str) -> None:
    form = window.sweep.form
    form.parameter.setCurrentText(parameter)
    form.values.setText(values)
    for text, entry in form.curves.items():
        entry.setChecked(any(f"({model})" in text for model in models))
    window.sweep.start()
    wait_until(lambda: not window.sweep.worker.busy)


def shoot_order_form(window: Window, path: Path) -> None:
    """The form for a new order, beside the Unserved pane with an order held back."""
    day = kitchen()
    solution = travis.solve(day, iterations=2000)
    state = State(day, solution.model, solution.plan, solution=solution)
    window.files.show(opening.Opened(state, "Kitchen"))
    window.workspace.reset()
    window.document.select({7})
    window.menus.named["Hold back"].trigger()
    form = OrderForm(window, window.document.state.instance, "Add an order")
    plant = window.document.state.instance.geometry.degrees(0)
    place = {"latitude": f"{float(plant[0]) + 0.02:.3f}", "longitude": f"{plant[1]:.3f}"}
    for name, text in {"name": "Corner Deli", **place, "demand": "6", "closes": "12:00"}.items():
        form.fields[name].setText(text)
    form.show()
    wait(800)
    left = window.unserved.grab()
    right = form.grab()
    picture = QPixmap(left.width() + right.width() + 12, right.height())
    picture.fill(window.palette().window().color())
    with QPainter(picture) as painter:
        painter.drawPixmap(0, 0, left)
        painter.drawPixmap(left.width() + 12, 0, right)
    picture.save(str(path))
    form.close()


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    app.application()
    theme.use("light")
    window = Window(opening.example(opening.START))
    window.files.may_replace = lambda: True
    window.resize(*SIZE)
    window.show()

    show(window, "deliveries.txt", EDIT)
    window.document.select({17})
    shoot(window, folder / "window.png")
    window.document.select(())
    figures.save(window.workspace.views["gantt"].figure(), folder / "gantt.png", (1400, 600))

    show(window, "deliveries.txt", PLAN)
    window.document.select({17})
    window.document.set_moment(215)
    shoot(window, folder / "explain.png")
    window.player.stop()

    show(window, "deliveries.txt", EDIT, "reshape", "sweep")
    sweep(window, "Lifespan", "20 to 200 by 20", "svesp", "svmtp", "mvmtp")
    shoot(window, folder / "sweep.png")

    show(window, "loading.vrp", EDIT)
    shoot(window, folder / "loading.png")
    show(window, "production-routing.prp", EDIT)
    shoot(window, folder / "production-routing.png")

    preview = ImportDialog(window, kitchen_workbook())
    preview.show()
    shoot_preview(preview, folder / "workbook.png")
    preview.reject()
    shoot_order_form(window, folder / "planner-terms.png")
    shoot_day(window, folder / "planner-day.png")
    shoot_sheets(window, folder / "sheets.png")
    shoot_what_if(window, folder)
    shoot_now(window, folder / "now.png")

    show(window, "deliveries.txt", DEBUG)
    step(window, 3)
    shoot(window, folder / "debug.png")

    theme.use("dark")
    show(window, "example-1.txt", DEBUG, "tree")
    window.debugger.choose("branch-and-bound", {"bound": "flawed", "heuristic": "none"})
    step(window, 4)
    shoot(window, folder / "tree.png")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["TRAVIS_HOME"]:
        main(Path(sys.argv[1]))
