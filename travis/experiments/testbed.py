"""The instances of a plan: read from its files, or generated from its grids."""

import glob
import hashlib
import os
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from travis.core.errors import InputError, place
from travis.experiments.plan import Plan
from travis.formats import catalogue as formats
from travis.generator import catalogue as generators
from travis.generator.batch import recipes
from travis.generator.record import recorded
from travis.problems.catalogue import problem_of, problem_with


class Member(NamedTuple):
    """An instance with its text in the problem's own format, and the name under which a folder
    keeps that text.
    """

    name: str
    instance: Any
    text: str
    file: str
    parameters: Mapping[str, Any]
    notices: tuple[str, ...]


def members(plan: Plan, output: Path | None = None) -> Iterator[Member]:
    """Every instance once.

    Whatever lies in `output`, the experiment's own folder of instances, is passed over.
    """
    with place("import"):
        options = formats.ImportOptions.build(_with_town(plan.import_options, plan))
        if options.osrm:
            raise InputError(
                "osrm: Travis contacts no address that a file names; first write the instances"
                " with `travis convert --osrm`"
            )
    with place("generate"):
        problem, wanted = _recipes(plan)
    for name, path in _files(plan, output).items():
        if name in wanted:
            raise InputError(f"files: {name} has the name of a generated instance")
        reading = formats.read(path, options)
        yield _member(name, reading.instance, _recorded(reading.instance), reading.notices)
    for name, parameters in wanted.items():
        with place(f"generate: {name}"):
            instance = generators.generate(problem, _with_town(parameters, plan))
        yield _member(name, instance, parameters)


def _with_town(values: Mapping[str, Any], plan: Plan) -> Mapping[str, Any]:
    """An extract is found from the plan, as its files are."""
    if not values.get("roads"):
        return values
    return {**values, "roads": str(plan.path.parent / str(values["roads"]))}


def _recipes(plan: Plan) -> tuple[str, dict[str, dict[str, Any]]]:
    """The problem, and for each instance those options that one of the grids names."""
    models = [*plan.models, *(method.model for method in plan.methods if method.model)]
    problem = problem_with(models[0]).name if models else "perishable"
    named = {key.replace("-", "_") for grid in plan.grids for key in grid} | {"seed"}
    found = {}
    for grid in plan.grids:
        axes = {key: values for key, values in grid.items() if key != "count"}
        for name, options in recipes(problem, axes, grid.get("count", 1)).items():
            found[name] = {key: value for key, value in options.items() if key in named}
    return problem, found


def _files(plan: Plan, output: Path | None) -> dict[str, Path]:
    """Files go by their own name, and by their path where two share one."""
    base = plan.path.parent
    found = dict[Path, str]()
    ours = {
        plan.path.resolve(),
        *([(base / plan.references.file).resolve()] if plan.references else []),
    }
    for pattern in plan.files:
        # Path raises on names that no file can have.
        literal = os.path.isfile(base / pattern)  # noqa: PTH113
        names = (
            [pattern]
            if literal or "\0" in pattern
            else glob.glob(pattern, root_dir=base, recursive=True)  # noqa: PTH207
        )
        paths = {
            (base / name).resolve(): name
            for name in sorted(names, key=_natural)
            if os.path.isfile(base / name)  # noqa: PTH113
        }
        paths = {
            path: name for path, name in paths.items() if path not in ours and path.parent != output
        }
        paths = {path: name for path, name in paths.items() if not _by_product(path, pattern)}
        if not paths:
            raise InputError(f"files: no file matches '{pattern}' in {base.resolve()}")
        found |= {path: name for path, name in paths.items() if path not in found}
    uses = Counter(Path(name).name for name in found.values())
    return {
        _printable(Path(name).name if uses[Path(name).name] == 1 else Path(name).as_posix()): base
        / name
        for name in found.values()
    }


def _by_product(path: Path, pattern: str) -> bool:
    """Whether an experiment wrote the file.

    Its instances count only for a pattern that names their folder.
    """
    if path.parent.name == "runs" or (
        path.parent.name == "instances" and "instances" not in Path(pattern).parts
    ):
        return (path.parent.parent / "campaign.json").is_file()
    return (
        path.name in ("results.csv", "report.html", "campaign.json")
        and path.with_name("campaign.json").is_file()
    )


def _printable(name: str) -> str:
    """A file's name need not be valid Unicode; a report's text must."""
    return name.encode(errors="backslashreplace").decode()


def _natural(name: str) -> list[Any]:
    return [int(part) if odd % 2 else part for odd, part in enumerate(re.split(r"([0-9]+)", name))]


def _recorded(instance: Any) -> dict[str, Any]:
    """The generator's parameters in a file that it wrote, so that a saved testbed can be grouped by
    them too.
    """
    try:
        stated = recorded(instance.generated)
        options = (
            generators.options_type(problem_of(instance).name).build(stated).as_dict()
            if stated
            else {}
        )
    except InputError:
        return {}
    return {name: value for name, value in options.items() if name in stated}


def _member(
    name: str, instance: Any, parameters: Mapping[str, Any], notices: tuple[str, ...] = ()
) -> Member:
    text = formats.dumps(instance)
    ending = formats.FORMATS[formats.OWN[problem_of(instance).name]].endings[0]
    stem = re.sub(r"[^A-Za-z0-9_-]+", "_", name.removesuffix(ending))[:60]
    file = f"{stem}-{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:16]}{ending}"
    kept = {key: value for key, value in parameters.items() if key not in ("seed", "n")}
    return Member(name, instance, text, file, {"n": instance.n, **kept}, notices)
