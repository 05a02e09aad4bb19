"""What the import rules in pyproject.toml cannot say about the package's shape."""

import ast
import graphlib

import grimp

from tests.support import ROOT
from travis.problems.catalogue import MODELS

SOURCES = {
    path.relative_to(ROOT).as_posix(): ast.parse(path.read_text(encoding="utf-8"))
    for path in (ROOT / "travis").rglob("*.py")
}
# The public names and the commands are catalogues too.
CATALOGUES = (
    "catalogue.py",
    "travis/__init__.py",
    "cli/commands.py",
    "core/lazy.py",
    "solvers/entry.py",
)


def outside_catalogues(kind):
    for name, tree in SOURCES.items():
        if not name.endswith(CATALOGUES):
            yield from ((name, node) for node in ast.walk(tree) if isinstance(node, kind))


def test_no_modules_import_each_other_in_a_circle():
    graph = grimp.build_graph("travis", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(SOURCES)


def test_only_catalogues_import_by_string():
    importers = {
        name
        for name, node in outside_catalogues(ast.Import | ast.ImportFrom)
        if getattr(node, "module", None) == "travis.core.lazy"
        or any(alias.name in ("importlib", "import_module") for alias in node.names)
    }
    assert not importers


def test_nothing_tests_the_name_of_a_model_or_a_problem():
    names = {*MODELS, *(model for models in MODELS.values() for model in models)}
    tests = [
        f"{name}:{comparison.lineno}"
        for name, comparison in outside_catalogues(ast.Compare)
        for side in (comparison.left, *comparison.comparators)
        for value in getattr(side, "elts", [side])
        if isinstance(value, ast.Constant) and value.value in names
    ]
    assert not tests
