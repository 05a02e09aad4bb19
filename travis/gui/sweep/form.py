"""What to sweep: the parameter, its values, the curves and the time for each search."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QGridLayout,
    QLineEdit,
    QMenu,
    QPushButton,
    QWidget,
)

from travis.core.errors import InputError, place
from travis.gui import theme
from travis.gui.adapters.dials import sweepable
from travis.gui.background import Refresher
from travis.gui.document.document import Document
from travis.gui.sweep import values
from travis.gui.sweep.solving import UNCHANGED, Sweep, curve_of


class SweepForm(QWidget):
    """`curves` holds the entries of the Curves menu by their text."""

    def __init__(self, document: Document, start: QPushButton) -> None:
        super().__init__()
        self.document = document
        self.parameter = QComboBox()
        self.values = QLineEdit()
        self.seconds = QDoubleSpinBox(minimum=0.1, maximum=3600, decimals=1, value=1)
        self.curves: dict[str, QAction] = {}
        self._chooser = QPushButton("Curves")
        self._menu = QMenu(self._chooser)
        self._menu.setToolTipsVisible(True)
        self._chooser.setMenu(self._menu)
        self.seconds.setSuffix(" s each")
        self.parameter.setMinimumContentsLength(16)
        self.parameter.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        for widget, name, help in (
            (self.parameter, "Parameter", ""),
            (self.values, "Values", f"The values to try. {values.HELP}"),
            (self._chooser, "Curves", "The models to solve under, and plans to compare them with."),
            (self.seconds, "Seconds", "How long the search for each point may take."),
        ):
            widget.setAccessibleName(name)
            widget.setToolTip(theme.tooltip(help))
        self._lay_out(start)
        self._refresher = Refresher(self, self._refill)
        document.replaced.connect(self._refresher.request)
        self.parameter.activated.connect(self._suggest)

    def sweep(self) -> Sweep:
        """Of the document as it is now. A bad entry raises `InputError`."""
        self._refresher.flush()
        adapter = self.document.adapter
        shown = self.document.shown
        dials = {dial.label: dial for dial in sweepable(adapter, shown.instance)}
        chosen = {text for text, entry in self.curves.items() if entry.isChecked()}
        if not shown.instance.n:
            raise InputError("add some customers first")
        if self.parameter.currentText() not in dials:
            raise InputError(f"{self.parameter.currentText()} is no longer one number")
        if not chosen:
            raise InputError("choose at least one of the curves")
        with place("Values"):
            numbers = values.read_values(self.values.text())
        return Sweep(
            adapter,
            shown.state,
            dials[self.parameter.currentText()],
            numbers,
            [model for model in shown.problem.models if curve_of(model) in chosen],
            [baseline for baseline in adapter.baselines if baseline.title in chosen],
            UNCHANGED in chosen,
            self.seconds.value(),
        )

    def _lay_out(self, start: QPushButton) -> None:
        grid = QGridLayout(self)
        grid.setContentsMargins(6, 4, 6, 2)
        grid.setSpacing(4)
        grid.addWidget(self.parameter, 0, 0)
        grid.addWidget(self.values, 0, 1, 1, 3)
        for column, widget in enumerate((self._chooser, self.seconds, start)):
            grid.addWidget(widget, 1, column)
        grid.setColumnStretch(3, 1)

    def _refill(self) -> None:
        adapter = self.document.adapter
        shown = self.document.shown
        self.parameter.clear()
        self.parameter.addItems([dial.label for dial in sweepable(adapter, shown.instance)])
        self._suggest()
        self._menu.clear()
        self.curves = {}
        for model in shown.problem.models:
            self._offer(curve_of(model), model.help, model.name == shown.model)
        self._menu.addSeparator()
        for baseline in adapter.baselines:
            self._offer(baseline.title, baseline.help, True)
        self._offer(
            UNCHANGED, "What that plan is worth at each value, where it is feasible.", False
        )

    def _offer(self, text: str, help: str, chosen: bool) -> None:
        entry = self.curves[text] = self._menu.addAction(theme.menu_text(text))
        entry.setToolTip(theme.tooltip(help))
        entry.setCheckable(True)
        entry.setChecked(chosen)

    def _suggest(self) -> None:
        for dial in sweepable(self.document.adapter, self.document.state.instance):
            if dial.label == self.parameter.currentText():
                self.parameter.setToolTip(theme.tooltip(f"The parameter to sweep. {dial.help}"))
                self.values.setText(values.suggested(dial))
                self.values.setCursorPosition(0)
