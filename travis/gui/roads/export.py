"""File > Export the plan as GeoJSON. The paths are asked for off the window's thread."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from travis.core.errors import InputError
from travis.formats import geojson, solution_file
from travis.formats.endings import GEOJSON
from travis.gui.document import opening
from travis.gui.document.document import Document
from travis.gui.document.state import Shown
from travis.gui.roads.road_map import attached
from travis.gui.shell.file_dialogs import ask_save, stem_of
from travis.roads.watch import Watch


def ask_geojson(parent: QWidget, document: Document) -> Callable[[Watch], str] | None:
    """The work that writes the plan on show, and returns what there is to say of it."""
    shown = document.shown
    try:
        geojson.require_degrees(shown.instance)
        opening.solution_of(shown)
    except InputError as error:
        document.refused.emit(str(error))
        return None
    stem = f"{stem_of(document.title)}-plan"
    chosen = ask_save(parent, "Export the plan as GeoJSON", stem, {"GeoJSON": GEOJSON})
    if not chosen:
        return None
    timed = document.adapter.timed(shown)
    if timed is not shown.plan:
        shown = Shown(shown.state.edited(plan=timed), choices=shown.choices)
    return partial(_write, shown, chosen[0])


def _write(shown: Shown, path: Path, watch: Watch) -> str:
    road_map = attached(shown)
    roads = road_map and partial(road_map.router.paths, watch=watch)
    solution_file.write(opening.solution_of(shown), path, shown.instance, roads)
    if shown.report and shown.report.violations:
        return f"Wrote {path}. The plan breaks a rule: {shown.report.violations[0].message}"
    return f"Wrote {path}" if road_map else f"Wrote {path}, with straight legs"
