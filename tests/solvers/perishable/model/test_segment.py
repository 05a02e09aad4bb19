"""Merged segments equal a walk from stop to stop, and judge a tour as the checker does."""

import math
import random
from collections import Counter

import pytest

from tests.support import random_instance
from travis.problems.perishable.checker import check
from travis.problems.perishable.instance import Weights
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.perishable.model import segment
from travis.solvers.perishable.model.problem_data import EPS, problem_data

WEIGHTS = Weights("0.1", "0.2")


def cases(model, count=400):
    for seed in range(count):
        rng = random.Random(seed)
        instance = random_instance(
            seed, 6, matrix=seed % 3 == 0, extras=seed % 2 == 0, weights=WEIGHTS
        )
        route = sorted(rng.sample(instance.customers, rng.randint(1, 4)))
        yield rng, instance, problem_data(instance, model), route


def merged(rng, data, route):
    """The route's segment, from its stops in a random bracketing."""
    if len(route) == 1:
        return segment.delivery(data.sites[route[0]])
    cut = rng.randrange(1, len(route))
    first = merged(rng, data, route[:cut])
    second = merged(rng, data, route[cut:])
    return segment.merge(first, data.travel[route[cut - 1], route[cut]], second, data.travel_weight)


def walk(data, route, arrival):
    """Whether the windows are kept, the time of leaving, and the greatest age if the line starts
    at 0.
    """
    on_time = True
    clock = arrival
    made = 0
    oldest = -math.inf
    for before, customer in zip([None, *route], route, strict=False):
        site = data.sites[customer]
        clock = max(site.opens, clock + (data.travel[before, customer] if before else 0))
        made += site.production
        on_time = on_time and clock <= site.closes + EPS
        oldest = max(oldest, clock - made)
        clock += site.service
    return on_time, clock, oldest


def test_a_segment_predicts_the_walk_from_any_arrival():
    seen = Counter()
    for rng, _, data, route in cases("svesp"):
        whole = merged(rng, data, route)
        assert whole.production == data.sites["production"][route].sum()
        edge = max(whole.latest_start, 0)
        for arrival in (0, rng.randint(0, 60) * data.time_scale, edge, edge + 1):
            on_time, end, oldest = walk(data, route, arrival)
            assert (arrival <= whole.latest_start + EPS) == on_time
            seen[bool(on_time)] += 1
            if end < math.inf:
                assert max(arrival + whole.duration, whole.earliest_end) == pytest.approx(end)
                assert max(arrival + whole.driving_age, whole.window_age) == pytest.approx(oldest)
    assert min(seen[True], seen[False]) > 200


@pytest.mark.parametrize("model", ["fixed", "fixed-shift", "svesp"])
def test_a_round_trip_is_judged_and_valued_as_by_the_checker(model):
    seen = Counter()
    for rng, instance, data, route in cases(model):
        weight = data.travel_weight
        stops = merged(rng, data, route)
        tour = segment.merge(segment.empty_segment(), data.travel[0, route[0]], stops, weight)
        home = segment.return_to(data.sites[0], data.vehicles[0].cost)
        tour = segment.merge(tour, data.travel[route[-1], 0], home, weight)
        report = check(instance, model, Plan((Tour(1, tuple(route)),)))
        assert segment.feasible(data, tour) == report.feasible
        if report.feasible:
            assert tour.value == pytest.approx(float(report.objective))
        seen[report.feasible] += 1
    assert min(seen[True], seen[False]) > 40


def test_a_table_gives_back_what_was_written():
    table = segment.segment_table(2)
    written = segment.Segment(*range(len(segment.Segment._fields)))
    segment.write_segment(table, 1, written)
    assert segment.read_segment(table, 0) == segment.empty_segment()
    assert segment.read_segment(table, 1) == written
