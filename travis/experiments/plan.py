"""The plan file: what an experiment compares, on which instances, and for how long."""

import codecs
import difflib
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from travis.core.errors import InputError, place
from travis.core.files import read_bytes
from travis.experiments.toml_faults import syntax_fault, with_invisibles
from travis.problems.catalogue import problem_with
from travis.solvers.catalogue import PROGRAM
from travis.solvers.search import Limits

_LIMITS = ("time_limit", "iterations", "threads")
_KEYS = (
    "title",
    "about",
    "model",
    "solvers",
    "baseline",
    "seeds",
    *_LIMITS,
    "files",
    "import",
    "generate",
    "settings",
    "references",
    "group_by",
    "plugins",
)
_KINDS = {str: "text", dict: "a table", int: "a whole number"}


@dataclass(frozen=True)
class Method:
    """A solver with its options, under a label. With a `model` of its own it ignores the plan's."""

    label: str
    solver: str
    options: Mapping[str, Any]
    limits: Limits
    seeds: tuple[int, ...]
    model: str | None = None
    program: str = ""  # the command, if the solver is a program


@dataclass(frozen=True)
class ReferenceTable:
    """A CSV file of known values.

    Gaps are measured to `column`; the columns in `compare` join in as rivals.
    """

    file: str
    column: str | None
    compare: tuple[str, ...]


@dataclass(frozen=True)
class Plan:
    """A plan whose shape is checked.

    Paths are relative to `path`'s folder; `settings` holds every combination.
    """

    path: Path
    title: str
    about: str
    models: tuple[str, ...]
    methods: tuple[Method, ...]
    baseline: str | None
    files: tuple[str, ...]
    import_options: Mapping[str, Any]
    grids: tuple[Mapping[str, Any], ...]
    settings: tuple[Mapping[str, Any], ...]
    references: ReferenceTable | None
    group_by: tuple[str, ...]
    plugins: tuple[str, ...]

    @property
    def code(self) -> tuple[str, ...]:
        """What it runs that is not Travis's own: plug-ins and programs."""
        return (*self.plugins, *(method.program for method in self.methods if method.program))


def read_text(path: Path) -> str:
    data = read_bytes(path)
    try:
        text = data.decode(
            "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
        )
        return text.replace("\r\n", "\n").replace("\r", "\n")
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(f"{path}: is not UTF-8 text (line {line}); save it as UTF-8") from None


def read_plan(path: Path, quick: bool = False) -> Plan:
    return parse_plan(read_text(path), path, quick)


def parse_plan(text: str, path: Path, quick: bool = False) -> Plan:
    """The plan in `text`, as if it stood at `path`.

    With `quick`, its `[quick]` table overrides the rest.
    """
    with place(path):
        try:
            data = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(f"not valid TOML: {syntax_fault(text, str(error))}") from None
        try:
            return _plan(_chosen(data, quick), path)
        except InputError as error:
            raise InputError(with_invisibles(str(error))) from None


def _chosen(data: dict[str, Any], quick: bool) -> dict[str, Any]:
    _require_known(data, (*_KEYS, "quick"))
    smaller = _one(data, "quick", dict)
    with place("quick"):
        _require_known(smaller or {}, _KEYS)
    if quick and smaller is None:
        raise InputError("the plan has no [quick] table")
    return _overridden(data, smaller) if quick else data


