"""The unrolled prefixes and suffixes against the one `merge` of segments."""

import random
from dataclasses import replace

import pytest

from tests.support import random_instance
from travis.solvers.perishable.model.segment import delivery, empty_segment, merge
from travis.solvers.perishable.ruin_recreate.kernels.edits import link, open_tour
from travis.solvers.perishable.ruin_recreate.kernels.evaluation import evaluate
from travis.solvers.perishable.ruin_recreate.kernels.solution import empty_solution
from travis.solvers.perishable.ruin_recreate.setup import search_problem
from travis.solvers.protocol import Pins


def summarised(seed):
    """A random route, its stops and the data. No window is missed, so that none is −∞."""
    instance = random_instance(seed, 7, extras=True)
    plant, *customers = instance.sites
    wide = [site._replace(closes=site.closes + 300) for site in customers]
    problem = search_problem(replace(instance, sites=(plant, *wide)), "svesp", Pins())
    route = random.Random(seed).sample(range(1, 8), 5)
    solution = empty_solution(problem)
    number = open_tour(solution, 0, 0)
    for customer in reversed(route):
        link(solution, customer, number, 0)
    evaluate(problem, solution)
    return route, solution.stops, problem.data


def merged(data, segment, site, customers):
    for customer in customers:
        segment = merge(segment, data.travel[site, customer], delivery(data.sites[customer]))
        site = customer
    return segment


@pytest.mark.parametrize("seed", range(20))
def test_a_prefix_is_the_merge_of_its_stops_up_to_the_start_of_the_delivery(seed):
    route, stops, data = summarised(seed)
    for count, customer in enumerate(route, 1):
        segment = merged(data, empty_segment(), 0, route[:count])
        prefix = stops[customer].prefix
        service = data.sites[customer].service
        assert prefix.duration + service == pytest.approx(segment.duration)
        assert prefix.earliest_end + service == pytest.approx(segment.earliest_end)
        for name in ("latest_start", "production", "driving_age", "window_age"):
            assert prefix[name] == pytest.approx(getattr(segment, name)), name


@pytest.mark.parametrize("seed", range(20))
def test_a_suffix_is_the_merge_of_its_stops_with_ages_from_the_end_of_production(seed):
    route, stops, data = summarised(seed)
    for count, customer in enumerate(route, 1):
        segment = merged(data, delivery(data.sites[customer]), customer, route[count:])
        segment = merge(segment, data.travel[route[-1], 0], empty_segment())
        suffix = stops[customer].suffix
        assert suffix.duration == pytest.approx(segment.duration)
        assert suffix.latest_start == pytest.approx(segment.latest_start)
        assert suffix.driving_age == pytest.approx(segment.driving_age + segment.production)
        assert suffix.window_age == pytest.approx(segment.window_age + segment.production)
