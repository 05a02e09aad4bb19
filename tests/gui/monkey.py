"""Seeded random use of the real window. `benchmarks/endurance.py` runs it for long."""

from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from tests.gui.hands import LEFT, click, drag, enter, press, settle, view
from travis.gui.document import opening
from travis.gui.workspace.layout import Side
from travis.solvers.catalogue import entries

TYPED = ("0", "1", "2", "3", "7,5", "40", "250", "-3", "inf", "x", "1e3")


class Monkey:
    def __init__(self, window, rng, solvers=None):
        self.window, self.rng, self.solvers = window, rng, solvers

    def act(self):
        moves = (
            self.edit,
            self.undo,
            self.solve,
            self.rewind,
            self.stop,
            self.switch_model,
            self.open,
            self.look,
            self.arrange,
            self.explore,
        )
        move = self.rng.choices(moves, (30, 12, 10, 14, 6, 4, 3, 12, 8, 6))[0]
        move()
        settle()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        return move.__name__

    def point(self, plot):
        """On an element of the picture, where it has any."""
        layers = [layer for layer in plot.picture.layers if layer.sites is not None and layer.count]
        if not layers:
            return self.anywhere(plot)
        layer = self.rng.choice(layers)
        k = self.rng.randrange(layer.count)
        x0, y0, x1, y1 = (column[k] for column in layer.box)
        return (x0 + x1) / 2, (y0 + y1) / 2

    def anywhere(self, plot):
        x0, y0, x1, y1 = plot.frame().view
        return self.rng.uniform(x0, x1), self.rng.uniform(y0, y1)

    def keys(self, *keys):
        self.window.activateWindow()
        view(self.window).setFocus()
        press(self.window, *keys)

    def edit(self):
        window, rng = self.window, self.rng
        plot = view(window, rng.choice(["map", *window.workspace.views]))
        match rng.randrange(7):
            case 0 | 1:
                self.keys(rng.choice("VVVHAL"))
                drag(
                    plot,
                    self.point(plot),
                    self.anywhere(plot),
                    rng.choice([self.anywhere, self.point])(plot),
                )
            case 2:
                click(plot, self.point(plot))
                self.keys(
                    *rng.choice(
                        ["Del", "Ctrl+D", "Ctrl+C Ctrl+V", "Alt+Up", "Alt+Down", "Ins", "Left"]
                    ).split()
                )
            case 3:
                click(plot, self.point(plot))
                rng.choice(window.menus.plan.actions()).trigger()
            case 4:
                fields = [
                    editor
                    for editor in window.parameters.editors.values()
                    if isinstance(editor, QLineEdit)
                ]
                window.workspace.reveal("instance")
                if fields:
                    enter(rng.choice(fields), rng.choice(TYPED))
            case 5:
                window.workspace.reveal("customers")
                settle()
                model = window.table.model
                column = rng.choice(
                    [k for k, column in enumerate(model.columns) if column.editable]
                )
                window.table.enter(rng.choice(model.sites), column, rng.choice(TYPED))
            case 6 if window.inspector.buttons:
                QTest.mouseClick(rng.choice(window.inspector.buttons), LEFT)

    def undo(self):
        self.keys(*self.rng.choices(["Ctrl+Z", "Ctrl+Z", "Ctrl+Y"], k=self.rng.randint(1, 4)))

    def solve(self):
        names = [entry.name for entry in entries(self.window.document.state.model)]
        if offer := [name for name in names if self.solvers is None or name in self.solvers]:
            self.window.debugger.choose(self.rng.choice(offer))
            self.keys(self.rng.choice(["F5", "F5", "F10"]))
            QTest.qWait(self.rng.choice([0, 20, 120]))

    def rewind(self):
        transport = self.window.debugger.panel.transport
        moves = (
            transport.back,
            transport.back,
            transport.first,
            transport.previous,
            transport.next,
            transport.last,
        )
        self.rng.choice(moves).trigger()

    def stop(self):
        self.window.debugger.panel.transport.stop.trigger()

    def switch_model(self):
        document = self.window.document
        document.set_model(self.rng.choice(document.shown.problem.models).name)

    def open(self):
        """Close the document, for an example or for a new one."""
        files = self.window.files
        files.may_replace = lambda: True
        if self.rng.random() < 0.2:
            files.start(self.window.document.adapter.blank())
        else:
            files.show(opening.example(self.rng.choice(list(opening.EXAMPLES))))

    def explore(self):
        """Use the sliders, the sweep or the list of the unserved."""
        window, rng = self.window, self.rng
        key = rng.choice(["reshape", "sweep", "unserved"])
        window.workspace.reveal(key)
        settle()
        if key == "reshape":
            slider = rng.choice(list(window.reshape.rows.values())).slider
            slider.setSliderDown(rng.random() < 0.7)
            for _ in range(3):
                slider.setValue(rng.randint(0, 100))
                settle()
            slider.setSliderDown(False)
        elif key == "unserved":
            QTest.mouseClick(
                window.unserved.view.viewport(), LEFT, pos=QPoint(9, rng.randrange(99))
            )
        elif window.sweep.points and rng.random() < 0.6:
            QTest.keyClick(window.sweep.plot, Qt.Key.Key_PageDown)
        else:
            form = window.sweep.form
            form.parameter.setCurrentIndex(rng.randrange(form.parameter.count()))
            form.values.setText(" ".join(rng.choices(TYPED[:8], k=2)))
            form.seconds.setValue(0.1)
            window.sweep.button.click()

    def arrange(self):
        workspace, rng = self.window.workspace, self.rng
        key, other = rng.sample(list(workspace.panes), 2)
        side = rng.choice(list(Side))
        rng.choice(
            [
                lambda: workspace.arrange(rng.choice(workspace.arrangements.names)),
                lambda: workspace.reveal(key),
                lambda: workspace.move_pane(key, other, side),
                lambda: workspace.split(key, Side.RIGHT),
                lambda: workspace.close_pane(key),
                lambda: workspace.toggle_maximised(key),
                lambda: workspace.float_pane(key),
                lambda: workspace.dock_pane(key),
                workspace.reset,
            ]
        )()

    def look(self):
        self.keys(
            self.rng.choice(
                ["]", "[", "F", "Ctrl+-", "Ctrl+=", "Esc", *(f"Ctrl+{k}" for k in range(1, 7))]
            )
        )
        if self.rng.random() < 0.1:
            self.window.debugger.panel.live_mode.trigger()