def _overridden(data: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    merged = data | changes
    for key, change in changes.items():
        if isinstance(change, dict) and key in data:
            merged[key] = [table | change for table in _several(data, key, dict)]
    return merged


def _plan(data: dict[str, Any], path: Path) -> Plan:
    with place("model"):
        models = tuple(dict.fromkeys(_several(data, "model", str)))
        for model in models:
            problem_with(model)
    limits = Limits.build({key: data[key] for key in _LIMITS if key in data})
    seeds = _seeds(data, (0,))
    methods = tuple(
        _method(item, limits, seeds, number)
        for number, item in enumerate(_several(data, "solvers"), 1)
    )
    if not methods:
        raise InputError('name at least one solver, as in solvers = ["auto"]')
    references = _references(data)
    labels = [
        *(method.label for method in methods),
        *map(published, references.compare if references else ()),
    ]
    if (twice := _repeated(labels)) is not None:
        raise InputError(f"solvers: '{twice}' appears twice; give each a label of its own")
    baseline = _one(data, "baseline", str)
    if (
        baseline is not None
        and baseline not in labels
        and (baseline := published(baseline)) not in labels
    ):
        raise InputError(
            f"baseline: '{data['baseline']}' is not one of the labels: {', '.join(labels)}"
        )
    files = _several(data, "files", str)
    grids = _several(data, "generate", dict)
    with place("generate"):
        for grid in grids:
            _one(grid, "count", int)
    if not files and not grids:
        raise InputError("there are no instances: give `files`, a [generate] table, or both")
    return Plan(
        path,
        _one(data, "title", str) or path.stem,
        _one(data, "about", str) or "",
        models,
        methods,
        baseline,
        files,
        _one(data, "import", dict) or {},
        grids,
        _settings(data),
        references,
        tuple(dict.fromkeys(_several(data, "group_by", str))),
        _several(data, "plugins", str),
    )


def published(column: str) -> str:
    """The label of a rival whose values come from the reference table."""
    return f"{column} (published)"


def _method(item: object, limits: Limits, seeds: tuple[int, ...], number: int) -> Method:
    with place(f"solvers, entry {number}"):
        table = {"solver": item} if isinstance(item, str) else item
        if not isinstance(table, dict):
            raise InputError(f"must be a solver's name or a table, not {item!r}")
        _require_known(table, ("solver", "program", "label", "options", "model", "seeds", *_LIMITS))
        solver = _one(table, "solver", str)
        program = _one(table, "program", str) or ""
        if program and solver not in (None, PROGRAM):
            raise InputError("a program takes the place of a solver; give only one of the two")
        if not (solver := PROGRAM if program else solver):
            raise InputError('needs the name of a solver, as in solver = "auto"')
        own = Limits.build(limits.as_dict() | {key: table[key] for key in _LIMITS if key in table})
        label = _one(table, "label", str) or solver
        options = _one(table, "options", dict) or {}
        model = _one(table, "model", str)
        return Method(label, solver, options, own, _seeds(table, seeds), model, program)


def _seeds(data: dict[str, Any], default: tuple[int, ...]) -> tuple[int, ...]:
    seeds = _several(data, "seeds", int) if "seeds" in data else default
    with place("seeds"):
        if not seeds:
            raise InputError("the list is empty")
        if (twice := _repeated(seeds)) is not None:
            raise InputError(f"{twice} appears twice")
        return tuple(Limits(seed=seed).seed for seed in seeds)


def _settings(data: dict[str, Any]) -> tuple[dict[str, Any], ...]:
    found: list[dict[str, Any]] = []
    for table in _several(data, "settings", dict) or ({},):
        axes = {name: _several(table, name) for name in table}
        if empty := [name for name, values in axes.items() if not values]:
            raise InputError(f"settings: {empty[0]} has no value")
        for values in product(*axes.values()):
            if (combination := dict(zip(axes, values, strict=True))) not in found:
                found.append(combination)
    return tuple(found)


def _references(data: dict[str, Any]) -> ReferenceTable | None:
    if "references" not in data:
        return None
    given = data["references"]
    table = {"file": given} if isinstance(given, str) else _one(data, "references", dict) or {}
    with place("references"):
        _require_known(table, ("file", "column", "compare"))
        if not (file := _one(table, "file", str)):
            raise InputError('needs a file, as in file = "references.csv"')
        compare = _several(table, "compare", str)
        return ReferenceTable(
            file, _one(table, "column", str) or (None if compare else "best_known"), compare
        )


def _several(data: Mapping[str, Any], key: str, kind: type | None = None) -> tuple[Any, ...]:
    """A key that takes one value or a list of them."""
    values = data.get(key, [])
    values = tuple(values) if isinstance(values, list) else (values,)
    for value in values:
        if kind is not None and type(value) is not kind:
            raise InputError(f"{key} must be {_KINDS[kind]}, not {_described(value, kind)}")
    return values


def _described(value: object, wanted: type) -> str:
    """A value of the wrong kind, so that "2" is seen to differ from 2."""
    if isinstance(value, str) and wanted is int:
        return f'"{value}", which is text; write a number without quotation marks'
    if isinstance(value, int | float) and wanted is str:
        return f"{str(value).lower()}; put it in quotation marks"
    return str(value).lower() if isinstance(value, bool) else repr(value)


def _one(data: Mapping[str, Any], key: str, kind: type) -> Any:
    values = _several(data, key, kind)
    if len(values) > 1:
        raise InputError(f"{key} takes one value, not {len(values)}")
    return values[0] if values else None


def _require_known(table: Mapping[str, Any], known: Collection[str]) -> None:
    for key in table:
        if key not in known:
            near = difflib.get_close_matches(key, known, 1)
            hint = f"did you mean '{near[0]}'?" if near else f"the keys are {', '.join(known)}"
            raise InputError(f"unknown key '{key}'; {hint}")


def _repeated(values: Collection[Any]) -> Any:
    seen = set()
    for value in values:
        if value in seen:
            return value
        seen.add(value)
    return None
