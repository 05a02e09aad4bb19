"""What `solve` and `check` say: pins, reasons, costs and very large values."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import travis
from travis.formats import solution_file
from travis.problems.loading.instance import Costs, Instance, Site
from travis.problems.loading.plan import Plan
from travis.problems.loading.problem import PROBLEM
from travis.problems.pins import Pins

RIVALS = "n 2\nV 1\ns inf\nB inf\nR inf\nc 0 0 0 0 0 0\nc 1 1 5 5 5 0\nc 2 100 5 5 -5 0\n"
CVRP = (
    "TYPE : CVRP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 10\n{}NODE_COORD_SECTION\n"
    "1 0 0\n2 30 0\n3 30 40\nDEMAND_SECTION\n1 0\n2 4\n3 5\nDEPOT_SECTION\n1\n-1\nEOF\n"
)
PLAIN = "--distance-cost 1 --load-cost 0 --vehicle-cost 0"


@pytest.fixture
def rivals(command):
    Path("pin.txt").write_text(RIVALS)
    return travis.read("pin.txt")


def test_a_proof_under_pins_says_so_in_text_and_file(command, rivals):
    assert (
        "objective 1 · optimal under the pins"
        in command("solve pin.txt --model fixed --pin 1 -o a.json").out
    )
    assert json.loads(Path("a.json").read_text())["proof"] == "optimal under the pins"
    assert travis.read_solution("a.json").pins == Pins(frozenset({1}))
    assert "no plan exists under the pins" in command("solve pin.txt --model fixed --pin 1,2").out
    free = command("solve pin.txt --model fixed -o a.json").out
    assert "objective 100 · optimal\n" in free and "pins" not in Path("a.json").read_text()


def test_a_start_does_not_bring_its_pins_along(command, rivals):
    command("solve pin.txt --model fixed --pin 1 -o a.json")
    command("solve pin.txt --model fixed --start a.json --pin 1 --pin-tour 1 -o b.json")
    assert travis.read_solution("b.json").pins.tours == (travis.Tour(1, (1,)),)
    result = command("solve pin.txt --model fixed --start b.json")
    assert "objective 100" in result.out and "add --pin 1 --pin-tour 1" in result.err
    assert command("solve pin.txt --model fixed --start b.json --pin 1 --pin-tour 1").err == ""
    assert travis.solve(rivals, "fixed", start=travis.read_solution("b.json")).objective == 100


@pytest.mark.parametrize(
    ("pins", "words"),
    [({"pins": [1]}, "pinned customer 1 is not served"), ({"pinned_tours": [1]}, "tour to 1")],
)
def test_a_plug_in_that_breaks_a_pin_is_caught(own_catalogue, rivals, pins, words):
    def careless(task, options, control):
        yield travis.Step(
            1, "Serve 2", travis.Outcome.BEST, best=travis.Plan(((1, (2,)),)), best_value=100
        )

    travis.register_solver("careless", careless, models="svesp", takes_pins=True, takes_start=True)
    with pytest.raises(
        travis.TravisError, match=f"careless offered a plan that breaks a pin: .*{words}"
    ):
        travis.solve(rivals, "svesp", "careless", start=travis.Plan(((1, (1,)),)), **pins)


@pytest.mark.parametrize(("served", "objective"), [((2,), 100), ((1, 2), None), (None, None)])
def test_ctrl_c_raises_and_carries_the_checked_best_plan(own_catalogue, rivals, served, objective):
    def interrupted(task, options, control):
        if served:
            yield travis.Step(
                1, "Serve", travis.Outcome.BEST, best=travis.Plan(((1, served),)), best_value=7
            )
        raise KeyboardInterrupt

    travis.register_solver("interrupted", interrupted, models="svesp")
    with pytest.raises(KeyboardInterrupt) as caught:
        travis.solve(rivals, "svesp", "interrupted")
    solution = caught.value.solution
    assert (solution and solution.objective) == objective


def test_the_plan_says_why_a_customer_is_unserved_and_how_far_it_drives(command):
    Path("a.csv").write_text("id,x,y,demand\n0,0,0,0\n1,30,0,120\n2,0,40,10\n")
    text = command("solve a.csv --capacity 100 --iterations 5").out
    assert "1 of 2 customers · travel 80\n" in text
    assert text.endswith(
        "Unserved: 1\n  1: its demand of 120 is above every capacity; the largest is 100\n"
    )


def test_a_plain_cvrp_file_is_told_the_flags_for_its_own_costs(command):
    Path("a.vrp").write_text(CVRP.format(""))
    assert command("solve a.vrp --solver savings --json").err.endswith(f"add {PLAIN}\n")
    plain = command(f"solve a.vrp --solver savings --json -o a.json {PLAIN}")
    assert (json.loads(plain.out)["objective"], plain.err) == (120, "")
    assert command("check a.vrp a.json").err == ""
    Path("published.sol").write_text("Route #1: 1 2\nCost 120\n")
    assert PLAIN in command("check a.vrp published.sol").err


@pytest.mark.parametrize(
    ("entry", "flag"),
    [("", "--load-cost 0.2"), ("LOAD_COST : 0.2\n", ""), ("VEHICLE_COST : 7\n", "")],
)
def test_given_costs_need_no_note(command, entry, flag):
    Path("a.vrp").write_text(CVRP.format(entry))
    result = command(f"solve a.vrp --solver savings {flag}")
    assert (result.status, result.err) == (0, "")


SIZES = st.builds(
    lambda digits, power: digits * 10**power // 1000, st.integers(1, 1000), st.integers(3, 12)
)


@given(
    st.lists(st.tuples(SIZES, SIZES, SIZES), min_size=1, max_size=4),
    SIZES,
    st.sampled_from([".json", ".sol"]),
)
def test_our_own_solution_is_accepted_at_any_size_and_a_wrong_value_is_not(
    tmp_path, rows, cost, ending
):
    sites = (Site(0, 0, 0), *(Site(*row) for row in rows))
    instance = Instance(sites, costs=Costs(load=cost), distance_rule="exact")
    plan = Plan((tuple(instance.customers),))
    value = travis.check(instance, plan).objective
    solution = travis.Solution("vrplc", plan, value, settings=PROBLEM.settings(instance))
    travis.write(solution, path := tmp_path / f"a{ending}")
    assert travis.check(instance, travis.read_solution(path, instance)).violations == ()
    wrong = solution_file.loads(
        solution_file.dumps(replace(solution, objective=value + 1 + value / 10**12))
    )
    assert [fault.rule for fault in travis.check(instance, wrong).violations] == ["objective"]
