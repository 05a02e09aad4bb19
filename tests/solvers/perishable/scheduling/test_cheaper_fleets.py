import pytest

import travis
from tests.planner.small_day import small_day
from tests.support import SHARED, needs_shared
from travis.problems.perishable import aim
from travis.solvers.perishable.scheduling.cheaper_fleets import CheaperFleets, prizes_outweigh_fleet
from travis.solvers.perishable.scheduling.kernels.solution import empty_solution
from travis.solvers.perishable.scheduling.setup import search_problem
from travis.solvers.protocol import Task


def problem_of(instance):
    return search_problem(Task(instance, "mvmtp"))


@pytest.mark.parametrize(
    ("used", "tried"),
    [
        ({0, 1, 2, 3, 4}, {0, 1, 2, 3}),  # a small van goes
        ({0, 1}, {0, 2}),  # a small one takes a large one's place
        ({3, 4}, {0}),  # a large one takes the place of two
        ({1}, {2}),
        ({2}, None),
    ],
)
def test_the_strongest_cheaper_fleet_is_tried(used, tried):
    day = small_day()
    small = day.vehicles[0]._replace(cost=95)
    day = travis.Instance(
        day.sites,
        (40, 40, 20, 20, 20),
        products=day.products,
        vehicles=(*day.vehicles, small, small, small),
    )
    problem = problem_of(day)
    solution = empty_solution(problem)
    solution.resources["count"][list(used)] = 1
    assert CheaperFleets(problem).strongest(solution) == tried


def test_only_prizes_that_outweigh_the_fleet_bring_such_rounds():
    assert prizes_outweigh_fleet(problem_of(small_day()))
    assert not prizes_outweigh_fleet(problem_of(aim.without_aim(small_day())))


@needs_shared
@pytest.mark.filterwarnings("ignore::travis.Notice")
def test_a_spare_van_stays_at_the_plant():
    day = travis.read(SHARED / "data/planner/tuesday.xlsx").with_vehicles(5)
    plan = travis.solve(day, iterations=40_000).plan
    assert (len(plan.served), len({tour.vehicle for tour in plan.tours})) == (52, 4)
