"""The published methods run with their published settings, and say what is ours in them."""

import json
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

import pytest

from tests.support import ROOT, search, solve
from travis.cli import solvers as listing
from travis.generator.catalogue import generate
from travis.problems.perishable.instance import Instance, Site, Weights
from travis.solvers.catalogue import entries, find

FLEET_ILS = ["ils-df", "ils-tw", "ils-rnd"]
MARKED = ["api", "swap", "insertion", "ils", *FLEET_ILS, "rfps", "savings"]


def steps(instance, model, solver, iterations, **options):
    run = search(instance, model, solver, options=options, iterations=iterations)
    return list(iter(lambda: run.advance(1), None))


@pytest.mark.parametrize("solver", ["ts-sl1", "ts-sl2", "ts-sl3"])
def test_a_selection_list_leaves_a_plateau_after_50_iterations(solver):
    instance = generate("perishable", {"n": 30, "rpl": 0.3, "seed": 1})
    first, *rest = steps(instance, "svesp", solver, 400)
    peak = first.current_value
    stalled = 0
    restarts = 0
    for step in rest:
        restarted = "restart" in step.move
        assert restarted == (stalled == 50)
        restarts += restarted
        stalled += 1
        if restarted or step.current_value > peak:
            peak = step.current_value
            stalled = 0
    assert restarts > 2
    assert not any(
        "restart" in step.move
        for step in steps(instance, "svesp", solver, 400, restart_after="none")
    )


def fleet(**recipe):
    instance = generate("perishable", {"rwtw": 0.05, "vehicles": 3, "capacity": "400", **recipe})
    return replace(instance, weights=Weights(Decimal("0.1"), Decimal("0.1")))


@pytest.mark.parametrize("solver", FLEET_ILS)
@pytest.mark.parametrize("seed", range(3))
def test_the_fleet_ils_keeps_fresh_tours_whole(solver, seed):
    instance = fleet(n=60, rpl=0.2, seed=seed)
    late = solve(instance, "mvmtp", solver, iterations=40)
    early = solve(instance, "mvmtp", solver, iterations=40, options={"completions": "earliest"})
    assert len(late.plan.tours) <= 25 < len(early.plan.tours)
    assert late.objective > early.objective


def short_lived(last):
    """Each order takes 4 to make and keeps for 8, so a tour holds two: the first has 2 left."""
    sites = (Site(0, 0, 0, 0, 0), Site(4, 20, 50, 2, 0), Site(4, 20, 51, 2, 0), last)
    return Instance(sites, lifespan=8, rate=1)


@pytest.mark.parametrize(
    ("options", "served", "tours"), [({}, 3, 2), ({"completions": "latest"}, 2, 1)]
)
def test_a_tour_is_split_for_a_customer_who_fits_nowhere(options, served, tours):
    plan = steps(short_lived(Site(4, 20, 52, 2, 0)), "mvmtp", "ils-tw", 0, **options)[0].current
    assert (len(plan.served), len(plan.tours)) == (served, tours)


def test_no_tour_is_split_for_a_customer_whom_that_does_not_help():
    out_of_reach = Site(4, 20, 52, 9, 0)
    plan = steps(short_lived(out_of_reach), "mvmtp", "ils-tw", 0)[0].current
    assert (len(plan.served), len(plan.tours)) == (2, 1)


def test_on_a_busy_line_late_production_still_opens_tours():
    def served(**options):
        instances = (fleet(n=40, rpl=0.05, rpt=0.5, seed=seed) for seed in range(6))
        solutions = (
            solve(it, "mvmtp", "ils-rnd", iterations=60, options=options) for it in instances
        )
        return sum(len(solution.plan.served) for solution in solutions)

    assert served() >= 0.95 * served(completions="earliest") > served(completions="latest")


@pytest.mark.parametrize("seed", range(5))
def test_savings_by_distance_are_those_of_clarke_and_wright(seed):
    """Loads are dear here, so merging raises the cost: the result is still the last plan."""
    instance = generate("loading", {"n": 14, "seed": seed, "capacity": 70, "load_cost": 5})
    distance = instance.distance
    pairs = [(i, j) for i in instance.customers for j in range(1, i)]
    routes = {i: [i] for i in instance.customers}
    for i, j in sorted(
        pairs, key=lambda pair: distance(*pair) - distance(0, pair[0]) - distance(0, pair[1])
    ):
        head = routes[i] if routes[i][-1] == i else routes[i][::-1]
        tail = routes[j] if routes[j][0] == j else routes[j][::-1]
        load = sum(instance.sites[customer].demand for customer in head + tail)
        if j not in head and (head[-1], tail[0]) == (i, j) and load <= instance.capacity:
            routes |= dict.fromkeys(head + tail, head + tail)

    def hauled(route):
        loads = [
            sum(instance.sites[i].demand for i in route[place:]) for place in range(len(route))
        ]
        return sum(
            load * distance(*leg) for load, leg in zip(loads, pairwise((0, *route)), strict=True)
        )

    solution = solve(instance, "vrplc", "savings", options={"saving": "distance"})
    assert set(solution.plan.routes) == {
        tuple(min(route, route[::-1], key=hauled)) for route in routes.values()
    }
    assert solution.objective > solve(instance, "vrplc", "savings").objective


def test_the_list_of_solvers_marks_what_is_ours(capsys):
    listing.run([])
    rows = capsys.readouterr().out.splitlines()
    assert [row.split()[0] for row in rows if row.rstrip().endswith("partly ours")] == MARKED
    listing.run(["--json"])
    assert [row["name"] for row in json.loads(capsys.readouterr().out) if row.get("ours")] == MARKED
    listing.run(["rfps"])
    assert find("rfps", "mvmtp").ours in capsys.readouterr().out


def test_the_manual_lists_what_is_ours():
    manual = (ROOT / "docs" / "solvers" / "thesis.md").read_text(encoding="utf-8")
    section = manual.split("## What is ours")[1].split("## ")[0]
    marked = [entry.name for entry in entries() if entry.ours and "vrplc" not in entry.models]
    assert marked and [name for name in marked if f"`{name}`" not in section] == []
