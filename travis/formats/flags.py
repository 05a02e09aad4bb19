"""Import flags that cannot apply to the file at hand. None of them is passed over in silence."""

import re
from collections.abc import Iterable

from travis.core.errors import InputError
from travis.formats.text.source import Source
from travis.problems.base import Problem

_OF_A_DAY = (
    "planner",
    "sheets",
    "sheet_columns",
    "rates_per",
    "lines_open_with_plant",
    "plant_service_as_loading",
)
_OF_TABLES = ("columns", "plant", "plant_at", "demand", "dates", "times", *_OF_A_DAY)
_OF_TABLES_OR_MATRIX = ("speed", "sheet", "separator")
_REFUSED = {
    "loading": ("lifespan", "rate", "rpt"),
    "production_routing": ("lifespan", "rate", "rpt", "matrix"),
}
_IGNORED = {
    "loading": ("service", "dates", "times", *_OF_A_DAY),
    "production_routing": ("service", "dates", "times", "demand", *_OF_A_DAY),
}
_TIMED_ROLES = {"opens", "closes", "window", "date"}
_SHORT_DATE = re.compile(r"\b\d\d?[-/.]\d\d?[-/.]\d\d")


def account_for(source: Source, problem: Problem, table: bool) -> None:
    """Refuse the flags that ask for another problem, and warn of those that had no effect."""
    options = source.options
    title = problem.title.lower()
    for name in _REFUSED.get(problem.name, ()):
        if getattr(options, name) is not None:
            raise InputError(f"--{name} does not apply to {title}")
    ignored = _IGNORED.get(problem.name, ())
    _warn(source, ignored, f"does not apply to {title}")
    if options.rate is not None:
        _warn(source, ["rpt"], "gives way to --rate")
    if not table:
        names = _OF_TABLES if options.matrix else _OF_TABLES + _OF_TABLES_OR_MATRIX
        _warn(
            source,
            (name for name in names if name not in ignored),
            "applies to customer tables only",
        )
        return
    if not options.matrix:  # which takes the flags that this file leaves over
        warn_of_other_container(source)
    workbook_named = re.search("(?i)xl|excel", options.format or "") is not None
    if workbook_named == (source.packed is None):
        _warn(source, ["format"], "does not match the file's content")
    if source.packed is None and not ignored:
        _warn(source, ["sheet_columns", "rates_per"], "applies to workbooks only")
    elif options.planner is False and not ignored:
        _warn(source, ["sheets", "sheet_columns", "rates_per"], "gives way to --no-planner")
    _warn_of_idle(source, ignored)


def warn_of_other_container(source: Source) -> None:
    """A workbook has no separator or code page, and a text has no sheets."""
    if source.packed is None:
        _warn(source, ["sheet"], "applies to workbooks only")
    else:
        names = ["separator"] if source.options.matrix else ["separator", "encoding"]
        _warn(source, names, "applies to text files only")


def _warn_of_idle(source: Source, ignored: Iterable[str]) -> None:
    """Flags that fill a table's gaps or settle its times, where it has none."""
    from travis.formats.tables.layout import layout_of  # not needed to start the window

    names = {"demand", "service", "dates", "times"}.difference(ignored)
    if all(getattr(source.options, name) is None for name in names):
        return
    layout = layout_of(source, source.options)
    for name in sorted(names & {"demand", "service"}):
        if name in layout.mapping and all(layout.cells(name)):
            _warn(
                source,
                [name],
                f"fills empty cells only (to replace all, add --columns {name}=none),",
            )
    cells = {cell for role in _TIMED_ROLES for cell in layout.cells(role)} - {"", "0"}
    if "dates" in names and not any(map(_SHORT_DATE.search, cells)):
        _warn(source, ["dates"], "applies to dates such as 01/02/2025 only")
    if "times" in names and all(":" in cell for cell in cells):
        _warn(source, ["times"], "applies to windows of plain numbers only")


def _warn(source: Source, names: Iterable[str], cause: str) -> None:
    for name in names:
        if getattr(source.options, name) is not None:
            source.warn(f"--{name.replace('_', '-')} {cause} and was ignored")
