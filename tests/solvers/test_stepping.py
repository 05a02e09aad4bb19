"""What every solver in the catalogue tells somebody who steps through it."""

import re
import subprocess
import sys
from dataclasses import replace
from functools import cache
from itertools import cycle, pairwise

import pytest

import travis
from tests.solvers import seeded_runs
from tests.support import ROOT, search
from travis.problems.catalogue import problem_with
from travis.solvers.catalogue import entries, find
from travis.solvers.kit.parts import MOST_PARTS
from travis.solvers.protocol import Outcome
from travis.solvers.trace.moves import move_at
from travis.solvers.trace.record import Trace

OURS = [entry for entry in entries() if entry.module and entry.name != "auto"]
CASES = [(entry.name, model) for entry in OURS for model in entry.models]
HEURISTIC_OR_TREE = [(solver, model) for solver, model in CASES if solver != "mip"]
every_solver = pytest.mark.parametrize(("solver", "model"), CASES)
UNDONE = (Outcome.REJECTED, Outcome.PRUNED)
ITERATIONS = {"branch-and-bound": 80, "scatter": 30, "setup-search": 110, "string-removal": 60}
USUAL_ITERATIONS = 15
TAKE_A_STEP = {"savings", "mip", "branch-and-bound"}
"""Their iterations have no parts."""


def among(*cases):
    return pytest.mark.parametrize(("solver", "model"), [case.split() for case in cases])


def steps_of(instance, model, solver, detailed=(True,), **limits):
    """Single steps, each as detailed as the next of `detailed` says."""
    limits = {"iterations": ITERATIONS.get(solver, USUAL_ITERATIONS)} | limits
    run = search(instance, model, solver, **limits)
    steps = []
    for wanted in cycle(detailed):
        if (step := run.advance(1, wanted)) is None:
            return steps
        steps.append(step)


@cache
def stepped(solver, model):
    """On the solver's example, where that is of this model."""
    example = find(solver, model).example
    if example and example.model == model:
        instance = travis.read(example.path)
    elif solver == "mip":
        instance = problem_with(model).sample()
    else:
        instance = seeded_runs.tight(12, 1)
    return steps_of(instance, model, solver)


def with_parts(steps):
    return [each for step in steps for each in (*step.parts, step)]


@pytest.mark.parametrize("entry", OURS, ids=lambda entry: f"{entry.name} {entry.models[0]}")
def test_it_describes_itself(entry):
    assert entry.description.endswith(".") and entry.source and len(entry.pseudocode) > 4
    assert entry.example or entry.source.startswith("Travis's own")


def test_auto_describes_the_method_that_it_picks():
    for auto in (entry for entry in entries() if entry.name == "auto"):
        picked = [entry for entry in entries() if entry.method == auto.method and entry != auto]
        assert [entry.about for entry in picked] == [auto.about]


