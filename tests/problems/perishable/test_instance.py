"""An instance checks its customers by columns, and must agree with the check of a single site."""

import pickle
from dataclasses import asdict, replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from travis.core.errors import InputError
from travis.core.numbers import INF, LARGEST
from travis.problems.perishable.instance import Instance, Site
from travis.problems.perishable.resources import Line, Product, Vehicle
from travis.problems.perishable.site import site_fault

EDGES = st.sampled_from(
    [-LARGEST - 1, -LARGEST, -1, 0, Decimal("0.5"), 7, LARGEST, LARGEST + 1, INF]
)
CHANGES = st.dictionaries(st.sampled_from(Site._fields[:7]), EDGES, max_size=2)


@given(st.lists(CHANGES, min_size=1, max_size=3))
def test_an_instance_is_refused_exactly_when_one_of_its_customers_is(changes):
    sites = (Site(0, 0, 0, 0, 0), *(Site(1, 2, 5, 3, 4)._replace(**change) for change in changes))
    if any(map(site_fault, sites)):
        with pytest.raises(InputError):
            Instance(sites)
    else:
        assert Instance(sites).sites == sites


SITES = (Site(0, 0, 0, 0, 0), Site(21, 0, 9, 1, 1), Site(1, 0, 9, 2, 2, product=1))
KITCHEN = Instance(
    SITES,
    (5, 6),
    rate=0.7,
    products=(Product(lifespan=INF),),
    lines=(Line(rates={1: 0}), Line(rate=3, rates={0: INF})),
    vehicles=(Vehicle(), Vehicle(cost=0.1, name="Blue")),
    lifespan=4,
)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"products": ()}, "customer 2: product 1 is unknown; no products are listed"),
        ({"lines": (Line(rates={1: 0}),)}, "customer 2: no line can make its order"),
        ({"lines": (Line(rate=0, rates={1: 1}),)}, "customer 1: no line can make its order"),
        ({"lines": (Line(), Line(9, 8))}, "line 2: it closes at 8, before it opens at 9"),
        ({"lines": (Line(rates={2: 1}),)}, "line 1: it has a rate for product 2, which is unknown"),
        ({"lines": (Line(rates={1: -1}),)}, "line 1: the rate for product 1 must be between"),
        ({"lines": (Line(rates={"hot": 1, 1: 1}),)}, "line 1: .* by their numbers, not 'hot'"),
        ({"lines": (Line(rates={1: "fast"}),)}, "line 1: 'fast' is not a number"),
        ({"lines": (Line(rate=1e-12),)}, "line 1: its rate is so low"),
        ({"lines": (Line(changeover="soon"),)}, "line 1: 'soon' is not a number"),
        ({"lines": 2}, "the lines must be a sequence of travis.Line, not 2"),
        ({"lines": Line()}, r"the lines must be a sequence of travis.Line, not Line\("),
        ({"lines": (Vehicle(),)}, r"the lines must be a sequence of travis.Line, not Vehicle\("),
        ({"vehicles": 2}, "the vehicles must be a sequence of travis.Vehicle, not 2"),
        ({"products": ("hot",)}, "the products must be a sequence of travis.Product"),
        ({"products": (Product(-1),)}, "product 1: the product's lifespan is negative"),
        ({"vehicles": (Vehicle(), Vehicle(9, 8))}, "vehicle 2: the shift ends at 8, before it"),
        ({"vehicles": (Vehicle(tours=1.5),) * 2}, "vehicle 1: the limit on tours must be a whole"),
        ({"capacities": (5,)}, "each vehicle needs a capacity"),
        ({"objective": "profit"}, "the objective must be one of value, cost, makespan"),
    ],
)
def test_contradictory_input_is_named_with_its_place(changes, message):
    with pytest.raises(InputError, match=message):
        replace(KITCHEN, **changes)


def test_own_values_win_over_the_instance_s():
    assert KITCHEN.making_times == ((0, 30, INF), (0, 0, 1))
    assert replace(KITCHEN, production_time="exact").making_time(2, 2) == Decimal("0.333333333333")
    assert [KITCHEN.lifespan_of(i) for i in KITCHEN.customers] == [4, INF]


def test_a_fleet_is_cut_or_repeats_its_last_vehicle_without_its_name():
    assert KITCHEN.with_vehicles(1).vehicles == ()
    assert KITCHEN.with_vehicles(3).vehicle(3) == Vehicle(cost=Decimal("0.1"))


def test_what_only_describes_brings_in_no_rule():
    named = {"lines": (Line(name="Oven"),), "vehicles": (Vehicle(name="Blue", tours=INF),)}
    assert Instance(SITES[:2], products=(Product(name="Soup"),), **named).rules == ()


def test_a_kitchen_can_be_hashed_pickled_and_taken_apart():
    assert {pickle.loads(pickle.dumps(KITCHEN))} == {KITCHEN}
    assert asdict(KITCHEN)["lines"] == KITCHEN.lines
