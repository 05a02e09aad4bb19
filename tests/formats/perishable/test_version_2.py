"""Products, lines and shifts in the Travis file."""

import subprocess
import sys
from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from tests.support import SHARED, needs_shared
from travis import InputError, Line, Product, Vehicle
from travis.core.numbers import INF
from travis.formats.catalogue import dumps, loads, read, read_source, render
from travis.formats.text.source import Source

HEAD = "n 2\nV 2\ns 10 20\nB 90\nR 2\nc 0 0 0 0 0 0\nc 1 4 0 50 30 0\nc 2 6 0 90 0 40\n"
RULES = """objective cost
ageing batch
production-time exact
product 1 lifespan 90
product 2
line 1 opens 330 closes 780 rate 1.5 changeover 4
line 2
rate 2 1 0
vehicle 1 opens 360 closes 840 loading 15 tours 3 cost 140 travel-cost 0.45
order 2 product 1 release 570 prize 250 required yes
"""
PLAIN = loads(HEAD)
KITCHEN = replace(
    PLAIN,
    sites=(
        *PLAIN.sites[:2],
        PLAIN.sites[2]._replace(product=1, release=570, prize=250, required=True),
    ),
    products=(Product(90), Product()),
    lines=(Line(330, 780, Decimal("1.5"), changeover=4), Line(rates={1: 0})),
    vehicles=(Vehicle(360, 840, 15, 3, 140, Decimal("0.45")), Vehicle()),
    objective="cost",
    ageing="batch",
    production_time="exact",
)

numbers = st.integers(0, 999) | st.decimals(0, 999, places=3)
limits = numbers | st.just(INF)
names = st.just("") | st.text(st.characters(exclude_categories=["Cs"]), max_size=6)


def some(kind, **fields):
    return st.fixed_dictionaries({}, optional=fields).map(lambda given: kind(**given))


@st.composite
def kitchens(draw):
    products = draw(st.lists(some(Product, lifespan=limits, name=names), max_size=3))
    product = st.integers(0, len(products))
    hours = {"opens": numbers, "closes": numbers.map(lambda time: 999 + time), "name": names}
    rates = st.dictionaries(product, limits)
    line = some(Line, rate=limits, rates=rates, changeover=numbers, **hours)
    costs = {"cost": numbers, "travel_cost": numbers}
    vehicle = some(Vehicle, loading=numbers, tours=st.integers(0, 4), **costs, **hours)
    order = some(dict, product=product, release=numbers, prize=numbers, required=st.booleans())
    settings = some(
        dict,
        objective=st.sampled_from(["cost", "makespan"]),
        ageing=st.just("batch"),
        production_time=st.just("exact"),
    )
    fields = {
        "sites": (PLAIN.sites[0], *(site._replace(**draw(order)) for site in PLAIN.sites[1:])),
        "products": products,
        "lines": draw(st.lists(line, max_size=3)),
        "vehicles": draw(st.tuples(vehicle, vehicle)),
    }
    try:
        return replace(PLAIN, **fields, **draw(settings))
    except InputError:  # no line can make an order
        assume(False)


def test_every_rule_is_read_and_written_as_the_format_says():
    text = f"version 2\n{HEAD}{RULES}"
    assert loads(text) == KITCHEN
    assert dumps(KITCHEN) == text


@given(kitchens())
def test_saving_and_reopening_loses_nothing(instance):
    text = dumps(instance)
    reading = read_source(Source(text))
    assert (reading.instance, reading.notices) == (instance, ())
    has_rules = any(rule.is_later for rule in instance.rules)
    assert text.startswith("version 2") == has_rules


def test_names_alone_leave_the_file_as_it_was_but_for_comments():
    named = replace(
        PLAIN,
        products=(Product(name="Soup #1"), Product()),
        lines=(Line(name="Oven"),),
        vehicles=(Vehicle(), Vehicle(name='The "big" van')),
    )
    text = dumps(named)
    assert text.startswith(HEAD)
    assert all(line.startswith("#: ") for line in text.removeprefix(HEAD).splitlines())
    assert loads(text) == named


def test_products_that_no_rule_tells_apart_leave_the_file_at_version_1():
    labelled = loads(f"version 2\n{HEAD}product 1\norder 2 product 1\n")
    text = dumps(labelled)
    assert text == f"{HEAD}#: product 1\n#: order 2 product 1\n"
    assert loads(text) == labelled
    assert "\norder 2 product 1\n" in dumps(replace(labelled, objective="cost"))


