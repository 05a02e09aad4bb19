"""A heuristic runs as well when the upper bound is withheld, and then claims none."""

import math

import pytest

from tests.support import random_instance, search
from travis.solvers.perishable.published import monitor
from travis.solvers.perishable.published.fixed import deletion, tabu

SOLVERS = [
    ("fixed-shift", "deletion"),
    ("fixed-shift", "tabu"),
    ("svesp", "api"),
    ("svesp", "ts-sl1"),
    ("svdsp", "insertion"),
    ("svdsp", "ils"),
    ("mvmtp", "ils-df"),
    ("mvmtp", "rfps"),
]


@pytest.mark.parametrize(("model", "solver"), SOLVERS)
def test_a_run_without_a_bound_ends_with_the_same_value(model, solver, monkeypatch):
    instance = random_instance(4, 6)
    bounded = search(instance, model, solver).run()
    for module in (monitor, deletion, tabu):
        monkeypatch.setattr(module, "upper_bound", lambda *_: math.inf)
    run = search(instance, model, solver)
    assert {step.bound for step in run} == {None}
    assert run.solution().status == "feasible"
    assert run.solution().objective == bounded.objective > 0
