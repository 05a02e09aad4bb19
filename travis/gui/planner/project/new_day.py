"""New day from this one: it asks for a table, and for nothing else unless that cannot be read."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from travis.core.errors import InputError
from travis.core.notices import WarningText, is_warning
from travis.formats import catalogue
from travis.formats.base import Reading
from travis.gui.document import opening
from travis.gui.document.document import opening_state
from travis.gui.planner.host import Host
from travis.gui.roads import extracts, source
from travis.gui.shell.file_dialogs import ask_open
from travis.planner.project.contents import Day
from travis.planner.project.new_day import lost_travel, mapping_of, new_day
from travis.roads.watch import UNWATCHED

_TABLES = "Workbooks and tables (*.xlsx *.csv *.tsv *.txt)"


def ask_new_day(host: Host) -> None:
    if path := ask_open(host.window, "The new day's orders", _TABLES):
        document = host.document
        earlier = opening.day_of(document.own, document.project)
        roads = earlier.instance.geometry.roads
        extract = extracts.named(roads.source, document.path) if roads else None
        document.said.emit(f"Reading {path.name}…")
        host.files.in_background(_Making(host, earlier, path, extract).read)


class _Making:
    """`read` and `_made` run in the background, and return what the window is to do next."""

    def __init__(self, host: Host, earlier: Day, path: Path, extract: Path | None) -> None:
        self._host = host
        self._earlier = earlier
        self._path = path
        self._extract = extract  # of the earlier day's roads, if it is at hand

    def read(self) -> Callable[[], object]:
        try:
            reading = catalogue.read(self._path, mapping_of(self._earlier))
        except InputError:
            if not catalogue.needs_preview(self._path):
                raise
            return self._ask_mapping
        return self._made(reading._replace(notices=tuple(filter(is_warning, reading.notices))))

    def _ask_mapping(self) -> None:
        from travis.gui.dialogs.import_table import ask_import

        if reading := ask_import(self._host.window, self._path, mapping_of(self._earlier)):
            self._host.files.in_background(partial(self._made, reading._replace(notices=())))

    def _made(self, reading: Reading) -> Callable[[], object]:
        day, notices = new_day(self._earlier, reading, self._path)
        instance = day.instance
        warnings = list(reading.notices)
        if self._extract and not instance.geometry.roads:
            try:
                choice = source.RoadChoice(self._extract)
                instance = source.leave(source.measured(instance, choice, UNWATCHED))
            except InputError as error:
                warnings.append(WarningText(str(error)))
        lost = lost_travel(self._earlier.instance, instance)
        if lost and not self._earlier.instance.geometry.roads:  # the roads' own bar offers those
            text = f"the earlier day was driven by {lost}, and this one has none"
            warnings.append(WarningText(f"{text}; File > Import travel times brings one in"))
        state = opening_state(instance, day.model)
        opened = opening.Opened(
            state, self._path.name, None, (*warnings, *notices), project=day.project
        )
        return partial(self._host.files.take, opened, self._path, unsaved=True)
