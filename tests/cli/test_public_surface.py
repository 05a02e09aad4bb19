"""What users write programs against. A name may be added here, and never changed or removed."""

import inspect
import os
import re
import subprocess
import sys

import pytest

import travis
from tests.experiments.kit import ENVIRONMENT, PROBE
from tests.support import EXAMPLE_1, ROOT
from travis.plugins import load_plugin

PARAMETERS = {
    "read": "path options",
    "read_solution": "path instance",
    "write": "content path format instance",
    "generate": "problem parameters",
    "solve": (
        "instance model solver time_limit iterations seed threads options start pins pinned_tours"
        " timing settings"
    ),
    "check": "instance solution model settings",
    "register_solver": "name solve models title options exact takes_start takes_pins",
    "option": "default help label minimum maximum",
    "Instance": (
        "sites capacities lifespan rate distance_rule travel_times weights name notes generated"
    ),
    "Site": "demand opens closes x y service priority name",
    "Plan": "tours production schedule lines",
    "Product": "lifespan name",
    "Line": "opens closes rate rates changeover name",
    "Vehicle": "opens closes loading tours cost travel_cost name",
    "Tour": "vehicle customers",
    "Solution": (
        "model plan objective status bound settings solver options seed threads iterations seconds"
        " note"
    ),
    "Report": "objective violations parts",
    "Violation": "rule message size customer tour period",
    "Task": "instance model start pins",
    "Control": "seed threads time_limit iteration_limit budget",
    "Step": (
        "iteration move outcome reason inserted removed moved current current_value best best_value"
        " bound infeasible state nodes"
    ),
    "Table": "title columns rows plans",
}
OTHERS = {
    "Options",
    "Outcome",
    "TravisError",
    "InputError",
    "Unsupported",
    "Notice",
    "DataWarning",
    "__version__",
    "loading",
    "production_routing",
}


def python(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code],
        capture_output=True,
        text=True,
        env=os.environ | ENVIRONMENT | environment,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_the_package_the_manual_and_this_list_name_the_same_things():
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8").split("## ")[1]
    documented = {
        name
        for cell in re.findall(r"(?m)^\| (`.*?) \|", manual)
        for name in re.findall(r"\w+", cell)
    }
    assert set(travis.__all__) == set(PARAMETERS) | OTHERS == documented
    assert all(hasattr(travis, name) for name in travis.__all__) and not hasattr(travis, "nothing")


@pytest.mark.parametrize("name", PARAMETERS)
def test_parameters_keep_their_names_and_order(name):
    wanted = PARAMETERS[name].split()
    assert list(inspect.signature(getattr(travis, name)).parameters)[: len(wanted)] == wanted


def test_nothing_imports_qt(tmp_path):
    code = f"""
import sys, travis
travis.write(travis.generate(n=5), {str(tmp_path / "a.txt")!r})
instance = travis.read({str(tmp_path / "a.txt")!r})
solution = travis.solve(instance, "svesp", "ts-sl1", iterations=1)
print(travis.check(instance, solution).feasible, "PySide6" in sys.modules)
"""
    assert python(code) == "True False"


def test_what_a_format_cannot_hold_is_a_warning(tmp_path):
    with pytest.warns(travis.Notice) as notices:
        travis.write(EXAMPLE_1, tmp_path / "a.txt", "toptw")
    assert any("lifespan" in str(notice.message) for notice in notices)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: travis.solve("day.txt"), "expected an instance, not str"),
        (lambda: travis.solve(EXAMPLE_1, timelimit=1), "timelimit does not apply"),
        (lambda: travis.solve(EXAMPLE_1, "svesp", "api", options={"x": 1}), "unknown option 'x'"),
        (lambda: travis.solve(EXAMPLE_1, pinned_tours=[1]), "no plan to start from"),
        (lambda: travis.check(EXAMPLE_1, [1, 2], "svesp"), "expected a solution or a plan"),
        (lambda: travis.solve(EXAMPLE_1, start="plan.json"), "expected a solution or a plan"),
        (lambda: travis.generate(customers=5), "unknown option 'customers'"),
        (
            lambda: travis.register_solver("auto", print, models="svesp"),
            "taken by one of Travis's own",
        ),
        (lambda: travis.register_solver("mine", print, models="tsp"), "must name its models"),
    ],
)
def test_a_bad_call_is_an_input_error(call, message):
    with pytest.raises(travis.InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("source", "message"),
    [("\n1 / 0", "line 2: ZeroDivisionError"), ("x = 1", "registers no solver")],
)
def test_a_faulty_plug_in_is_named_with_its_line(tmp_path, source, message):
    (tmp_path / "mine.py").write_text(source)
    with pytest.raises(travis.InputError, match=f"mine.py.*{message}"):
        load_plugin(tmp_path / "mine.py")


def test_an_installed_package_registers_by_its_entry_point(tmp_path):
    (tmp_path / "mine.py").write_text(PROBE)
    (about := tmp_path / "mine-1.dist-info").mkdir()
    (about / "METADATA").write_text("Metadata-Version: 2.1\nName: mine\nVersion: 1\n")
    (about / "entry_points.txt").write_text(
        "[travis.solvers]\nbroken = no_such_module\nmine = mine\n"
    )
    code = "import travis; print(travis.solve(travis.generate(n=5), solver='probe').iterations)"
    assert python(code, PYTHONPATH=os.pathsep.join([str(ROOT), str(tmp_path)])).endswith("20")
