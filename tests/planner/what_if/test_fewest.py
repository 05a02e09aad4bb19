"""The fewest vehicles, and what is claimed of them."""

import random
from dataclasses import replace
from itertools import combinations, permutations

import pytest

from tests.planner.what_if.days import QUICK, lunch, van
from travis.core.errors import InputError
from travis.planner.scenarios import Scenario
from travis.planner.what_if.answers import fewest_sentences
from travis.planner.what_if.changes import changed
from travis.planner.what_if.comparison import Comparison, fingerprint
from travis.planner.what_if.fewest import Fewest, fewest_vehicles
from travis.planner.what_if.fleet_bound import FleetBound, fleet_bound, quickest_ways
from travis.planner.what_if.fleets import ablest_fleets
from travis.planner.what_if.transfer import abilities, covers
from travis.problems.perishable.aim import without_aim
from travis.problems.perishable.checker import check
from travis.problems.perishable.instance import Instance, Site, Weights
from travis.problems.perishable.plan import Plan, Tour
from travis.problems.perishable.resources import Line, Vehicle
from travis.problems.perishable.timing import Timing
from travis.problems.pins import Pins
from travis.solvers.driving.series import Stopped
from travis.solvers.protocol import Task


def fewest(instance, searcher=QUICK, **more):
    day = Task(instance, "mvmtp", **more)
    found = fewest_vehicles(day, searcher)
    if scenario := found.scenario:
        smaller = changed(day, scenario.changes)
        assert check(smaller.instance, "mvmtp", scenario.plan).feasible
        assert len(smaller.instance.capacities) == len(found.fleet)
        assert len(scenario.plan.served) == instance.n - len(found.hopeless) - len(found.left_out)
    return found, " ".join(fewest_sentences(instance, found))


@pytest.mark.slow
class TestWithTheSolver:
    def test_more_than_there_are(self):
        found, words = fewest(lunch(("Ann",)))
        assert found.proved
        assert words == (
            "Fewest: 3 vehicles for all orders (Ann, plus 2 more like Ann)."
            " Fewer cannot do it: of 3 orders, no two can be served by one vehicle."
        )

    def test_a_mixed_fleet_keeps_the_only_early_van_and_drops_the_tiny_one(self):
        vans = (van("Early", closes=620), *(van(name, opens=630) for name in "ABC"), van("Tiny"))
        found, words = fewest(lunch(vans, (30, 30, 30, 30, 2)))
        assert found.fleet == (1, 2, 3, 4)
        assert words.startswith("Fewest found: 4 vehicles") and "At least 3" in words

    def test_soft_windows_and_a_pinned_tour_are_kept(self):
        day = lunch("ABCDE", weights=Weights(tardiness=0))
        found, words = fewest(day, pins=Pins(tours=(Tour(5, (3,)),)))
        assert len(found.fleet) == 3 and found.fleet[-1] == 5 and "on time" in words
        assert Tour(3, (3,)) in found.scenario.plan.tours

    def test_orders_that_no_fleet_can_serve_are_named(self):
        day = lunch(
            "ABC", (11, 11, 11), travel_times={(0, 1): 200, (2, 1): 200, (3, 1): 200, (4, 1): 200}
        )
        found, words = fewest(day)
        assert (list(found.hopeless), len(found.fleet)) == ([1, 2], 1)
        assert "No fleet can serve West School: its order of 12 trays is above every" in words
        assert "East School: the way there takes 3 h 20 min, longer than the shelf life" in words

    def test_no_proof_is_claimed_where_the_line_is_the_limit(self):
        found, words = fewest(lunch(lines=(Line(opens=560, closes=587),)))
        assert (found.left_out, found.proved) == ((3,), False)
        assert "Fewest found: 2 vehicles for 3 of the 4 orders" in words
        assert "even with vehicles to spare" in words


def test_a_stopped_search_gives_the_fleet_that_it_has():
    class Cancelled:
        def solve(self, *_):
            raise Stopped

    plan = Plan((Tour(4, (4,)), Tour(1, (1,)), Tour(2, (2,)), Tour(3, (3,))))
    found, words = fewest(lunch("ABCD"), Cancelled(), start=plan)
    assert found.fleet == (1, 2, 3, 4) and "Fewest found" in words and "stopped early" in words


