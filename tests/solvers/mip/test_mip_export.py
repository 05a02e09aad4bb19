"""Other programs read the exported models, and find the same optimum."""

import re
import shutil
import subprocess
from dataclasses import replace

import pytest

from tests import loading_cases, production_routing_cases
from tests.solvers.perishable.enumeration import varied_instance
from tests.support import EXAMPLE_1, solve
from travis.problems.catalogue import problem_of
from travis.problems.loading.instance import Costs
from travis.problems.perishable.instance import Site
from travis.solvers.loading import mip as loading
from travis.solvers.mip.lp import Model
from travis.solvers.mip.model_file import write_model
from travis.solvers.perishable.mip import solver as perishable
from travis.solvers.production_routing import mip as production_routing
from travis.solvers.protocol import Task


def output(*command):
    return subprocess.run(
        command, capture_output=True, text=True, check=True, stdin=subprocess.DEVNULL
    ).stdout


def cbc(path):
    answer = path.with_suffix(".answer")
    said = output("cbc", path, "solve", "solution", answer)
    assert answer.exists() and "###" not in said, said
    return float(re.match(r"Optimal - objective value (\S+)", answer.read_text())[1])


def glpsol(path):
    answer = path.with_suffix(".answer")
    output("glpsol", "--lp" if path.suffix == ".lp" else "--freemps", path, "--output", answer)
    return float(
        re.search(
            r"Status: +(?:INTEGER )?OPTIMAL\nObjective: +(?:\S+ = )?(\S+)", answer.read_text()
        )[1]
    )


@pytest.fixture(params=[(cbc, "coinor-cbc"), (glpsol, "glpk-utils")], ids=["cbc", "glpk"])
def program(request):
    run, package = request.param
    if not shutil.which(run.__name__):
        pytest.skip(f"{run.__name__} is not installed; Debian has it in {package}")
    return run


@pytest.fixture(params=[".lp", ".mps"])
def path(request, tmp_path):
    return tmp_path / f"model{request.param}"


def as_exported(optimum, maximises, path):
    return pytest.approx(
        -float(optimum) if maximises and path.suffix == ".mps" else float(optimum), abs=1e-4
    )


MODELS = ("fixed", "fixed-shift", "svesp", "svdsp", "svmtp", "mvmtp")
ROUTES = loading_cases.random_instance(0, 4)
UNREACHABLE = replace(EXAMPLE_1, sites=(EXAMPLE_1.sites[0], Site(1, 0, 1, 9, 9)), travel_times={})
CASES = [
    (perishable, "fixed", EXAMPLE_1),
    (perishable, "svesp", UNREACHABLE),
    (perishable, "mvmtp", UNREACHABLE),
    *((perishable, model, varied_instance(seed, 4)) for seed, model in enumerate(MODELS * 2)),
    *((loading, "vrplc", loading_cases.random_instance(seed, 4)) for seed in range(3)),
    (loading, "vrplc", replace(ROUTES, costs=Costs(0, 0, 0))),
    (loading, "vrplc", replace(ROUTES, sites=ROUTES.sites[:1])),
    *(
        (production_routing, "pidrp", production_routing_cases.random_instance(seed, 2, 2))
        for seed in (0, 1, 3)
    ),
]


@pytest.mark.parametrize("case", range(len(CASES)))
def test_every_problems_model(program, path, case):
    module, model, instance = CASES[case]
    module.export(Task(instance, model), path)
    solution = solve(instance, model, "mip")
    assert solution.status == "optimal"
    assert program(path) == as_exported(solution.objective, problem_of(instance).maximises, path)


@pytest.mark.parametrize("maximises", [True, False])
def test_a_constant_short_names_and_every_kind_of_limit(program, path, maximises):
    model = Model("limits")
    x = model.number("x", whole=True)
    y = model.number("y", -5, -2)
    z = model.number("z", -float("inf"))
    model.binary("unused")
    model.add(2 * x <= 9)
    model.add(z <= y)
    worth = 3 * x + z + 7
    if maximises:
        model.maximise(worth)
    else:
        model.minimise(-worth)
    write_model(model, path)
    assert program(path) == as_exported(17 if maximises else -17, maximises, path)
