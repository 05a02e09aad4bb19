"""The run file, `.travisrun`: gzipped lines of JSON. The first describes the run, and each further
line is a step.

Every line is a gzip member of its own and the first lists the others, so a long run opens without
being unpacked.
"""

import json
import math
import os
import typing
import zlib
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Any

from travis import api
from travis.core.errors import InputError, place
from travis.core.files import read_bytes, write_atomically
from travis.formats import catalogue, solution_file
from travis.problems.catalogue import problem_of
from travis.solvers.protocol import Node, Pins, Task
from travis.solvers.search import Limits, Request
from travis.solvers.trace import step_codec
from travis.solvers.trace.packing import GZIP
from travis.solvers.trace.record import Record, Trace

_FORMAT = "travis-run"
_VERSION = 1
_LONGEST_HEADER = 2**28
_INDEX = tuple[tuple[int, int, float, float | None, float | None, float | None, int], ...]
"""For each step: iteration, rank, seconds, current value, best value, bound, and its length in the
file.
"""


def save(trace: Trace, path: str | os.PathLike[str]) -> None:
    """Write a run, finished or not."""
    write_atomically(path, dumps(trace))


def load(path: str | os.PathLike[str]) -> Trace:
    """Read a run. Its solution has passed the checker; its solver need not be installed."""
    data = read_bytes(path)
    with place(path):
        return loads(data)


def dumps(trace: Trace) -> bytes:
    request = trace.request
    task = trace.request.task
    records = list(trace.records)
    body = b"".join(record.packed for record in records)
    header = {
        "format": _FORMAT,
        "version": _VERSION,
        "instance": catalogue.dumps(task.instance),
        "settings": trace.problem.settings(task.instance),
        "model": task.model,
        "start": task.start,
        "pinned_customers": task.pins.customers,
        "pinned_tours": task.pins.tours,
        "solver": request.solver,
        "options": dict(request.options),
        "options_in_force": trace.options,
        "limits": request.limits.as_dict(),
        "solution": trace.solution and solution_file.dumps(trace.solution),
        "failure": trace.failure,
        "tree": trace.tree.history(),
        "steps": [(*record.key, *record[1:5], len(record.packed)) for record in records],
        "checksum": zlib.crc32(body),
    }
    return zlib.compress(step_codec.dumps(header), 3, GZIP) + body


def loads(data: bytes) -> Trace:
    header, body = _split(data)
    trace = Trace(_request(header))
    plan = step_codec.plan_type(trace.problem)
    trace.options = _entry(header, "options_in_force", dict)
    trace.failure = _entry(header, "failure", str)
    for iteration, node in _decoded(header, "tree", tuple[tuple[int, Node], ...], plan):
        trace.tree.add(iteration, (node,))
    trace.restore(_records(_decoded(header, "steps", _INDEX, plan), body))
    if header.get("solution") is not None:
        task = trace.request.task
        solution = solution_file.loads(_entry(header, "solution", str))
        settings = trace.problem.settings(task.instance)
        if waiver := trace.problem.waived_in(task.instance, solution):
            settings |= waiver.settings
        solution = replace(solution, model=task.model, settings=settings)
        solution = replace(
            solution, pins=task.pins, customers=trace.problem.identities(task.instance)
        )
        if (
            solution.plan is not None
            and not (report := api.report_on(task.instance, solution, None, {})).feasible
        ):
            raise InputError(f"the run's result breaks a rule: {report.violations[0].message}")
        trace.solution = solution
    return trace


def _split(data: bytes) -> tuple[dict[str, Any], bytes]:
    if not data.startswith(b"\x1f\x8b"):
        raise InputError("not a Travis run: it is not gzipped")
    unpacker = zlib.decompressobj(GZIP)
    try:
        line = unpacker.decompress(data, _LONGEST_HEADER)
    except zlib.error:
        raise InputError("the file is damaged: its first line cannot be unpacked") from None
    if not unpacker.eof:
        raise InputError("the file is cut short in its first line")
    try:
        header = json.loads(line)
    except (ValueError, RecursionError):
        header = None
    if not isinstance(header, dict) or header.get("format") != _FORMAT:
        raise InputError("not a Travis run: its first line does not describe one")
    if header.get("version") != _VERSION:
        raise InputError(
            f"the run is from a newer release of Travis (version {header.get('version')}; this"
            f" release reads version {_VERSION}); update Travis to open it"
        )
    if zlib.crc32(unpacker.unused_data) != header.get("checksum"):
        raise InputError("the file is damaged or cut short: its steps do not match their checksum")
    return header, unpacker.unused_data


def _request(header: dict[str, Any]) -> Request:
    text = _entry(header, "instance", str)
    with place("the run's instance"):
        instance = api.adjusted(catalogue.loads(text), _entry(header, "settings", dict))
    problem = problem_of(instance)
    plan = step_codec.plan_type(problem)
    model = problem.model(_entry(header, "model", str)).name
    tours = ()
    if header.get("pinned_tours"):
        tours = _decoded(
            header, "pinned_tours", typing.get_type_hints(plan).get("tours", tuple[()]), plan
        )
    pins = Pins(_decoded(header, "pinned_customers", frozenset[int], plan), tours)
    task = Task(instance, model, _decoded(header, "start", Any, plan), pins)
    limits = Limits.build(_entry(header, "limits", dict))
    return Request(task, _entry(header, "solver", str), _entry(header, "options", dict), limits)


def _records(index: list[tuple[Any, ...]], body: bytes) -> list[Record]:
    ends = [0, *accumulate(row[-1] for row in index)]
    ordered = all(
        before[:2] < after[:2] and before[2] <= after[2] for before, after in pairwise(index)
    )
    finite = all(value is None or math.isfinite(value) for row in index for value in row[2:6])
    if ends[-1] != len(body) or not ordered or not finite:
        raise InputError("the run's 'steps' do not match the lines that follow")
    spans = zip(index, pairwise(ends), strict=True)
    return [
        Record(row[:2], row[2], row[3], row[4], row[5], body[start:end])
        for row, (start, end) in spans
    ]


def _entry(header: dict[str, Any], name: str, kind: type) -> Any:
    if not isinstance(header.get(name), kind):
        raise InputError(
            f"the run's '{name}' is missing, or is not {'text' if kind is str else 'an object'}"
        )
    return header[name]


def _decoded(header: dict[str, Any], name: str, hint: Any, plan: type) -> Any:
    with place(f"the run's '{name}'"):
        return step_codec.decode(header.get(name), hint, plan)
