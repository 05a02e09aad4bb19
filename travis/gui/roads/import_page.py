"""The import dialog's page about roads. The preview does without them; Open measures them."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from travis.core.errors import InputError
from travis.core.notices import is_warning
from travis.core.numbers import exact
from travis.formats import catalogue
from travis.formats.base import DEFAULTS, ImportOptions, Reading
from travis.formats.text.source import File, Source
from travis.gui.adapters.catalogue import adapter_for
from travis.gui.forms import ErrorLabel, plain_label
from travis.gui.roads import extracts, source
from travis.gui.roads.form import RoadsForm
from travis.gui.roads.progress import RoadProgress
from travis.gui.roads.source import RoadChoice
from travis.problems.catalogue import problem_of
from travis.problems.travel import takes_roads
from travis.roads.watch import Watch

FIELDS = ("roads", "osrm", "traffic")
"""The import options that this page stands for."""
_ADVICE = "Road times are measured when you press Open, and are then stored with the instance."


class ImportRoads(QWidget):
    """`ready` gives the reading with its road times."""

    ready = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.form = RoadsForm()
        self.error = ErrorLabel()
        self.progress = RoadProgress(stacked=True)
        self._applies = False  # whether the reading on show has degrees
        self._tabs: QTabWidget | None = None
        self._reading: Reading | None = None
        column = QVBoxLayout(self)
        for widget in (self.form, plain_label(_ADVICE), self.error, self.progress):
            column.addWidget(widget)
        column.addStretch()
        self.form.changed.connect(self.error.say)
        self.progress.busy_changed.connect(self.form.setDisabled)
        self.progress.produced.connect(self._measured)
        self.progress.failed.connect(self.error.say)

    def join(self, tabs: QTabWidget) -> None:
        """Be one of these tabs, which shows only for a table with degrees."""
        self._tabs = tabs
        tabs.setTabVisible(tabs.addTab(self, "&Roads"), False)

    def start_from(self, options: ImportOptions) -> None:
        """An earlier import's traffic factor. Roads are only ever those that the user chooses."""
        self.form.show_traffic(exact(options.traffic or 1))

    def follow(self, reading: Reading | None) -> None:
        """The preview has changed, so whatever is being measured is out of date."""
        self.progress.cancel()
        if reading is None:
            return
        instance = reading.instance
        self._applies = takes_roads(instance) and instance.geometry.georeference is not None
        if self._tabs:
            self._tabs.setTabVisible(self._tabs.indexOf(self), self._applies)
        self.form.offer_traffic(adapter_for(problem_of(instance)).takes_travel_times)

    def takes(self, path: File, reading: Reading) -> bool:
        """Whether the reading is not ready to be opened. If so, it is being made ready."""
        if reading is self._reading or not self._applies:
            return False
        try:
            choice = self.form.choice()
        except InputError as error:
            self.error.say(str(error))
        else:
            if not choice.measures and choice.traffic in (None, 1):
                return False
            self.error.say()
            self.progress.start(partial(_read_again, path, reading, choice))
        if self._tabs:
            self._tabs.setCurrentWidget(self)
        return True

    def _measured(self, outcome: tuple[Reading, RoadChoice]) -> None:
        self._reading, choice = outcome
        if choice.extract:
            extracts.remember(choice.extract)
        self.ready.emit(self._reading)


def _read_again(
    path: File, previewed: Reading, choice: RoadChoice, watch: Watch
) -> tuple[Reading, RoadChoice]:
    """As the command line reads it, for a missing closing time follows from the travel times.

    The reading's options stay those of the preview, so that no address is ever kept.
    """
    router = choice.router(watch)
    options = replace(
        previewed.options or DEFAULTS,
        roads=str(choice.extract) if choice.extract else None,
        osrm=choice.address or None,
        traffic=None if choice.traffic is None or choice.traffic == 1 else float(choice.traffic),
    )
    text = Source.open(path, options)
    text.progress = watch.reached
    reading = catalogue.read_source(text)
    if router is not None:
        news = [it for it in reading.notices if is_warning(it) and it not in previewed.notices]
        source.leave(source.mapped(reading.instance, router, news))
    return reading._replace(options=previewed.options), choice
