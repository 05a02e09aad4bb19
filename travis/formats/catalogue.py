"""The instance formats, and the functions that read and write any of them.

A format is a module in this package, loaded when it is first used:

    read(source, options) -> instance        faults and notices go to the `text.source.Source`
    render(instance) -> Writing

A problem's own format (`OWN`) loses nothing. One of `SOLUTION_FORMATS` has

    read_solution(source, instance) -> Solution        `instance` may be None
    render_solution(solution, instance) -> str

Each problem's package has a module `tables`, for CSV, TSV and xlsx alike:

    read_table(source, options) -> instance        on `site_table.read_sites`
    customer_sheet(instance) -> Sheet
    plan_sheet(instance, solution) -> Sheet        the instance is under the solution's settings

The options `vehicles` and `distance_rule` are applied here, after any reader; `capacity` is the
reader's to apply.
"""

import contextlib
import gc
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from travis.core.errors import InputError
from travis.core.files import write_atomically
from travis.core.lazy import load
from travis.formats import flags, project_file
from travis.formats.base import DEFAULTS, ImportOptions, Reading, Writing
from travis.formats.detect import detect, has_perishable_sections, problem_in_table
from travis.formats.endings import FOREIGN, GEOJSON
from travis.formats.perishable.common import with_rpt
from travis.formats.road_flags import driven
from travis.formats.tables import sheets
from travis.formats.text.source import File, FileError, Source
from travis.problems.catalogue import MODELS, problem_named, problem_of
from travis.problems.loading import instance as loading
from travis.problems.perishable import instance as perishable
from travis.problems.travel import with_given_times

__all__ = [
    "FORMATS",
    "OWN",
    "ROUTES",
    "ROUTE_READERS",
    "SOLUTION_FORMATS",
    "Format",
    "ImportOptions",
    "Reading",
    "Writing",
    "dumps",
    "loads",
    "needs_preview",
    "read",
    "render",
    "with_matrix",
    "write",
]


@dataclass(frozen=True)
class Format:
    """`module` is None for the tables, which each problem lays out in its own way."""

    name: str
    title: str
    endings: tuple[str, ...]
    problems: tuple[str, ...]
    module: str | None = None

    def function(self, name: str) -> Callable[..., Any]:
        function: Callable[..., Any] = load(f"travis.formats.{self.module}:{name}")
        return function


FORMATS = {
    format.name: format
    for format in (
        Format("travis", "Travis instance", (".txt",), ("perishable",), "perishable.travis_file"),
        Format(
            "toptw", "Team orienteering (TOPTW)", (".txt",), ("perishable",), "perishable.toptw"
        ),
        Format(
            "solomon",
            "Solomon, Gehring-Homberger",
            (".txt",),
            ("perishable",),
            "perishable.solomon",
        ),
        Format("vrplib", "VRPLIB", (".vrp",), ("loading",), "loading.vrplib"),
        Format(
            "prp",
            "Production routing",
            (".prp",),
            ("production_routing",),
            "production_routing.prp",
        ),
        Format("csv", "Customer table, CSV", (".csv",), tuple(MODELS)),
        Format("tsv", "Customer table, tab-separated", (".tsv", ".tab"), tuple(MODELS)),
        Format("xlsx", "Customer table, Excel", (".xlsx",), tuple(MODELS)),
    )
}
OWN = {"perishable": "travis", "loading": "vrplib", "production_routing": "prp"}
ROUTES = Format("sol", "VRPLIB solution", (".sol",), ("loading",), "loading.vrplib_solution")
ROUTE_READERS = {"loading": ROUTES.module, "perishable": "perishable.vrplib_solution"}
"""The module whose `read_solution` reads a `.sol` for each problem."""
SOLUTION_FORMATS = dict.fromkeys(ROUTES.problems, ROUTES)
"""The format that a problem's solutions have beside our JSON and the plan table."""


def read(path: File, options: ImportOptions = DEFAULTS) -> Reading:
    """Read an instance in any format. A bad file raises an `InputError` that lists its faults."""
    return read_source(Source.open(path, options))


def loads(text: str) -> Any:
    """The instance in a text; the inverse of `dumps`."""
    return read_source(Source(text)).instance


@contextlib.contextmanager
def _uncollected() -> Iterator[None]:
    """A reader makes many lasting objects and no cycles; collections over them would grow faster
    than the file.
    """
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@_uncollected()
def read_source(source: Source) -> Reading:
    if project_file.holds_project(source):
        return read_source(project_file.instance_source(source))._replace(format="project")
    options = source.options
    format = _named(options.format or detect(source))
    if format.module is None:
        reader = table_function(
            (options.problem or problem_in_table(source)).replace("-", "_"), "read_table"
        )
    elif options.problem == "perishable" and _is_routing_with_windows(source, format):
        reader = load("travis.formats.perishable.vrplib:read")
    elif source.packed is None:
        reader = format.function("read")
    else:
        source.refuse(f"this is a workbook or an archive, not a {format.name} file")
    try:
        instance = reader(source, options)
        source.check()
        instance = _overridden(instance, source, format)
    except FileError:
        raise
    except InputError as error:
        source.refuse(str(error))
    return Reading(instance, tuple(source.notices), format.name, options)


