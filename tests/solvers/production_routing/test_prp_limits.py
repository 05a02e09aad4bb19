"""Large instances under short time limits."""

import pytest

from tests.support import search
from travis.generator.catalogue import generate
from travis.problems.production_routing.checker import check
from travis.solvers.mip import lp


@pytest.mark.parametrize("solver", ["scatter", "vns"])
@pytest.mark.parametrize(("n", "seconds", "branches"), [(1000, 3, False), (30, 3600, True)])
def test_phase_1_begins_no_root_that_its_time_cannot_hold(
    solver, n, seconds, branches, monkeypatch
):
    """The first model with every customer either chooses the setups, or is given them."""

    class Reached(Exception):
        pass

    def solve(model, *arguments, solve=lp.solve, **options):
        if model.variables > n * 5:
            raise Reached
        return solve(model, *arguments, **options)

    monkeypatch.setattr(lp, "solve", solve)
    run = search(generate("production_routing", {"n": n}), "pidrp", solver, time_limit=seconds)
    monkeypatch.setattr(type(run.control), "elapsed", 0.0)
    with pytest.raises(Reached):
        run.run()
    assert bool(run.options["setups"]) != branches


def test_auto_holds_a_plan_before_it_builds_its_own():
    instance = generate("production_routing", {"n": 300, "periods": 20})
    first = search(instance, "pidrp").advance()
    report = check(instance, first.best)
    assert report.feasible and float(report.objective) == pytest.approx(first.best_value)


def test_auto_measures_a_large_instance_in_steps_and_then_keeps_its_quick_plan():
    run = search(generate("production_routing", {"n": 800, "periods": 7}), "pidrp")
    first = {}
    while "Find neighbours" not in first:
        step = run.advance()
        first.setdefault(step.move, step)
    run.close()
    measuring, quick, finding = first.values()
    assert (measuring.move, measuring.best) == ("Measure the distances", None)
    assert finding.best is quick.best is not None
