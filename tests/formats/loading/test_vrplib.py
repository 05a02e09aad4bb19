import contextlib
import random
from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.loading_cases import random_instance
from tests.support import ROOT, SHARED, needs_shared
from travis.core.errors import InputError
from travis.formats import solution_file
from travis.formats.catalogue import ImportOptions, dumps, loads, read, read_source, render, write
from travis.formats.loading.vrplib_weights import LAYOUTS
from travis.formats.text.source import Source
from travis.problems.base import Solution
from travis.problems.geometry.distances import RULES
from travis.problems.loading.checker import check
from travis.problems.loading.instance import SHORTEST, Costs, Instance, Site
from travis.problems.loading.plan import Plan
from travis.problems.loading.problem import PROBLEM

HEAD = "NAME : small\nTYPE : CVRP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 35\n"
POINTS = "NODE_COORD_SECTION\n1 0 0\n2 30.5 0\n3 30 40\n"
DEMANDS = "DEMAND_SECTION\n1 0\n2 16\n3 8\n"
DEPOT = "DEPOT_SECTION\n1\n-1\n"
CLEAN = HEAD + POINTS + DEMANDS + DEPOT + "EOF\n"
SMALL = Instance((Site(0, 0, 0), Site(16, Decimal("30.5"), 0), Site(8, 30, 40)), 35, name="small")
DATA = SHARED / "data"


def notices(text):
    return "\n".join(read_source(Source(text)).notices)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        DEPOT + DEMANDS + POINTS + HEAD,
        CLEAN.lower().replace("\n", "\r\n") + "\x1a",
        CLEAN.replace(" : ", ":\t").replace("30.5", "30,5").replace("_SECTION", "_SECTION :"),
        CLEAN.replace(" : ", " ").replace("\n", "\n\n"),
        "My instance, second try\n" + CLEAN.replace("2 16\n3 8", "3\xa08  # light\n2 16"),
        "NAME : small\nCAPACITY : 35\n" + POINTS + DEMANDS,
        HEAD + "NODE_COORD_SECTION\n0 0 0\n1 30.5 0\n2 30 40\nDEMAND_SECTION\n0 0\n1 16\n2"
        " 8\nDEPOT_SECTION\n0\n-1\n",
        HEAD + "NODE_COORD_SECTION\n2 0 0\n1 30.5 0\n3 30 40\nDEMAND_SECTION\n2 0\n1 16\n3"
        " 8\nDEPOT_SECTION 2 -1\n",
    ],
)
def test_every_spelling_gives_the_same_instance(text):
    assert loads(text) == SMALL


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_matrix_layout_with_the_depot_anywhere(layout):
    cells = [(i, j) for i in range(4) for j in range(4)]
    cells = [(i, j) for j, i in cells] if layout.endswith("COL") else cells
    if layout != "FULL_MATRIX":
        cells = [
            (i, j)
            for i, j in cells
            if ((i < j) == ("UPPER" in layout) if i != j else "DIAG" in layout)
        ]
    numbers = "\n".join(str(10 * min(i, j) + max(i, j) if i != j else 9999) for i, j in cells)
    reading = read_source(
        Source(
            "DIMENSION: 4\nCAPACITY: 9\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT:"
            f" {layout}\nEDGE_WEIGHT_SECTION\n{numbers}\nDEMAND_SECTION\n1 1\n2 2\n3 0\n4"
            " 4\nDEPOT_SECTION\n3\n-1\n"
        )
    )
    assert reading.instance.matrix == ((0, 2, 12, 23), (2, 0, 1, 3), (12, 1, 0, 13), (23, 3, 13, 0))
    assert [site.demand for site in reading.instance.sites] == [0, 1, 2, 4]
    assert reading.instance.laid_out and "laid out" in " ".join(reading.notices)
    assert loads(dumps(reading.instance)) == reading.instance


@pytest.mark.parametrize(
    ("kind", "one", "other", "length"),
    [
        ("EUC_2D", "0 0", "1 1", 1),
        ("CEIL_2D", "0 0", "1 1", 2),
        ("FLOOR_2D", "0 0", "2 2", 2),
        ("EXACT_2D", "0 0", "0.3 0.4", Decimal("0.5")),
        ("MAN_2D", "0 0", "3 -4.5", 8),
        ("MAX_2D", "0 0", "3 -4", 4),
        ("EUC_3D", "0 0 0", "2 3 6", 7),
        ("MAN_3D", "0 0 0", "2 3 6", 11),
        ("MAX_3D", "0 0 0", "2 3 6", 6),
        ("ATT", "6734 1453", "2233 10", 1495),
        ("GEO", "16.47 96.10", "16.47 94.44", 153),
    ],
)
def test_every_weight_type(kind, one, other, length):
    """The last two are the first legs of TSPLIB's att48 and burma14."""
    instance = loads(
        f"CAPACITY: 1\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1 {one}\n2"
        f" {other}\nDEMAND_SECTION\n1 0\n2 1"
    )
    assert instance.distance(0, 1) == instance.distance(1, 0) == length
    assert f"EDGE_WEIGHT_TYPE : {kind}" in dumps(instance)
    for rule in RULES:
        ruled = replace(instance, distance_rule=rule)
        assert loads(dumps(ruled)) == ruled