@pytest.mark.parametrize(
    "rules",
    [
        RULES.upper(),
        "\n".join(reversed(RULES.splitlines())),
        RULES.replace("objective ", "objective: ").replace(" loading 15", ", loading=15,"),
        RULES.replace("travel-cost", "travel_cost").replace("yes", "true # urgent"),
        RULES.replace(" prize", "\norder 2 prize").replace("1.5", "1,5").replace("0.45", "0,45"),
    ],
)
def test_typed_files_read_the_same(rules):
    assert loads(f"version 2\n{HEAD}{rules}") == KITCHEN == loads(f"{HEAD}{rules}")


@pytest.mark.parametrize(
    "title", ["Line 3", "Order list for Monday", "Product 7 in May", "Objective unknown", "Rate"]
)
def test_a_released_file_keeps_a_title_or_a_comment_that_starts_like_a_key(title):
    assert loads(f"{title}\n{HEAD}") == PLAIN
    assert loads(f"{HEAD}#: {title}\n") == PLAIN


def test_a_product_that_is_not_listed_has_the_instance_s_lifespan():
    reading = read_source(Source(f"version 2\n{HEAD}order 1 product 2\n"))
    assert reading.instance.lifespan_of(1) == 90
    assert reading.notices == ("line 10: product 2 is not listed, so it has the lifespan B",)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("vehicle 2 opens 9 closes 5", "line 10: vehicle 2: the shift ends at 5, before it starts"),
        ("line 1 opens 9 closes 5", "line 10: production line 1: it closes at 5, before it opens"),
        ("product 1\nrate 1 1 0\norder 2 product 1", "line 12: customer 2: no line can make"),
        ("line 1 rate 0", "line 8: customer 1: no line can make"),
        ("line 1\nline 3", "line 11: production line 2 is missing"),
        ("line 1\nline 1 rate 3", "line 11: production line 1 is given twice, first on line 10"),
        ("rate 2 0 1", "line 10: there is no production line 2"),
        ("rate 1 0 1\nrate 1 0 2", "line 11: the rate .* is given twice"),
        ("rate 5", "line 10: expected 'rate LINE PRODUCT NUMBER'"),
        ("vehicle 3 cost 1", "line 10: there is no vehicle 3: V is 2"),
        ("vehicle 1 tours 1.5", "line 10: the limit on tours must be a whole number"),
        ("vehicle 1 cost 1 cost 2", "line 10: the key cost is given twice"),
        ("vehicle 1 colour red", "line 10: unknown key 'colour'; the keys are opens, closes"),
        ("vehicle 1 loading", "line 10: 'loading' needs a value"),
        ("product 0 lifespan 5", "line 10: the product's number must be at least 1"),
        ("product 99999999", "line 10: the product's number is 99,999,999, above the limit"),
        ("order 3 prize 1", "line 10: there is no customer 3"),
        ("order 1 release -1", "line 10: the release time is negative"),
        ("order 1 required perhaps", "line 10: .*'perhaps'"),
        ("objective profit", "line 10: the objective must be one of value, cost, makespan"),
    ],
)
def test_contradictory_input_is_named_with_its_line(lines, message):
    with pytest.raises(InputError, match=message):
        loads(f"version 2\n{HEAD}{lines}\n")


@pytest.mark.parametrize("format", ["toptw", "solomon", "csv", "xlsx"])
def test_other_formats_say_what_they_leave_out(format):
    (notice,) = render(KITCHEN, format).notices
    lost = ["the objective", "the product's lifespan", "the line's opening", "the shift's end"]
    assert all(what in notice for what in lost)
    assert ("the release time" in notice) == (format in ("toptw", "solomon"))


@needs_shared
@pytest.mark.parametrize(
    "name", ["kitchens/tiny-03", "kitchens/day-n030", "batches/i1_Q600_B300_r3"]
)
def test_the_judge_accepts_the_reference_plan_for_what_we_write(name, tmp_path):
    instance = read(SHARED / "data" / f"{name}.txt").instance
    products = tuple(product._replace(name="a b: c") for product in instance.products)
    (tmp_path / "ours.txt").write_text(dumps(replace(instance, products=products, notes="Monday")))
    judge = [SHARED / "tools" / "judge", tmp_path / "ours.txt", SHARED / "data" / f"{name}.json"]
    assert subprocess.run([sys.executable, *judge], check=False).returncode == 0
