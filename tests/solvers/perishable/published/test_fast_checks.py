"""Every fast feasibility check of the thesis's heuristics equals the full
check, on random moves.
"""

import random
from collections import Counter
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest

from tests.support import random_instance
from travis.problems.perishable.checker import check
from travis.problems.perishable.instance import Instance, Site, Weights
from travis.problems.perishable.plan import Job, Plan, Schedule, Stop, Tour, Trip
from travis.solvers.perishable.model.problem_data import EPS
from travis.solvers.perishable.model.selection import plan_of
from travis.solvers.perishable.published import selection_list as lists
from travis.solvers.perishable.published.mvmtp import routes as fleet
from travis.solvers.perishable.published.mvmtp.carlier import carlier, room_for
from travis.solvers.perishable.published.mvmtp.schrage import jobs_in, new_line
from travis.solvers.perishable.published.priorities import by_falling_demand
from travis.solvers.perishable.published.setup import finite_data
from travis.solvers.perishable.published.svdsp import attempts, sequences
from travis.solvers.perishable.published.svesp import positions

SOLOMON = attempts.Criterion(0.5, 1.0, True)
WEIGHTS = Weights(Decimal("0.1"), Decimal("0.2"))


def cases(count, n=8):
    for seed in range(count):
        instance = random_instance(
            seed, n, matrix=seed % 3 == 0, extras=seed % 2 == 0, weights=WEIGHTS
        )
        yield random.Random(seed), instance


def placed(route, gap, customer):
    return (*route[:gap], customer, *route[gap:])


def holds(instance, route):
    return check(instance, "svesp", Plan((Tour(1, route),))).feasible


def test_insertions_and_exchanges_in_a_selection_list():
    seen = Counter()
    for rng, instance in cases(90):
        data = finite_data(instance, "svesp")
        selection, gaps = lists.empty_selection(data), np.zeros(instance.n + 2, np.int64)
        for new in rng.sample(instance.customers, instance.n):
            route = lists.customers_of(selection)
            every = range(len(route) + 1)
            fast = [gap for gap in every if lists.fits(data, selection, new, gap)]
            assert fast == [gap for gap in every if holds(instance, placed(route, gap, new))]
            positions.mark_blockers(data, selection, new, gaps)
            for index in range(len(route)):
                rest = route[:index] + route[index + 1 :]
                frees = any(holds(instance, placed(rest, gap, new)) for gap in range(len(route)))
                assert (gaps[index + 1] >= 0) == frees
                seen["exchange", frees] += 1
            seen["insertion", bool(fast)] += 1
            if fast:
                lists.insert(data, selection, new, rng.choice(fast))
                report = check(instance, "svesp", plan_of(lists.customers_of(selection)))
                assert selection.totals.value == pytest.approx(float(report.objective))
    assert len(seen) == 4 and min(seen.values()) > 100


def timed(instance, route, production, departure):
    """The plan with production in one block that ends at the departure."""
    jobs, stops, clock, here = [], [], departure, 0
    for customer in reversed(production):
        jobs.append(Job(customer, clock - instance.production_times[customer], clock))
        clock = jobs[-1].start
    clock = departure
    for customer in route:
        clock = max(
            instance.sites[customer].opens, clock + min(instance.travel(here, customer), 10**6)
        )
        stops.append(Stop(customer, clock))
        here, clock = customer, clock + instance.sites[customer].service
    return Plan(
        (Tour(1, route),), production, Schedule(tuple(jobs), (Trip(1, departure, tuple(stops)),))
    )


