import random
from dataclasses import replace
from decimal import Decimal
from itertools import permutations

import pytest

import travis
from tests.kitchens import random_kitchen
from tests.planner.small_day import small_day
from tests.support import ROOT
from travis.core.errors import InputError
from travis.formats import catalogue
from travis.planner import terms
from travis.planner.terms.orders import FieldError, typed_order
from travis.problems.perishable import editing, resource_edits
from travis.problems.perishable.aim import serving_most

RUSH = {
    "name": "Rush",
    "latitude": "53.8012",
    "longitude": "-1.549",
    "product": "sand",
    "demand": "6 trays",
    "opens": "1100",
    "closes": "12:30",
}


def named_kitchen(seed):
    kitchen = random_kitchen(seed, 6)
    rng = random.Random(seed)
    sites = tuple(site._replace(name=f'#{i} "x"') for i, site in enumerate(kitchen.sites))
    times = {arc: rng.randint(1, 30) for arc in permutations(range(7), 2) if rng.random() < 0.7}
    return replace(kitchen, sites=sites, travel_times=times if seed % 2 else {})


def times_by_name(instance):
    names = [site.name for site in instance.sites]
    arcs = permutations(range(len(names)), 2)
    return {(names[i], names[j]): instance.travel(i, j) for i, j in arcs}


def reopened(instance, folder):
    travis.write(instance, folder / "day.txt")
    return travis.read(folder / "day.txt")


def test_margins_lengthen_travel_and_shorten_every_shelf_life():
    day = small_day()
    safe = terms.with_margins(day, travel=10, shelf=15)
    assert [safe.lifespan_of(i) for i in (1, 2)] == [105, 345]
    assert 0 <= safe.travel(0, 1) - day.travel(0, 1) * Decimal("1.1") < Decimal("0.01")
    assert terms.with_margins(safe, travel=20) == terms.with_margins(day, 20, 15)


def test_a_margin_longer_than_a_shelf_life_is_refused_by_name():
    with pytest.raises(InputError, match="Hot meals: a shelf life of 120 is shorter"):
        terms.with_margins(small_day(), shelf=121)


@pytest.mark.filterwarnings("ignore::travis.Notice")
@pytest.mark.parametrize("seed", range(12))
def test_margins_and_held_orders_come_back_as_they_were_after_saving(seed, tmp_path):
    rng = random.Random(seed)
    kitchen = named_kitchen(seed)
    day = serving_most(kitchen) if seed % 3 else kitchen
    edited = terms.held_back(day, rng.sample(day.customers, 2))
    edited = terms.with_margins(edited, Decimal("12.5"), 7)
    edited, _ = editing.rearranged(edited, rng.sample(edited.customers, edited.n))
    edited = terms.held_back(edited, [1])
    assert (edited.n, len(edited.terms.held)) == (3, 3)
    assert reopened(edited, tmp_path) == edited
    back = terms.released(terms.released(reopened(edited, tmp_path), [1]))
    back = terms.without_margins(back)
    assert times_by_name(back) == times_by_name(day)
    order = sorted(back.customers, key=lambda i: back.sites[i].name)
    assert editing.rearranged(back, order)[0] == day


def test_a_held_order_keeps_its_product_when_another_is_removed():
    held = terms.held_back(small_day(), [2])
    back = terms.released(resource_edits.without_products(held, {1}))
    assert back.products[back.sites[-1].product - 1].name == "Sandwiches"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"demand": "4"', '"demand": "-4"', "the demand is negative"),
        ('"demand": "4", ', "", "lacks the demand"),
        ('"product": "2"', '"product": "9"', "product 9 is not listed"),
        ('{"demand"', "{demand", "expected pairs in braces"),
    ],
)
def test_a_damaged_held_order_is_reported_with_its_line(old, new, cause, tmp_path):
    path = tmp_path / "day.txt"
    travis.write(terms.held_back(small_day(), [2]), path)
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=rf"line \d+: .*{cause}"):
        travis.read(path)


def test_a_table_says_that_it_leaves_out_held_orders():
    held = terms.held_back(small_day(), [2])
    assert "what is held back: 1 order" in catalogue.render(held, "csv").notices[-1]
    assert not catalogue.render(held).notices


def test_stored_terms_open():
    day = travis.read(ROOT / "tests/stored/1.2/terms.txt")
    kept = day.terms
    assert (kept.serve_most, kept.travel_margin, kept.shelf_margin) == (True, 10, 15)
    assert [(site.name, site.details) for site in kept.held] == [
        ("Deli <b>", (("Order no", "SO-2"),))
    ]
    assert terms.without_margins(day).products[0].lifespan == 120


def test_an_order_is_split_into_full_loads_and_a_rest():
    day = small_day()
    split = terms.split_loads(day)
    loads = [split.sites[i] for i in (3, 5, 6)]
    assert [(site.name, site.demand) for site in loads] == [
        ("Hospital (load 1 of 3)", 20),
        ("Hospital (load 2 of 3)", 20),
        ("Hospital (load 3 of 3)", 2),
    ]
    assert {(site.opens, site.closes, site.details) for site in loads} == {
        (600, 840, (("Order no", "SO-3"),))
    }
    assert (split.total_prize, terms.oversized(split)) == (day.total_prize, [])


def test_loads_share_their_order_s_given_times_and_its_own_prize():
    kitchen = named_kitchen(1)
    sites = (*kitchen.sites[:-1], kitchen.sites[-1]._replace(demand=Decimal("12.5"), prize=100))
    split = terms.split_loads(replace(kitchen, sites=sites), [6], size=10)
    assert [site.prize for site in split.sites[6:]] == [80, 20]
    assert [split.travel(i, 7) for i in range(6)] == [kitchen.travel(i, 6) for i in range(6)]


def test_a_capacity_in_another_unit_makes_no_thousand_loads():
    with pytest.raises(InputError, match="School would need more than 1,000 loads"):
        terms.split_loads(small_day(), size=Decimal("0.001"))


def test_a_new_day_takes_the_terms_but_not_the_held_orders():
    day = small_day()
    wanted = terms.split_loads(terms.with_margins(day, 10, 15))
    assert terms.on_terms(day, terms.held_back(wanted, [1]).terms) == wanted


def test_a_typed_order_lies_at_its_degrees_and_has_its_prize():
    day = small_day()
    grown = terms.with_order(day, typed_order(day, RUSH, {"Order no": " 007 "}))
    site = grown.sites[5]
    assert (site.demand, site.opens, site.closes, site.service) == (6, 660, 750, 5)
    assert (site.product, site.prize, site.details) == (2, 6000, (("Order no", "007"),))
    assert grown.geometry.degrees(5) == (Decimal("53.8012"), Decimal("-1.549"))


@pytest.mark.parametrize(
    ("changes", "field", "cause"),
    [
        ({"demand": ""}, "demand", "is missing"),
        ({"demand": "-2"}, "demand", "is negative"),
        ({"closes": "10:00"}, "closes", "closes at 10:00, before it opens at 11:00"),
        ({"opens": "noonish"}, "opens", "noonish"),
        ({"longitude": "181"}, "longitude", "between -180 and 180"),
        ({"latitude": "-1.549", "longitude": "53.8"}, "latitude", "swapped"),
    ],
)
def test_a_wrong_order_names_its_field(changes, field, cause):
    with pytest.raises(FieldError, match=cause) as raised:
        typed_order(small_day(), RUSH | changes, {})
    assert raised.value.field == field
