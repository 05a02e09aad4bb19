import time
from dataclasses import replace

import pytest

from tests.solvers.perishable.enumeration import optimum, varied_instance
from tests.support import EXAMPLE_1, EXAMPLE_2, EXAMPLE_3, random_instance, search, solve
from travis.core.errors import Unsupported
from travis.core.numbers import INF
from travis.problems.perishable.instance import Instance, Site, Weights
from travis.solvers.mip.lp import Model
from travis.solvers.perishable.mip.solver import export, formulate
from travis.solvers.protocol import Task

SIZES = {"fixed": 6, "fixed-shift": 6, "svesp": 5, "svdsp": 4, "svmtp": 4, "mvmtp": 3}


@pytest.mark.parametrize(
    ("instance", "model", "value"),
    [
        (EXAMPLE_1, "fixed", 17),
        (EXAMPLE_2, "svesp", 4),
        (EXAMPLE_2, "svdsp", 5),
        (EXAMPLE_3, "mvmtp", 3),
    ],
)
def test_the_examples_of_the_thesis(instance, model, value):
    solution = solve(instance, model, "mip")
    assert (solution.objective, solution.status) == (value, "optimal")


@pytest.mark.parametrize("model", SIZES)
def test_equals_enumeration_under_all_features(model):
    for seed in range(16):
        instance = varied_instance(seed, SIZES[model] if seed > 1 else seed)
        solution = solve(instance, model, "mip")
        assert (float(solution.objective), solution.status) == (
            pytest.approx(optimum(instance, model)),
            "optimal",
        ), seed


@pytest.mark.parametrize("model", SIZES)
def test_customers_at_one_position_form_no_detached_cycle(model):
    sites = (Site(0, 0, 0, 0, 0), *[Site(2, 0, 99, 30, 0)] * 3, Site(3, 0, 99, 1, 0))
    solution = solve(Instance(sites, weights=Weights(travel=1)), model, "mip")
    assert (solution.objective, solution.status) == (1, "optimal")


def test_tours_of_no_length_still_need_a_vehicle():
    sites = (Site(0, 0, 0, 0, 0), *[Site(2, 0, 9, 0, 0)] * 3)
    solution = solve(Instance(sites, capacities=(2,), weights=Weights(fleet=1)), "mvmtp", "mip")
    assert (solution.objective, solution.status, len(solution.plan.tours)) == (4, "optimal", 3)


def test_on_a_busy_line_a_tour_leaves_early():
    sites = (Site(0, 0, 0, 0, 0), *[Site(2, 0, 10, 1, 0)] * 2)
    assert (
        solve(Instance(sites, capacities=(2, 2), lifespan=1, rate=1), "mvmtp", "mip").objective == 4
    )


def test_a_model_too_large_is_refused_at_once_with_its_size():
    for n in (500, 3000):
        instance, started = replace(random_instance(0, n), lifespan=100), time.process_time()
        with pytest.raises(Unsupported, match=r"about [\d,]+ variables and constraints"):
            search(instance, "mvmtp", "mip").advance()
        assert time.process_time() - started < 1


@pytest.mark.parametrize("model", SIZES)
def test_the_estimated_size_is_near_the_real_one_and_not_below(model):
    formulation, built = formulate(Task(varied_instance(3, 25), model)), Model(model)
    formulation.build(built)
    assert formulation.size / 3 < built.variables + built.constraints <= formulation.size


@pytest.mark.parametrize("ending", [".lp", ".mps"])
@pytest.mark.parametrize("model", SIZES)
def test_an_exported_model_has_the_same_optimum(model, ending, tmp_path):
    highspy = pytest.importorskip("highspy")
    instance = replace(EXAMPLE_1, capacities=(7, 10), weights=Weights(travel=0.1, fleet=0.1))
    export(Task(instance, model), path := tmp_path / f"model{ending}")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    highs.run()
    found = highs.getObjectiveValue() if ending == ".lp" else -highs.getObjectiveValue()
    assert found == pytest.approx(float(solve(instance, model, "mip").objective), abs=1e-4)


@pytest.mark.parametrize("model", SIZES)
def test_time_stamps_and_tiny_units_change_no_optimum(model):
    for seed in range(2):
        instance = replace(random_instance(seed, 5, matrix=True), rate=INF)
        plant, *customers = instance.sites
        later = [
            site._replace(opens=site.opens + 100, closes=site.closes + 100) for site in customers
        ]
        stamped = [
            site._replace(opens=site.opens + 1_700_000_000, closes=site.closes + 1_700_000_000)
            for site in later
        ]
        k = 10**8
        finer = replace(
            instance,
            sites=(
                plant,
                *(
                    s._replace(demand=s.demand * k, opens=s.opens * k, closes=s.closes * k)
                    for s in later
                ),
            ),
            travel_times={arc: time * k for arc, time in instance.travel_times.items()},
            capacities=tuple(capacity * k for capacity in instance.capacities),
            lifespan=instance.lifespan * k,
        )
        best = solve(replace(instance, sites=(plant, *later)), model, "mip").objective
        assert solve(replace(instance, sites=(plant, *stamped)), model, "mip").objective == best
        assert solve(finer, model, "mip").objective == best * k


def test_windows_too_far_apart_for_its_precision_are_refused():
    sites = (*EXAMPLE_1.sites, Site(1, 10**9, 10**9, 1, 1))
    with pytest.raises(Unsupported, match="beyond the precision"):
        solve(replace(EXAMPLE_1, sites=sites), "svesp", "mip")