def test_the_insertion_test_for_differing_sequences():
    """(4.7), for a given production start and with the new order made last."""
    seen = Counter()
    for rng, instance in cases(220):
        data = finite_data(instance, "svdsp")
        pair, by_demand = sequences.empty_sequences(data), by_falling_demand(data)
        for new in rng.sample(instance.customers, instance.n):
            route, production = sequences.route_of(pair), (*sequences.plan_of(pair).production, new)
            earliest = max(
                instance.sites[0].opens, sum(instance.production_times[i] for i in production)
            )
            departure = earliest + rng.randint(0, 25)
            attempts.price_gaps(
                data, pair, SOLOMON, new, departure * data.time_scale, data.lifespan
            )
            for gap in range(len(route) + 1):
                plan = timed(instance, placed(route, gap, new), production, departure)
                feasible = check(instance, "svdsp", plan).feasible
                assert (pair.stops[gap].cost < np.inf) == feasible
                seen[feasible] += 1
            attempts.attempt(data, pair, SOLOMON, by_demand, new)
    assert min(seen[True], seen[False]) > 200


def test_waiting_at_the_successor_is_not_counted_twice():
    """The vehicle waits from 2 to 10 at customer 1.

    The printed (4.7b) would let it arrive as late as 18.
    """
    instance = Instance((Site(0, 0, 0, 0, 0), Site(1, 10, 10, 2, 0), Site(1, 0, 9, 7, 0)))
    data = finite_data(instance, "svdsp")
    pair = sequences.empty_sequences(data)
    sequences.add(pair, 1, 0)
    assert sequences.settle(data, pair)
    assert attempts.price_gaps(data, pair, SOLOMON, 2, 0.0, data.lifespan) == -1


def test_shift_feasibility_of_a_pair_of_sequences():
    seen = Counter()
    for rng, instance in cases(500, 5):
        data = finite_data(instance, "svdsp")
        pair = sequences.empty_sequences(data)
        for count, customer in enumerate(rng.sample(instance.customers, rng.randint(1, 4))):
            sequences.add(pair, customer, rng.randint(0, count))
        plan = sequences.plan_of(pair)
        report = check(instance, "svdsp", plan)
        assert sequences.settle(data, pair) == report.feasible
        if report.feasible:
            assert pair.totals.value == pytest.approx(float(report.objective))
        seen[report.feasible] += 1
    assert min(seen[True], seen[False]) > 80


def test_offers_in_routes_with_several_tours():
    """Windows and loads in constant time; and a drivable schedule that Carlier's algorithm accepts
    is feasible.
    """
    seen = Counter()
    for rng, instance in cases(90):
        routing_only = replace(instance, lifespan="inf", rate="inf")
        data = finite_data(instance, "mvmtp")
        line = new_line(data.sites["production"])
        routes = fleet.empty_routes(data, line.jobs)
        for new in rng.sample(instance.customers, instance.n):
            index, feasible = rng.randrange(len(routes.vehicles)), []
            vehicle, stops = routes.vehicles[index], routes.stops[index]["site"]
            fleet.make_offers(data, routes, index, new)
            moves = [(gap, 0) for gap in range(vehicle.stop_count - 1)]
            moves += [(gap, 1) for gap in range(vehicle.stop_count) if not stops[gap]]
            for gap, alone in moves:
                offer, before = routes.offers[gap, alone], vehicle.value
                fleet.insert(data, routes, index, gap, new, alone)
                report = check(routing_only, "mvmtp", fleet.plan_of(routes, ()))
                assert (offer.time_warp <= EPS and offer.overload <= EPS) == report.feasible
                seen[report.feasible] += 1
                if report.feasible:
                    assert vehicle.value - before == pytest.approx(offer.gain)
                    assert routes.vehicles["value"].sum() == pytest.approx(float(report.objective))
                if fleet.drivable(vehicle) and carlier(line, room_for(1000))[0] == 0:
                    assert check(
                        instance, "mvmtp", fleet.plan_of(routes, jobs_in(line.sequence))
                    ).feasible
                    feasible.append((gap, alone))
                assert fleet.remove(data, routes, index, gap + 1) == alone
            if feasible:
                gap, alone = rng.choice(feasible)
                fleet.insert(data, routes, index, gap, new, alone)
                seen["made"] += 1
    assert min(seen[True], seen[False], seen["made"]) > 200
