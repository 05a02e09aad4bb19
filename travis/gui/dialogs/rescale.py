"""Stretching a perishable instance to a chosen DV, RWTW, RPL or RPT, with a preview."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from travis.core.numbers import pretty
from travis.core.options import Options, option
from travis.generator.measures import Measures, measure
from travis.generator.rescale import rescale
from travis.gui.dialogs.generate import preview_of
from travis.gui.dialogs.live import LiveDialog
from travis.gui.forms import OptionsForm, plain_label, resize_within_screen
from travis.gui.scene import Scene
from travis.gui.views.canvas import Canvas
from travis.problems.perishable.instance import Instance

_TOUR = "over the length of the tour through all customers"
_ROWS = (
    "DV",
    "RWTW",
    "RPL",
    "RPT",
    "Smallest demand",
    "Largest demand",
    "Mean window",
    "Lifespan",
    "Rate",
)


@dataclass(frozen=True)
class Targets(Options):
    dv: float | None = option(
        None, "The demands' standard deviation over their mean.", label="DV", minimum=0
    )
    rwtw: float | None = option(
        None, f"The mean width of the time windows {_TOUR}.", label="RWTW", minimum=0
    )
    rpl: float | None = option(None, f"The lifespan {_TOUR}.", label="RPL", minimum=0)
    rpt: float | None = option(
        None, f"The time to make 1,000 units {_TOUR}.", label="RPT", minimum=0
    )


def _figures(instance: Instance) -> list[str]:
    """One text for each of `_ROWS`."""
    customers = instance.sites[1:]
    ratios = measure(instance)
    demands = [site.demand for site in customers]
    width = (
        sum(site.closes - site.opens for site in customers) / len(customers) if customers else None
    )
    sizes = (
        min(demands, default=None),
        max(demands, default=None),
        width,
        instance.lifespan,
        instance.rate,
    )
    places = [3] * len(Measures._fields) + [2] * len(sizes)
    return [
        "–" if x is None else pretty(x, digits)
        for x, digits in zip((*ratios, *sizes), places, strict=True)
    ]


def _preview(instance: Instance, targets: dict[str, Any]) -> tuple[list[str], list[str], Scene]:
    result = rescale(instance, **targets)
    return _figures(instance), _figures(result), preview_of(result).windows or Scene()


class RescaleDialog(LiveDialog):
    def __init__(self, parent: QWidget | None, instance: Instance) -> None:
        super().__init__(parent, "Rescale the instance", "Rescale")
        self._original = instance
        self.form = OptionsForm(Targets)
        self.windows = Canvas()
        for editor in self.form.findChildren(QLineEdit):
            editor.setPlaceholderText("as it is")
        self.cells = {row: (plain_label(wrap=False), plain_label(wrap=False)) for row in _ROWS}
        figures = QGridLayout()
        for column, title in enumerate(("Now", "After"), 1):
            figures.addWidget(plain_label(title), 0, column)
        for line, (row, cells) in enumerate(self.cells.items(), 1):
            for column, label in enumerate((plain_label(row, wrap=False), *cells)):
                figures.addWidget(label, line, column)
        panel = QWidget()
        side = QVBoxLayout(panel)
        both = QHBoxLayout()
        whole = QVBoxLayout(self)
        panel.setFixedWidth(300)
        side.setContentsMargins(0, 0, 6, 0)
        side.addWidget(
            plain_label("Give the ratios to change. The map and the other ratios stay as they are.")
        )
        side.addWidget(self.form)
        side.addWidget(self.error)
        side.addStretch()
        side.addLayout(figures)
        both.addWidget(panel)
        both.addWidget(self.windows, 1)
        whole.addLayout(both, 1)
        whole.addWidget(self.buttons)
        resize_within_screen(self, 880, 520)
        self.form.changed.connect(self.refresh)
        self.form.editors["dv"].setFocus()
        self.refresh()

    def preview_work(self) -> Callable[[], Any]:
        return partial(_preview, self._original, self.form.values())

    def final_work(self) -> Callable[[], Instance]:
        return partial(rescale, self._original, **self.form.values())

    def show_preview(self, preview: tuple[list[str], list[str], Scene]) -> None:
        now, after, windows = preview
        self.windows.show_scene(windows)
        for (left, right), old, new in zip(self.cells.values(), now, after, strict=True):
            left.setText(old)
            right.setText(new)
            right.setStyleSheet("font-weight: bold" if new != old else "")


def ask_rescale(parent: QWidget | None, instance: Instance) -> Instance | None:
    """The rescaled instance, or None if the user cancelled or changed nothing."""
    result: Instance | None = RescaleDialog(parent, instance).ask()
    return None if result == instance else result