def needs_preview(path: File) -> bool:
    """Whether opening the file takes decisions that the user should see first.

    False for a file that cannot open.
    """
    try:
        return detect(Source.open(path)) in ("solomon", "csv", "tsv", "xlsx")
    except InputError:
        return False


def also_perishable(path: File) -> bool:
    """Whether it is a VRPLIB file that `--problem perishable` reads more of."""
    try:
        source = Source.open(path)
        return _is_routing_with_windows(source, FORMATS[detect(source)])
    except InputError:
        return False


def _is_routing_with_windows(source: Source, format: Format) -> bool:
    return format.name == "vrplib" and has_perishable_sections(source)


def with_matrix(instance: Any, path: File, options: ImportOptions = DEFAULTS) -> Reading:
    """The instance with the travel times of a table or, for a loading cost, with its distances."""
    from travis.formats.tables.matrix import reader as matrix  # not needed to start the window

    problem = problem_of(instance)
    labels = matrix.labels_of(instance.sites)
    if isinstance(instance, loading.Instance):
        return Reading(*matrix.with_distances(instance, path, labels, options), OWN[problem.name])
    if not isinstance(instance, perishable.Instance):
        raise InputError(f"a table of travel times does not apply to {problem.title.lower()}")
    times, notices = matrix.read(path, labels, options)
    return Reading(with_given_times(instance, times), notices, OWN[problem.name])


def render(instance: Any, format: str | None = None) -> Writing:
    """The instance in a format, by default its problem's own."""
    problem = problem_of(instance)
    target = _named(format or OWN[problem.name])
    if problem.name not in target.problems:
        offer = ", ".join(name for name, other in FORMATS.items() if problem.name in other.problems)
        raise InputError(
            f"the format {target.name} cannot hold {problem.title.lower()}; choose from {offer}"
        )
    if target.module is None:
        sheet = table_function(problem.name, "customer_sheet")(instance)
        writing = sheets.render(sheet, target.name)
    else:
        writing = target.function("render")(instance)
    if target.name == OWN[problem.name] or not (terms := getattr(instance, "terms", None)):
        return writing
    return writing._replace(notices=(*writing.notices, *terms.lost_in_export()))


def dumps(instance: Any) -> str:
    """The instance in its problem's own text format, which loses nothing."""
    content = render(instance).content
    return content if isinstance(content, str) else content.decode()


def write(instance: Any, path: File, format: str | None = None) -> tuple[str, ...]:
    """Write the instance, by default in the format that the ending names.

    Returns what the format could not hold.
    """
    writing = render(instance, format or format_for(path))
    write_atomically(path, writing.content)
    return tuple(writing.notices)


def format_for(path: File) -> str | None:
    """The format that a file's ending asks for; None leaves it to the problem."""
    ending = Path(path).suffix.lower()
    if ending in (".json", ".sol", GEOJSON, project_file.ENDING, *FOREIGN):
        raise InputError(
            f"{os.fspath(path)}: an instance cannot be written as {ending}; use .txt, .csv or .xlsx"
        )
    return next(
        (name for name, format in FORMATS.items() if ending in format.endings and ending != ".txt"),
        None,
    )


def table_function(problem: str, name: str) -> Callable[..., Any]:
    function: Callable[..., Any] = load(f"travis.formats.{problem}.tables:{name}")
    return function


def _named(name: str) -> Format:
    key = re.sub(r"^\.", "", name.strip().lower())
    key = {"vrp": "vrplib", "txt": "travis", "excel": "xlsx"}.get(key, key)
    if key not in FORMATS:
        raise InputError(f"unknown format '{name}'; choose from {', '.join(FORMATS)}")
    return FORMATS[key]


def _overridden(instance: Any, source: Source, format: Format) -> Any:
    """Apply the options that hold for every format, and refuse those that cannot apply."""
    options = source.options
    problem = problem_of(instance)
    table = format.module is None
    if options.problem and (asked := options.problem.replace("-", "_")) != problem.name:
        raise InputError(
            f"the file is for {problem.title.lower()}, not {problem_named(asked).title.lower()}"
        )
    flags.account_for(source, problem, table)
    if options.matrix and not table:
        instance, notices, *_ = with_matrix(instance, options.matrix, options)
        source.notices += notices
    instance = driven(source, instance)
    if isinstance(instance, perishable.Instance) and format.name in ("travis", "toptw"):
        ruled = (
            replace(instance, distance_rule=options.distance_rule)
            if options.distance_rule
            else instance
        )
        instance = with_rpt(source, ruled)
    settings = {
        name: value
        for name in ("vehicles", "distance_rule")
        if (value := getattr(options, name)) is not None
    }
    return problem.adjust(instance, settings)