def test_a_model_with_one_vehicle_is_refused():
    with pytest.raises(InputError, match="svmtp has one vehicle"):
        fewest_vehicles(Task(lunch(), "svmtp"), QUICK)


def day_around_a_plan(rng):
    """Windows, capacity and tours are as tight as a random plan allows. Detours may be quicker."""
    n = rng.randint(3, 12)
    vehicles = rng.randint(1, 3)
    sites = [Site(0, 0, 0, 0, 0)]
    for _ in range(n):
        place = rng.randint(-4, 4), rng.randint(-4, 4)
        sites.append(Site(rng.randint(1, 5), 0, 10**4, *place, service=rng.randint(0, 9)))
    stops = [[] for _ in range(2 * vehicles)]
    for i in range(1, n + 1):
        rng.choice(stops).append(i)
    plan = Plan(tuple(Tour(1 + k % vehicles, tuple(tour)) for k, tour in enumerate(stops)))
    capacity = max(sum(sites[i].demand for i in tour) for tour in stops)
    arcs = {(rng.randint(0, n), rng.randint(1, n)): rng.randint(0, 30) for _ in range(n)}
    fleet = (Vehicle(loading=rng.randint(0, 5), tours=rng.choice([2, None])),) * vehicles
    given = {arc: time for arc, time in arcs.items() if arc[0] != arc[1]}
    day = Instance(tuple(sites), (capacity,) * vehicles, travel_times=given, vehicles=fleet)
    trips = Timing(day, "mvmtp", plan).earliest.trips
    last = max(time for trip in trips for _, time in trip.stops)
    exact = rng.random() < 0.5
    for i, time in (stop for trip in trips for stop in trip.stops):
        sites[i] = sites[i]._replace(opens=time if exact else 0, closes=time if exact else last)
    return replace(day, sites=tuple(sites)), plan


def test_the_bound_never_exceeds_the_vehicles_of_a_plan_that_passes():
    met = set()
    for seed in range(150):
        day, plan = day_around_a_plan(random.Random(seed))
        assert check(day, "mvmtp", plan).feasible
        used = len({tour.vehicle for tour in plan.tours})
        bound = fleet_bound(day, list(day.customers), quickest_ways(day))
        assert bound.vehicles <= used, seed
        if bound.vehicles == used > 1:
            met.add(bound.reason.split()[0])
    assert met == {"the", "of", "fewer"}  # each of the three arguments is sometimes sharp


@pytest.mark.parametrize("seed", range(5))
def test_every_fleet_is_matched_by_one_of_the_ablest(seed):
    rng = random.Random(seed)
    vans = [van(str(k), opens=rng.choice([300, 400])) for k in range(6)]
    day = lunch(vans, tuple(rng.choice([10, 20, 30]) for _ in vans))
    pool = tuple(range(1, 7))
    ablest = list(ablest_fleets(day, pool, 3))

    def matches(ours, theirs):
        pairs = (zip(order, theirs, strict=True) for order in permutations(ours))
        return any(all(covers(abilities(day, a), abilities(day, b)) for a, b in p) for p in pairs)

    assert len(ablest) <= 4
    assert all(any(matches(ours, other) for ours in ablest) for other in combinations(pool, 3))


def test_it_says_so_where_the_objective_prefers_to_serve_fewer():
    plan = Plan((Tour(1, (4,)), Tour(1, (1,)), Tour(2, (2,)), Tour(3, (3,))))
    day = Task(without_aim(lunch("ABC")), "mvmtp", Plan())
    found = Fewest((1, 2, 3), Scenario("", (), plan, fingerprint(day)), FleetBound(3), {}, ())
    (row,) = Comparison(replace(day, start=Plan(plan.tours[:1])), [found.scenario]).rows()
    assert "serves fewer, but has a better value" in fewest_sentences(day.instance, found, row)[-1]