def test_listing_the_methods_imports_no_kernel():
    code = (
        "import sys; from travis.solvers.catalogue import entries;"
        "[entry.pseudocode for entry in entries()];"
        "print(sorted({'numba', 'pulp', 'highspy'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"[]"


@every_solver
def test_each_step_is_at_a_line_of_the_pseudocode_and_has_its_variables(solver, model):
    pseudocode = find(solver, model).pseudocode
    for step in with_parts(stepped(solver, model)):
        assert step.line in range(1, len(pseudocode) + 1), step.sentence
        used = set(re.findall("`(.+?)`", pseudocode[step.line - 1]))
        assert used <= set(dict(step.variables)), (step.sentence, pseudocode[step.line - 1])
    assert all(step.kind for step in stepped(solver, model) if step.iteration)


@every_solver
def test_no_sentence_lets_a_customer_pass_for_a_count(solver, model):
    verbs = "insert|reinsert|remove|add|append|delete|swap|move|out|join|reschedule|try|reach|visit"
    for step in with_parts(stepped(solver, model)):
        assert not re.search(
            rf"\b({verbs}) \d+($|[,.:;]| and| to| from| in| with)", step.sentence, re.I
        )


@pytest.mark.parametrize(
    ("solver", "model"), [case for case in CASES if case[0] not in TAKE_A_STEP]
)
def test_an_iteration_has_parts_with_plans_only_while_they_are_asked_for(solver, model):
    steps = stepped(solver, model)
    assert any(step.parts for step in steps if step.iteration)
    for step in steps:
        for part in step.parts:
            assert (part.iteration, part.best, part.parts) == (step.iteration, None, ())
            assert part.current is not None
    instance = problem_with(model).sample()
    assert not any(step.parts for step in steps_of(instance, model, solver, detailed=(False,)))


def variants(solver, model):
    """Instances with weights, missing roads and asymmetric distances."""
    wanted = ("plain", "travel", "awkward", "asymmetric", "seed 1")
    for name, (instance, its_model, its_solver, _) in all_seeded_cases().items():
        if (its_solver, its_model) == (solver, model) and name.endswith(wanted):
            yield instance


all_seeded_cases = cache(seeded_runs.cases)


def course(steps):
    last_of_each = {step.iteration: step for step in steps}.values()
    return [
        (step.iteration, step.outcome, step.current, step.current_value, step.best, step.bound)
        for step in last_of_each
    ]


@pytest.mark.parametrize(("solver", "model"), HEURISTIC_OR_TREE)
def test_stepping_in_does_not_change_a_seeded_run(solver, model):
    compared = 0
    limits = {"seed": 3, "iterations": 4 if solver == "swap" else 24}
    for instance in variants(solver, model):
        try:
            plain = steps_of(instance, model, solver, (False,), **limits)
        except travis.Unsupported:
            continue
        mixed = steps_of(instance, model, solver, (True, True, False), **limits)
        assert course(mixed) == course(plain)
        assert all(step.line for step in with_parts(mixed))
        compared += 1
    assert compared


@pytest.mark.parametrize("model", [model for solver, model in CASES if solver == "mip"])
def test_stepping_in_does_not_change_a_mip(model):
    instance = problem_with(model).sample()
    plain, detailed = (steps_of(instance, model, "mip", (each,)) for each in (False, True))
    assert course(detailed) == course(plain)


@among(
    "string-removal vrplc",
    "setup-search pidrp",
    "scatter vrplc",
    "vns pidrp",
    "scatter pidrp",
    "ils svdsp",
    "ils-df mvmtp",
)
def test_the_last_part_ends_at_the_plan_that_the_iteration_judged(solver, model):
    judged = [step for step in stepped(solver, model) if step.parts and step.at != "trial"]
    judged = [step for step in judged if step.outcome is not Outcome.PRUNED]
    assert len(judged) > 3
    for step in judged:
        assert step.parts[-1].current == (step.tried or step.current), step.sentence


@among(
    "tabu fixed",
    "branch-and-bound fixed",
    "ts-sl1 svesp",
    "insertion svdsp",
    "string-removal vrplc",
    "scatter vrplc",
    "ants vrplc",
    "setup-search pidrp",
    "vns pidrp",
)
def test_a_rejected_try_carries_its_plan(solver, model):
    steps = [step for step in stepped(solver, model) if step.iteration]
    assert any(step.outcome in UNDONE for step in steps)
    for step in steps:
        assert (step.tried is not None) == (step.outcome in UNDONE), step.sentence
        if step.tried and step.inserted:
            assert set(step.inserted) <= set(step.tried.served)


@among("tabu fixed", "api svesp", "swap svesp", "ts-sl2 svesp", "rfps mvmtp", "vns pidrp")
def test_a_tenure_runs_down_by_one_an_iteration(solver, model):
    steps = [step for step in stepped(solver, model) if step.iteration]
    followed = 0
    for step, following in pairwise(steps):
        for customer, left in step.tabu:
            assert left > 0
            if following.tabu and customer not in following.customers and left > 1:
                assert dict(following.tabu).get(customer) in (left - 1, None)
                followed += customer in dict(following.tabu)
    assert followed


def test_the_last_period_of_a_transfer_is_where_its_customer_gets_more():
    transfers = 0
    for step in stepped("vns", "pidrp"):
        for before, part in pairwise(step.parts):
            if part.at in ("forward", "backward", "swap", "transfer"):
                visit = (part.moved[0], part.periods[-1])
                assert part.current.deliveries()[visit] > before.current.deliveries().get(visit, 0)
                transfers += 1
    assert transfers > 10


@pytest.mark.parametrize("solver", ["setup-search", "vns"])
def test_a_move_in_production_routing_names_every_period_whose_visits_it_changes(solver):
    for step in (step for step in stepped(solver, "pidrp") if step.parts):
        before = step.parts[0].current.deliveries().keys()
        after = (step.tried or step.current).deliveries().keys()
        assert {t for _, t in before ^ after} <= set(step.periods), step.sentence


@among("ts-sl1 svesp", "ils svdsp", "ils-df mvmtp", "string-removal vrplc")
def test_the_places_that_an_insertion_passed_over_are_legs_of_the_plan(solver, model):
    places = 0
    for step in with_parts(stepped(solver, model)):
        plan = step.current
        for place in step.places:
            routes = getattr(plan, "routes", None) or [tour.customers for tour in plan.tours]
            stops = [0, *(i for route in routes for i in (*route, 0) if i != place.customer), 0]
            assert (place.after, place.before) in pairwise(stops)
            assert place.reason
            places += 1
    assert places > 10


@among("branch-and-bound fixed", "labelling fixed")
def test_a_tree_gives_the_reason_for_each_cut_and_the_bound_of_each_open_node(solver, model):
    nodes = [node for step in stepped(solver, model) for node in step.nodes]
    assert {Outcome.PRUNED, Outcome.ACCEPTED} <= {node.outcome for node in nodes}
    for node in nodes:
        assert node.reason and (node.outcome is Outcome.PRUNED or node.bound is not None)


def test_the_parts_of_string_removal_hold_under_a_limit_on_duration():
    instance = travis.generate("loading", n=15, seed=2)
    longest = max(instance.distance(0, i) for i in instance.customers)
    limited = replace(instance, route_duration=round(2.2 * float(longest)))
    steps = steps_of(limited, "vrplc", "string-removal")
    assert course(steps) != course(steps_of(instance, "vrplc", "string-removal"))
    judged = [step for step in steps if step.parts and step.outcome is not Outcome.PRUNED]
    assert len(judged) > 3
    assert all(step.parts[-1].current == (step.tried or step.current) for step in judged)


def test_after_a_rejected_try_a_move_begins_from_the_plan_that_the_search_went_back_to():
    steps = [step for step in stepped("vns", "pidrp") if step.iteration]
    instance = travis.read(find("vns", "pidrp").example.path)
    trace = Trace(search(instance, "pidrp", "vns").request)
    for step in steps:
        trace.append(step, 0.0)
    rejected = [at for at, step in enumerate(steps[:-1]) if step.outcome is Outcome.REJECTED]
    assert rejected
    for at in rejected:
        assert move_at(trace, trace.records[at + 1]).before == steps[at].best


@pytest.mark.parametrize(("solver", "model"), HEURISTIC_OR_TREE)
def test_one_can_step_into_a_degenerate_instance(solver, model):
    sample = problem_with(model).sample()
    plant, *customers = sample.sites
    at_the_plant = (site._replace(x=plant.x, y=plant.y) for site in customers[:3])
    for sites in ((plant,), (plant, customers[0]), (plant, *at_the_plant)):
        steps = steps_of(replace(sample, sites=sites), model, solver, iterations=22)
        assert steps and all(step.line for step in with_parts(steps))


def test_a_long_iteration_says_that_it_leaves_parts_out():
    instance = travis.generate(n=150, seed=1, rpl=2, rwtw=1)
    (start,) = steps_of(instance, "svdsp", "ils", iterations=0)
    assert len(start.parts) == MOST_PARTS and "left out" in start.parts[-1].sentence
    assert replace(start, parts=()) == steps_of(instance, "svdsp", "ils", (False,), iterations=0)[0]


@every_solver
def test_its_steps_are_stored_whole(solver, model):
    step = max(stepped(solver, model), key=lambda step: len(step.parts))
    trace = Trace(search(problem_with(model).sample(), model, solver).request)
    trace.append(step, 0.0)
    assert trace.step(trace.records[0]) == step


@pytest.mark.parametrize(
    "entry", [entry for entry in OURS if entry.example], ids=lambda e: f"{e.name} {e.models[0]}"
)
def test_on_its_example_a_method_soon_improves_on_its_start(entry):
    model = entry.example.model
    instance = travis.read(entry.example.path)
    assert instance.n <= 30 and entry.example.lesson
    if entry.name == "mip":
        steps = steps_of(instance, model, "mip", iterations=None)
    else:
        steps = stepped(entry.name, model)
    # The scatter searches start from their trial solutions.
    starts = [step.best_value for step in steps if step.iteration == 0 or step.at == "trial"]
    assert problem_with(model).better(steps[-1].best_value, (starts or [steps[0].best_value])[-1])
