"""The programme for products, lines and shifts."""

import random
from dataclasses import replace

import highspy
import pytest

import travis
from tests.kitchens import OBJECTIVES, optimum, random_kitchen
from tests.support import SHARED, needs_shared
from travis import Instance, Site, Task, Vehicle
from travis.core.numbers import INF
from travis.solvers.mip.lp import Model
from travis.solvers.perishable.mip.solver import export, formulate


def awkward_kitchen(seed, n):
    """At times with like vehicles, orders of nothing, shared positions or missing roads."""
    rng = random.Random(seed)
    instance = random_kitchen(seed, n)
    plant, *sites = instance.sites
    if rng.random() < 0.3:
        van = instance.vehicle(1)._replace(tours=rng.choice([None, 0, 1, 2, 2]))
        instance = replace(instance, capacities=(9, 9), vehicles=(van, van))
    if rng.random() < 0.2:
        sites = [site._replace(x=site.x % 2, y=0, service=0) for site in sites]
    if rng.random() < 0.2:
        sites[0] = sites[0]._replace(demand=0)
    if rng.random() < 0.2:
        closed = (rng.randint(0, n - 1), n)
        instance = replace(instance, travel_times={**instance.travel_times, closed: INF})
    return replace(instance, sites=(plant, *sites))


def compare_with_enumeration(seeds, n):
    """Returns the statuses."""
    statuses = []
    for seed in seeds:
        instance = awkward_kitchen(seed, n)
        solution = travis.solve(instance, solver="mip")
        expected = optimum(instance)
        assert solution.status == ("infeasible" if expected is None else "optimal"), seed
        assert expected is None or float(solution.objective) == pytest.approx(expected), seed
        statuses.append(solution.status)
    return statuses


def test_equals_enumeration_with_every_rule_in_play():
    assert set(compare_with_enumeration(range(30), 3)) == {"optimal", "infeasible"}


def test_each_of_two_like_vehicles_keeps_to_its_limit_on_tours():
    far = Site(1, 0, 50, 50, 0, prize=10)
    near = [Site(1, 10 * k, 10 * k + 1, 1, 0) for k in range(4)]
    vans = (Vehicle(tours=2, closes=100),) * 2
    instance = Instance((Site(0, 0, 0, 0, 0), far, *near), (1, 1), vehicles=vans)
    solution = travis.solve(instance, solver="mip")
    assert (solution.objective, solution.status) == (12, "optimal")


def later(instance, by):
    def moved(record, *names):
        return record._replace(**{name: getattr(record, name) + by for name in names})

    plant = moved(instance.sites[0], "opens", *["closes"][: bool(instance.sites[0].closes)])
    return replace(
        instance,
        sites=(plant, *(moved(site, "opens", "closes", "release") for site in instance.sites[1:])),
        lines=tuple(moved(line, "opens", "closes") for line in instance.lines),
        vehicles=tuple(moved(vehicle, "opens", "closes") for vehicle in instance.vehicles),
    )


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_time_stamps_change_no_optimum(objective):
    stamp = 1_700_000_000
    instance = replace(random_kitchen(1, 3, objective), distance_rule="ceil")
    solution = travis.solve(later(instance, stamp), solver="mip")
    gone = stamp if objective == "makespan" else 0
    assert float(solution.objective - gone) == pytest.approx(optimum(instance))


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_an_exported_model_has_the_same_optimum(objective, tmp_path):
    instance = random_kitchen(1, 3, objective)
    export(Task(instance, "mvmtp"), tmp_path / "model.lp")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "model.lp"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(optimum(instance), abs=1e-4)


@pytest.mark.parametrize("ageing", ["order", "batch"])
def test_the_estimated_size_is_near_the_real_one(ageing):
    formulation = formulate(Task(random_kitchen(4, 20, "value", ageing), "mvmtp"))
    formulation.build(model := Model("size"))
    assert 0.4 < formulation.size / (model.variables + model.constraints) < 2.5


def test_another_model_refuses_the_rules_by_name_and_points_to_the_one_that_has_them():
    instance = Instance((Site(0, 0, 0, 0, 0), Site(1, 0, 9, 1, 0, release=2)))
    with pytest.raises(travis.Unsupported, match="honour release times; use the model mvmtp"):
        travis.solve(instance, "svmtp", "mip")


@needs_shared
@pytest.mark.parametrize(("name", "value"), [("00", 506), ("01", 609), ("02", 751), ("03", 436)])
def test_proves_a_tiny_kitchen(name, value):
    solution = travis.solve(travis.read(SHARED / f"data/kitchens/tiny-{name}.txt"), solver="mip")
    assert (solution.objective, solution.status) == (value, "optimal")
