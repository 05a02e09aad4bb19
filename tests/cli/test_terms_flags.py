import json

import pytest

import travis
from tests.planner.small_day import small_day
from tests.support import SHARED, judge, needs_shared

FLAGS = (
    *("--travel-margin", "10%", "--shelf-margin", "0:15", "--split-loads"),
    *("--hold-back", "so-2", "--add-order"),
    "name=Fish, chips; latitude=53.79, longitude=-1.52, demand=3, opens=9:00, order no=007",
)


@pytest.fixture
def day(command):
    travis.write(small_day(), "day.txt")


def test_convert_works_the_terms_in_and_takes_them_back(command, day):
    run = command("convert day.txt -o safe.txt", *FLAGS)
    assert (run.status, "held back: Deli <b>" in run.err) == (0, True)
    safe = travis.read("safe.txt")
    assert [site.demand for site in safe.sites[1:]] == [9, 20, 6, 3, 20, 2]
    assert (safe.sites[4].name, safe.sites[4].details) == ("Fish, chips", (("Order no", "007"),))
    assert (safe.lifespan_of(1), float(safe.geometry.margin)) == (105, 1.1)
    command("convert safe.txt -o back.txt --release all --hold-back Hospital --shelf-margin 0")
    back = travis.read("back.txt")
    assert [site.name for site in back.sites[1:]] == [
        "School",
        "Nursery",
        "Fish, chips",
        "Deli <b>",
    ]
    assert back.lifespan_of(1) == 120


@needs_shared
def test_the_judge_accepts_the_plan_on_the_converted_instance(command, day):
    command("convert day.txt -o safe.txt", *FLAGS)
    solution = command("solve day.txt --json --iterations 300", *FLAGS).out
    assert len(json.loads(solution)["production"]) == 6
    assert judge("safe.txt", solution).returncode == 0


@needs_shared
def test_concrete_in_trucks_of_eight_is_thirteen_loads(command):
    run = command("convert --capacity 8", SHARED / "data/planner/concrete.csv", "--split-loads")
    assert "\nn 13\n" in f"\n{run.out}"


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--hold-back Nobody", "--hold-back: there is no order 'Nobody'"),
        ("--hold-back 5", "--hold-back: there is no order '5'"),
        ("--release School", "--release: there is no held order 'School'"),
        ("--travel-margin -5", "between 0 and 500"),
        ("--shelf-margin 3h", "--shelf-margin: Hot meals: a shelf life of 120"),
        ("--load-size 0", "--load-size: the size of a load must be a number above 0"),
        ("--add-order colour=red", "the fields are name, latitude, longitude, product"),
    ],
)
def test_a_wrong_flag_is_named(command, day, flags, cause):
    run = command(f"convert day.txt {flags}")
    assert (run.status, cause in run.err) == (2, True), run.err
