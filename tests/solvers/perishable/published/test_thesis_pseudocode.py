"""Each heuristic is the method that its name says: its steps are held against the published
pseudocode.
"""

from collections import Counter
from itertools import combinations, pairwise

import pytest

from tests.support import random_instance, search, solve
from travis.core.errors import InputError, Unsupported
from travis.generator.catalogue import generate
from travis.problems.perishable.checker import check
from travis.problems.perishable.instance import Instance, Site
from travis.problems.perishable.plan import Plan, Tour
from travis.solvers.protocol import Outcome

PLANT = Site(0, 0, 0, 0, 0)


def steps(instance, model, solver, iterations, **options):
    run = search(instance, model, solver, options=options, iterations=iterations)
    return list(iter(lambda: run.advance(1), None))


def table(step, title):
    return next(table.rows for table in step.state if table.title.startswith(title))


def holds(instance, route):
    return check(instance, "svesp", Plan((Tour(1, route),))).feasible


def fits(instance, route, customer):
    return any(
        holds(instance, (*route[:gap], customer, *route[gap:])) for gap in range(len(route) + 1)
    )


@pytest.mark.parametrize("solver", ["api", "swap"])
def test_decomposition_makes_the_best_swap_that_is_not_tabu(solver):
    """Algorithms 4.1 and 4.2, with enumeration as the black box."""
    made, tenure, n = 0, 2, 5
    for seed in range(8):
        instance, sequence, history, known = (
            random_instance(seed, n, matrix=seed % 2),
            [1, 2, 3, 4, 5],
            [],
            {},
        )

        def worth(order, instance=instance, known=known):
            routes = [route for size in range(n + 1) for route in combinations(order, size)]
            for route in set(routes) - known.keys():
                known[route] = sum(instance.sites[i].demand for i in route) * holds(instance, route)
            return max(known[route] for route in routes)

        first, *rest = steps(instance, "svesp", solver, 8, selection="exact", tenure=tenure)
        assert first.current_value == worth(sequence)
        for step in rest:
            recent, offers = [pair for pair in history[-tenure:] if pair], {}
            for i, j in pairwise(range(n)) if solver == "api" else combinations(range(n), 2):
                ahead, behind = sequence[i], sequence[j]
                if solver == "api":
                    tabu = (behind, ahead) in recent
                else:
                    tabu = any(
                        ahead == went_forward or behind == went_back
                        for went_back, went_forward in recent
                    )
                if not tabu:
                    offers[ahead, behind] = [
                        {ahead: behind, behind: ahead}.get(c, c) for c in sequence
                    ]
            history.append(step.moved)
            if offers:
                sequence, made = offers[step.moved], made + 1
                assert step.current_value == worth(sequence) == max(map(worth, offers.values()))
                assert [row[1] for row in table(step, "Sequence")] == sequence
    assert made > 30


def test_exact_selection_is_refused_where_it_would_not_end():
    with pytest.raises(Unsupported, match="at most 20 customers, not 21"):
        solve(random_instance(0, 21), "svesp", "api", options={"selection": "exact"})


@pytest.mark.parametrize("alpha", [0, 1])
def test_the_starting_list_weighs_demand_against_window_width(alpha):
    instance = Instance((PLANT, Site(9, 10, 11, 10, 0), Site(2, 10, 15, -10, 0)))
    assert steps(instance, "svesp", "ts-sl1", 0, alpha=alpha)[0].current.served == (
        (1,) if alpha else (2,)
    )


@pytest.mark.parametrize("solver", ["ts-sl1", "ts-sl2", "ts-sl3"])
def test_selection_lists_insert_exchange_or_forbid(solver):
    """Algorithm 4.3, lines 7 to 17, with the choices of section 6.5.1."""
    seen = Counter()
    for seed in range(6):
        instance = random_instance(seed, 10, matrix=seed % 2)
        sites, tabu = instance.sites, set()

        def rank(i, sites=sites):
            return (
                (sites[i].closes - sites[i].opens) / sites[i].demand ** 2
                if solver == "ts-sl3"
                else -sites[i].demand
            )

        for before, step in pairwise(steps(instance, "svesp", solver, 25, most_tenure=4)):
            route, (new,) = before.current.served, step.inserted
            unselected = set(instance.customers) - set(route)
            free = unselected - tabu or unselected
            assert new in free
            seen["other customer"] += rank(new) != min(map(rank, free))
            blockers = [i for i in route if fits(instance, tuple(c for c in route if c != i), new)]
            tabu = {row[0] for row in table(step, "Tabu list")}
            if fits(instance, route, new):
                assert set(step.current.served) == {*route, new}
            elif blockers:
                (out,) = step.removed
                assert (
                    out in blockers
                    and out in tabu
                    and set(step.current.served) == {*route, new} - {out}
                )
                seen["exchange"] += 1
                seen["other removal"] += sites[out].demand != min(sites[i].demand for i in blockers)
            else:
                assert (
                    step.outcome == Outcome.REJECTED
                    and step.current.served == route
                    and new in tabu
                )
    assert seen["exchange"] > 20
    assert bool(seen["other customer"]) == (solver == "ts-sl2")
    assert bool(seen["other removal"]) == (solver != "ts-sl1")


def test_a_tenure_range_that_is_empty_is_refused():
    with pytest.raises(InputError, match="at least the least tenure, 5"):
        solve(
            random_instance(0, 3), "svesp", "ts-sl1", options={"least_tenure": 5, "most_tenure": 4}
        )