@pytest.mark.parametrize(
    ("extra", "quote"),
    [
        ("Max_Length : 200\n", "Max_Length '200' is not honoured"),
        ("VEHICLES : 2\n", "VEHICLES '2' is not honoured"),
        ("COLOUR : red\n", "COLOUR 'red' is unknown"),
        ("time_window_section\n1 0 9\n", "time_window_section is not honoured"),
        ("PRIZE_SECTION\n1 0\n", "PRIZE_SECTION is not honoured"),
        ("PICKUP_AND_DELIVERY_SECTION\n1 0\n", "PICKUP_AND_DELIVERY_SECTION is not honoured"),
    ],
)
def test_what_the_model_lacks_is_named_as_written(extra, quote):
    assert f"line 6: {quote}" in notices(HEAD + extra + POINTS + DEMANDS + DEPOT)
    assert notices(CLEAN) == ""
    assert "TYPE 'VrpTW' is not a CVRP" in notices(CLEAN.replace(": CVRP", ": VrpTW"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "2 16",
            "2 36",
            r"line 12: node 2 \(customer 1\): the demand of 36 is above the capacity of 35",
        ),
        ("2 16", "2 -1", "line 12: .*negative"),
        ("2 16", "2 nan", "line 12: the demand is not a number"),
        ("2 16\n", "", "DEMAND_SECTION node 2 is missing"),
        ("3 30 40", "2 30 40", "line 9: .*node 2 is given twice"),
        ("3 30 40", "3 30", "line 9: .* 3 numbers"),
        (": 3\n", ": 4000000000\n", "above the limit"),
        (": 3\n", ": 4\n", "node 4 is missing"),
        ("CAPACITY : 35\n", "", "CAPACITY is missing"),
        ("CAPACITY : 35", "CAPACITY : 35\nCAPACITY : 40", "given twice"),
        ("CAPACITY : 35", "CAPACITY : 1,234", "ambiguous"),
        ("EUC_2D", "XRAY1", "not 'XRAY1'"),
        ("EUC_2D", "EXPLICIT", "EDGE_WEIGHT_SECTION is missing"),
        (": CVRP", ": Cptp", "line 2: TYPE 'Cptp' is not a CVRP"),
        ("1\n-1", "1\n2\n-1", "one depot"),
        ("1\n-1", "7\n-1", "the depot is node 7"),
        (DEMANDS, "", "DEMAND_SECTION is missing"),
        (
            POINTS,
            "EDGE_WEIGHT_FORMAT : LOWER_ROW\nEDGE_WEIGHT_SECTION\n1 2\n",
            "takes 3 numbers, but .* has 2",
        ),
        (POINTS, "EDGE_WEIGHT_SECTION\n1 2 3\n", "EDGE_WEIGHT_FORMAT is missing"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(old, new, message):
    with pytest.raises(InputError, match=message):
        loads(CLEAN.replace(old, new))


@given(
    st.integers(0, 10**6), st.integers(0, 5), st.lists(st.text(max_size=12), min_size=4, max_size=4)
)
def test_writing_then_reading_loses_nothing(seed, n, texts):
    instance = random_instance(seed, n)
    sites = (instance.sites[0]._replace(name=texts[0], x=Decimal("1.234")), *instance.sites[1:])
    instance = replace(instance, sites=sites, name=texts[1], notes=texts[2], generated=texts[3])
    assert loads(dumps(instance)) == instance


def test_a_mutated_file_gives_an_instance_or_our_own_error():
    rng, opened = random.Random(1), 0
    junk = [
        "",
        "-1",
        "0",
        "1e999",
        "inf",
        ":",
        "#",
        "\n",
        "EOF",
        "1,5",
        '#: name 2 "',
        "GEO",
        "DEPOT_SECTION",
        "9" * 30,
    ]
    for k in range(1500):
        words = dumps(random_instance(k % 8, 3)).replace("\n", " \n ").split(" ")
        for _ in range(rng.randint(1, 3)):
            words[rng.randrange(len(words))] = rng.choice(junk + words[:20])
        with contextlib.suppress(InputError):
            opened += isinstance(loads(" ".join(words)), Instance)
    assert 50 < opened < 1400


def test_a_sol_file_keeps_routes_cost_and_settings(tmp_path):
    instance, plan, path = (
        replace(SMALL, costs=Costs(1, 1, 0)),
        Plan(((2,), (1,))),
        tmp_path / "a.sol",
    )
    solution = Solution(
        "vrplc", plan, check(instance, plan).objective, settings=PROBLEM.settings(instance)
    )
    solution_file.write(solution, path, instance)
    assert path.read_text().startswith("Route #1: 2\nRoute #2: 1\nCost 1058\n")
    assert solution_file.read(path, SMALL) == replace(solution, solver="file")


def test_a_published_cost_is_a_length_and_any_other_is_a_claim(tmp_path):
    path = tmp_path / "a.sol"
    path.write_text("Route #1: 1 2\nCost 121\n")
    assert solution_file.read(path, SMALL).objective is None
    path.write_text("Route #1: 1 2\nCost 99\n")
    assert solution_file.read(path, SMALL).objective == 99
    path.write_text("Route #1: 1\nRoute #2: 3\n")
    with pytest.raises(InputError, match=r"line 2: .*another instance"):
        solution_file.read(path, SMALL)


@pytest.mark.parametrize("ending", ["csv", "tsv", "xlsx"])
def test_a_customer_table_goes_both_ways_and_names_its_losses(tmp_path, ending):
    instance = replace(
        SMALL, sites=(*SMALL.sites, Site(3, 7, 7, "=1+1")), name="", distance_rule="exact"
    )
    path = tmp_path / f"a.{ending}"
    assert "capacity of 35" in write(instance, path)[0]
    assert read(path, ImportOptions(problem="loading", capacity="35")).instance == instance
    with pytest.raises(InputError, match=r"3: customer 1: the demand of 16 is above"):
        read(path, ImportOptions(problem="loading", capacity="9"))


def test_a_tables_windows_are_not_dropped_silently():
    text = "id,qty,x,y,READY TIME,due date\n0,0,0,0,0,90\n1,4,30,40,5,60\n"
    found = read_source(Source(text, options=ImportOptions(problem="loading"))).notices
    assert any("not honoured" in notice and "READY TIME" in notice for notice in found)
    assert "given in a matrix" in render(random_instance(1, 3), "csv").notices[0]


def test_the_plan_tables_costs_add_up(tmp_path):
    plan, path = Plan(((2, 1),)), tmp_path / "plan.csv"
    solution_file.write(Solution("vrplc", plan, None), path, SMALL)
    rows = [line.split(",") for line in path.read_text().splitlines()[1:]]
    assert [(row[2], row[5]) for row in rows] == [("2", "24"), ("1", "16"), ("", "0")]
    assert sum(Decimal(row[7]) for row in rows) == check(SMALL, plan).objective


def test_the_example_opens_without_a_notice():
    reading = read(ROOT / "assets" / "examples" / "loading.vrp")
    assert (reading.instance.n, reading.notices) == (20, ())


@needs_shared
def test_the_published_routes_cost_what_is_printed():
    for name, length in (("E-n13-k4", 247), ("X-n101-k25", 27591), ("E-n33-k4", 835)):
        instance = read(DATA / "cvrp" / f"{name}.vrp").instance
        plan = solution_file.read(DATA / "cvrp" / f"{name}.sol", instance).plan
        assert check(replace(instance, costs=SHORTEST), plan).objective == length
    assert round(check(replace(instance, distance_rule="exact"), plan).objective) == 577_739


@needs_shared
def test_the_odd_files_get_the_right_reading():
    small, bavaria, exact, timed = (
        read(DATA / "odd" / name)
        for name in ("OkSmall.txt", "bayg-n29-k4.vrp", "vrph_test_instance.vrp", "CMT6.vrp")
    )
    assert (small.instance.distance(0, 1), small.instance.distance(1, 0)) == (1544, 1726)
    assert "TIME_WINDOW_SECTION" in " ".join(small.notices)
    assert (
        bavaria.instance.distance(2, 0),
        bavaria.instance.sites[0].x,
        bavaria.instance.laid_out,
    ) == (
        205,
        1150,
        False,
    )
    assert exact.instance.distance_rule == "exact"
    assert (timed.instance.route_duration, timed.instance.sites[50].service) == (200, 10)
    for name, message in (("p06-2-50.vrp", "TYPE 'CPTP'"), ("NoColonSpecification.txt", "line 2")):
        with pytest.raises(InputError, match=message):
            read(DATA / "odd" / name)
