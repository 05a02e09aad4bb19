"""Travel times or distances from a table, in any of the shapes in `matrix_shapes`."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from statistics import median_low

from travis.core.notices import reworded
from travis.core.numbers import INF, Number
from travis.formats import flags
from travis.formats.base import ImportOptions
from travis.formats.tables import sheets
from travis.formats.tables.matrix.labels import Labels, labels_of
from travis.formats.tables.matrix.measure import NO_ROAD, Values, measure_of
from travis.formats.tables.matrix.shapes import Entry, likeness, shape_of
from travis.formats.tables.rows import Row
from travis.formats.text.numerals import quoted
from travis.formats.text.source import File, Source
from travis.formats.text.units import MINUTES, Kind, Unit
from travis.problems.loading import instance as loading
from travis.problems.perishable.instance import TravelTimes

__all__ = ["Labels", "labels_of", "options_beside", "read", "with_distances"]

Arc = tuple[int, int]
Arcs = dict[Arc, Number]

_SAMPLE = 10_000
_LONG_DRIVE = 240
"""Minutes. If most drives take this long, the matrix is probably in seconds or metres."""


def read(
    path: File, labels: Labels, options: ImportOptions, beside: Unit | None = None
) -> tuple[TravelTimes, tuple[str, ...]]:
    """The times, and notices. A row holds the times from its site; an empty cell has the time of
    the way back.

    `beside` is the unit that the customer table's windows were in.
    """
    times, notices = _read(path, labels, options, "time", beside)
    kept = {(i, j): time for (i, j), time in times.items() if i < j or times.get((j, i)) != time}
    return TravelTimes(kept), notices


def with_distances(
    instance: loading.Instance, path: File, labels: Labels, options: ImportOptions
) -> tuple[loading.Instance, tuple[str, ...]]:
    """The loading-cost instance with an explicit matrix, and notices."""
    given, notices = _read(path, labels, options, "length")
    instance = replace(instance, distance_rule=options.distance_rule or instance.distance_rule)

    def length(i: int, j: int) -> Number:
        found = given.get((i, j), given.get((j, i)))
        return instance.distance(i, j) if found is None else found

    nodes = range(len(instance.sites))
    rows = loading.Matrix([length(i, j) for j in nodes] for i in nodes)
    instance = replace(instance, matrix=rows, metric="euclidean", distance_rule="exact")
    if instance.laid_out or len(set(labels.points)) == 1 < len(nodes):
        from travis.problems.geometry.layout import lay_out

        places = zip(instance.sites, lay_out(rows), strict=True)
        sites = tuple(site._replace(x=x, y=y) for site, (x, y) in places)
        instance = replace(instance, sites=sites, laid_out=True)
        notices += ("the map is laid out from the matrix",)
    return instance, notices


def options_beside(source: Source) -> ImportOptions:
    """The options for the matrix beside the table in `source`: those that the table leaves over."""
    if source.packed is not None:
        return replace(source.options, sheet=None, matrix=None)
    return replace(source.options, separator=None)


def _read(
    path: File, labels: Labels, options: ImportOptions, wanted: Kind, beside: Unit | None = None
) -> tuple[Arcs, tuple[str, ...]]:
    source = Source.open(path, options)
    source.sheet_advice = "to read another, save it as a file of its own"
    flags.warn_of_other_container(source)

    def suits(head: list[Row]) -> float:
        captions = (source.sheet or "", *(cell for row in head[:2] for cell in row.cells[:5]))
        kinds = {measure_of(caption).kind for caption in captions} - {None}
        return likeness(head, labels) * (3 if wanted in kinds else 1 if kinds else 2)

    shape = shape_of(source, sheets.read_rows(source, suits), labels, wanted)
    values = Values(source, shape.captions, wanted)
    arcs: Arcs = {}
    missing: dict[Arc, Entry] = {}
    for entry in shape.entries:
        line, i, j, cell = entry
        if not cell[-1].isdigit() and NO_ROAD.fullmatch(cell):
            if i != j:
                missing[i, j] = entry
        elif i != j:
            arcs[i, j] = values.read(cell, line)
        elif not cell.startswith("-") and 0 < values.read(cell, line) < INF:
            source.notice("the way from a site to itself is not 0 in the matrix, and was ignored")
    source.check()
    if not arcs and not missing and len(labels.ranks) > 1:
        source.refuse("the matrix has no values")
    values.report()
    if beside is not None and values.is_bare:
        _doubt_minutes(source, arcs, beside)
    _drop_padding(source, arcs, missing, shape.order)
    if missing:
        first = next(iter(missing.values()))
        cells = f"{len(missing):,} cell(s) such as {quoted(first.cell)} on line {first.line}"
        source.notice(f"{cells} were read as no road")
        arcs |= dict.fromkeys(missing, INF)
    _report_zeros(source, arcs, labels)
    _report_gaps(source, arcs, labels)
    return arcs, tuple(reworded(notice, f"{source.name}: {notice}") for notice in source.notices)


def _doubt_minutes(source: Source, arcs: Arcs, beside: Unit) -> None:
    """Warn where a matrix without a unit is unlikely to be in minutes, as the windows now are."""
    usual = median_low([time for time in islice(arcs.values(), _SAMPLE) if 0 < time < INF] or [0])
    if beside != MINUTES:
        doubt = f"the windows are in {beside.name}"
    elif usual >= _LONG_DRIVE:
        doubt = f"a drive then takes {usual // 60} hours or so"
    else:
        return
    source.warn(
        f"the matrix names no unit, and was taken as minutes although {doubt}; head it with (s),"
        " (min) or (h)"
    )


def _drop_padding(
    source: Source, arcs: Arcs, missing: dict[Arc, Entry], order: Sequence[int]
) -> None:
    """If one half holds nothing but zeros or blanks, the matrix is a triangle."""
    rank = {site: k for k, site in enumerate(order)}
    halves = (rank[i] < rank[j] for (i, j), value in arcs.items() if value and value != INF)
    upper = next(halves, None)
    if upper is None or (not upper) in halves:
        return
    padding = [(i, j) for i, j in (*arcs, *missing) if (rank[i] < rank[j]) != upper]
    # An inf is written on purpose, unless the way back is none either.
    if not padding or any(arcs.get((i, j)) and arcs.get((j, i)) != INF for i, j in padding):
        return
    filler = quoted(missing[padding[0]].cell) if padding[0] in missing else "0"
    for i, j in padding:
        if (j, i) in arcs or (j, i) in missing:
            arcs.pop((i, j), None)
            missing.pop((i, j), None)
    source.notice(
        f"one half of the matrix holds only {filler}, so it was read as a triangle, the same both "
        "ways; for a one-way road, write inf"
    )


def _report_zeros(source: Source, arcs: Arcs, labels: Labels) -> None:
    """Some programs write 0 where they found no road."""
    points = labels.points
    free = [
        (i, j)
        for (i, j), value in arcs.items()
        if not value and (arcs.get((j, i)) or (points and points[i] != points[j]))
    ]
    if free:
        start, end = free[0]
        source.warn(
            f"{len(free):,} way(s) between different places are 0, as from site {start} to site "
            f"{end}; write inf for no road, or leave the cell empty for the same as the way back"
        )


def _report_gaps(source: Source, arcs: Arcs, labels: Labels) -> None:
    size = len(labels.ranks)
    lacking = size * (size - 1) // 2 - sum(i < j or (j, i) not in arcs for i, j in arcs)
    cause = f"{lacking:,} pair(s) of sites have no time"
    if lacking and len(set(labels.points)) == 1:
        source.warn(f"{cause} and no positions, so their way is free; give it, or inf for no road")
    elif lacking:
        source.notice(f"{cause}, and keep their distance on the map")
    elif source.options.distance_rule:
        source.notice("--distance-rule has no effect: the matrix gives every distance")