def test_insertion_tries_the_largest_order_first_and_says_why_one_fails():
    sites = (PLANT, Site(1, 0, 3, 9, 0), Site(3, 0, 9, 2, 0), Site(2, 0, 90, 30, 0))
    assert [
        step.sentence for step in steps(Instance(sites, lifespan=20), "svdsp", "insertion", None)
    ] == [
        "Insert customer 2 on a tour of its own: new best, value +3.",
        (
            "Insert customer 3 between customer 2 and the plant: rejected, even with the stale"
            " orders made last, order 3 would arrive 10 after it expires."
        ),
        "Insert customer 1: rejected, no position keeps every time window.",
    ]


@pytest.mark.parametrize(("alpha", "route"), [(1, (1, 3, 2)), (0, (3, 1, 2))])
def test_solomons_criterion_weighs_the_detour_against_the_delay(alpha, route):
    """Customer 3 is nearer the leg from 1 to 2, but before 1 it only uses up waiting time."""
    sites = (PLANT, Site(3, 50, 50, 10, 0), Site(2, 60, 99, 10, 10), Site(1, 0, 99, 13, 5))
    assert (
        solve(Instance(sites), "svdsp", "insertion", options={"alpha": alpha}).plan.served == route
    )


def test_the_single_tour_shake_moves_on_and_grows():
    """Section 4.3.3: consecutive deliveries go, and the length returns to 1 at a new best or at
    half the tour.
    """
    position, length, longest = 0, 1, 1
    for before, step in pairwise(
        steps(generate("perishable", {"n": 30, "seed": 1}), "svdsp", "ils", 60)
    ):
        route = before.current.served
        position %= len(route)
        assert {*step.removed, *step.moved} == set((route * 2)[position : position + length])
        position += length
        length = (
            1
            if step.outcome == Outcome.BEST or 2 * length >= len(step.current.served)
            else length + 1
        )
        longest = max(longest, length)
    assert longest > 5


def test_the_fleet_shake_takes_from_every_route():
    """Algorithms 5.3 and 5.4. Production is instant, so that a shake never has to take more."""
    instance = generate(
        "perishable",
        {"n": 60, "rwtw": 0.01, "rpt": 0, "rpl": 0.2, "capacity": "200 300", "seed": 1},
    )
    position = count = longest = 1
    for before, step in pairwise(steps(instance, "mvmtp", "ils-df", 40, threshold=4)):
        routes = [
            [i for tour in before.current.tours if tour.vehicle == v for i in tour.customers]
            for v in (1, 2)
        ]
        out = {route[(position - 1 + k) % len(route)] for route in routes for k in range(count)}
        assert {*step.removed, *step.moved} == out
        smallest = min(len(route) - count for route in routes)
        position, count = position + count, count + 1
        position -= smallest * (position > smallest)
        count = 1 if count > 4 or step.outcome == Outcome.BEST else count
        assert table(step, "Next shake") == ((position, count),)
        longest = max(longest, count)
    assert longest == 4


@pytest.mark.parametrize(("solver", "served"), [("ils-df", (1,)), ("ils-tw", (2,))])
def test_the_variants_try_customers_in_their_own_order(solver, served):
    instance = Instance((PLANT, Site(9, 10, 15, 10, 0), Site(2, 10, 11, -10, 0)))
    assert steps(instance, "mvmtp", solver, 0)[0].current.served == served


@pytest.mark.parametrize(
    ("capacity", "lifespan", "tours"),
    [(100, 200, 1), (23, 200, 2), (100, 2.1, 2)],
    ids=["roomy", "full", "stale"],
)
def test_a_tour_is_split_when_it_is_nearly_full_or_nearly_stale(capacity, lifespan, tours):
    sites = (PLANT, Site(10, 0, 90, 1, 0), Site(10, 0, 91, 0, 1), Site(1, 0, 92, 0, 1))
    instance = Instance(sites, capacities=(capacity,), lifespan=lifespan, distance_rule="floor")
    plan = steps(instance, "mvmtp", "ils-tw", 0)[0].current
    assert (len(plan.served), len(plan.tours)) == (3, tours)


def test_rfps_passes_through_infeasible_schedules_and_prices_them():
    instance = generate(
        "perishable", {"n": 20, "rwtw": 0.01, "rpl": 0.1, "capacity": "120 120", "seed": 2}
    )
    run, infeasible = steps(instance, "mvmtp", "rfps", 60, tenure=4)[1:], 0
    for before, step in pairwise(run):
        for (_, _, old), (_, size, new) in zip(
            table(before, "Penalties"), table(step, "Penalties"), strict=True
        ):
            assert new == pytest.approx(max(1e-3, old * 1.5 if size else old / 1.5))
        infeasible += not check(instance, "mvmtp", step.current).feasible
        (customer,) = step.customers
        old, new = (
            next(
                (
                    f"vehicle {tour.vehicle}"
                    for tour in it.current.tours
                    if customer in tour.customers
                ),
                "unserved",
            )
            for it in (before, step)
        )
        assert (customer, old, 4) in table(step, "Tabu list")
        assert step.outcome == Outcome.BEST or (customer, new) not in {
            row[:2] for row in table(before, "Tabu list")
        }
    assert infeasible > 5
