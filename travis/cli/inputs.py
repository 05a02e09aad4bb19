"""The files that commands read. A dash means standard input."""

import argparse
import contextlib
import os
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from travis.cli import console, terms
from travis.cli.flags import Parser, flag_name, given
from travis.cli.progress import Meter
from travis.core.errors import InputError
from travis.core.files import refuse_read_only
from travis.core.notices import WarningText
from travis.formats import catalogue, project_file, solution_file
from travis.formats.endings import has_geojson_ending
from travis.formats.limits import MOST_BYTES
from travis.formats.text.source import Source
from travis.planner.project import file as projects
from travis.planner.project.contents import Day, Project
from travis.problems.base import Settings, Solution
from travis.problems.carry_over import carried_over, customer_warnings
from travis.problems.catalogue import problem_of

if TYPE_CHECKING:
    from travis.roads.router import Router


def add_instance(parser: Parser) -> None:
    """The instance, with the flags that say how to read it and what to override.

    Add a command's own flags first.
    """
    parser.add_argument(
        "instance", metavar="INSTANCE", help="an instance in any format, or - for standard input"
    )
    parser.add_settings()
    terms.add_flags(parser)
    parser.add_fields("reading the instance", catalogue.ImportOptions.fields(), "import")


def add_solution(parser: Parser) -> None:
    parser.add_argument(
        "solution",
        metavar="SOLUTION",
        nargs="?",
        help="a solution file, or - for standard input; a project needs none",
    )


def import_flags(arguments: argparse.Namespace) -> dict[str, Any]:
    """Those that were given. A setting that the reader knows reaches it too."""
    known = {field.name for field in catalogue.ImportOptions.fields()}
    shared = {name: value for name, value in given(arguments, "setting").items() if name in known}
    return given(arguments, "import") | shared


def read_day(arguments: argparse.Namespace) -> Day:
    """A project, or any other instance as a day without a plan."""
    return on_terms(stored_day(arguments), arguments)


def read_day_to_draw(arguments: argparse.Namespace) -> Day:
    """Its plan was made for the stored road times, if it has any, so those stay."""
    return on_terms(stored_day(arguments, keeping_roads=True), arguments)


def stored_day(arguments: argparse.Namespace, keeping_roads: bool = False) -> Day:
    """The day as its file has it."""
    options = catalogue.ImportOptions.build(import_flags(arguments))
    with _source(arguments.instance) as path:
        if keeping_roads and options.by_road:
            as_stored = replace(options, roads=None, osrm=None)
            if catalogue.read(path, as_stored).instance.geometry.roads:
                options = as_stored
        source = Source.open(path, options)
        with Meter(quiet=not options.by_road) as meter:
            source.progress = lambda share, doing: meter.show(doing, share)
            reading = catalogue.read_source(source)
        if project_file.holds_project(source):
            day = replace(projects.read_source(source), instance=reading.instance)
        else:
            day = replace(Day.unplanned(reading.instance), project=Project.read_as(reading, path))
            if day.project.origin:
                day = replace(day, instance=terms.at_one_price(day.instance, arguments))
    console.notify([*reading.notices, *terms.own_prices(day.instance, arguments)])
    return day


def on_terms(day: Day, arguments: argparse.Namespace) -> Day:
    if (instance := terms.under_flags(day.instance, arguments)) is not day.instance:
        instance = _measured(instance, day.instance, arguments)
        day = replace(day, instance=instance, solution=carried_over(instance, day.solution))
    console.notify(terms.remarks(instance))
    return day


def _measured(instance: Any, before: Any, arguments: argparse.Namespace) -> Any:
    """With road times for the orders that the flags have added, or a warning without the roads."""
    known = set(before.geometry.points)
    geometry = instance.geometry
    if all(geometry.points[i] in known for i in geometry.estimated):
        return instance
    if (roads := router(arguments, instance)) is None:
        text = "the new orders' travel times are estimates; --roads or --osrm measures them"
        console.notify([WarningText(text)])
        return instance
    from travis.roads.timing import retimed  # few commands need the roads

    timed = retimed(instance, roads)
    console.notify(timed.notices)
    return timed.instance


def router(arguments: argparse.Namespace, instance: Any) -> "Router | None":
    """The extract or the server that the flags name, for streets and paths."""
    options = catalogue.ImportOptions.build(import_flags(arguments))
    if not options.by_road:
        return None
    from travis.formats.road_flags import router_of  # few commands need the roads
    from travis.roads.timing import require_covered
    from travis.roads.watch import Watch

    with Meter(quiet=False) as meter:
        roads = router_of(options, Watch(lambda share, doing: meter.show(doing, share)))
    require_covered(instance, roads)
    return roads


def write_solution(arguments: argparse.Namespace, solution: Solution, instance: Any) -> None:
    """To the output. GeoJSON follows the roads that the flags name."""
    roads = router(arguments, instance) if has_geojson_ending(arguments.output) else None
    solution_file.write(solution, arguments.output, instance, roads and roads.paths)


def read_solution(name: str, instance: Any) -> Solution:
    with _source(name) as path:
        solution = solution_file.read(path, instance)
    console.notify(customer_warnings(instance, solution))
    if waiver := problem_of(instance).waived_in(instance, solution):
        console.notify([WarningText(waiver.note)])
    return solution


def solution_for(day: Day, name: str | None) -> Solution:
    """The one in the named file, or else the project's own."""
    if name is not None:
        return read_solution(name, day.instance)
    if day.plan is None:
        raise InputError("name a SOLUTION after the instance; only a planned project needs none")
    return day.solution


def tell_assumption(instance: Any, settings: Settings) -> None:
    """Say which defaults shape the objective, unless `settings` decide any of them."""
    assumption = problem_of(instance).assumption(instance)
    if assumption is None or assumption.settings.keys() & settings.keys():
        return
    flags = " ".join(f"{flag_name(name)} {value}" for name, value in assumption.settings.items())
    console.notify([f"{assumption.text}. For {assumption.alternative}, add {flags}"])


def require_writable(*names: str | None, keep: str = "-", updates: str | None = None) -> None:
    """Refuse an output that cannot work before the search, not after it.

    `keep` is the instance's file. The output that `updates` it may be that file, if a project.
    """
    in_place = Path(updates) if updates and project_file.has_ending(updates) else None
    for path in (Path(name) for name in names if name is not None):
        if path.is_dir():
            raise InputError(f"{path}: cannot be written: it is a folder")
        if not path.parent.is_dir():
            raise InputError(f"{path}: cannot be written: there is no folder {path.parent}")
        if not os.access(path if path.exists() and not path.is_file() else path.parent, os.W_OK):
            raise InputError(f"{path}: cannot be written: Permission denied")
        refuse_read_only(path)
        may_clash = keep != "-" and path != in_place
        if may_clash and path.is_file() and Path(keep).exists() and path.samefile(keep):
            raise InputError(
                f"{path}: this is the instance, which would be lost; choose another name"
            )


@contextlib.contextmanager
def _source(name: str) -> Iterator[Path]:
    if name != "-":
        yield Path(name)
        return
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "standard input"
        with path.open("wb") as file:
            while file.tell() <= MOST_BYTES and (
                chunk := sys.stdin.buffer.read(1 << 20)
            ):  # a pipe may never end
                file.write(chunk)
        try:
            yield path
        except InputError as error:
            raise InputError(str(error).replace(str(path), path.name)) from None
