"""What a new day takes from the earlier one, and what from its own table."""

from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.planner.weekdays import HEADER, ORDERS, VANS, order, planned, with_vehicle, workbook
from travis.core.notices import is_warning
from travis.formats import catalogue
from travis.planner import terms
from travis.planner.project.contents import NO_PROJECT
from travis.planner.project.corrections import merged_records
from travis.planner.project.new_day import mapping_of, new_day
from travis.planner.scenarios import Change, Scenario
from travis.problems.perishable.past.freezing import frozen
from travis.problems.perishable.resource_edits import without_vehicles
from travis.problems.travel import with_factors

TUESDAY = (order("0040", "Fir Café", 0.04, "Cakes", 2), *ORDERS[1:4])


@pytest.fixture(scope="module")
def monday(tmp_path_factory):
    return planned(workbook(tmp_path_factory.mktemp("days") / "monday.xlsx"), speed=30)


@pytest.fixture
def following(tmp_path):
    def make(earlier, instance=None, day="Tue 5 Jan 2027", orders=TUESDAY, **sheets):
        earlier = replace(earlier, instance=instance or earlier.instance)
        path = workbook(tmp_path / "new.xlsx", day, orders, **sheets)
        return new_day(earlier, catalogue.read(path, mapping_of(earlier)), path)

    return make


def test_an_uncorrected_day_gives_just_the_new_table_under_the_old_mapping(
    monday, following, tmp_path
):
    day, notices = following(monday)
    read = catalogue.read(tmp_path / "new.xlsx", catalogue.ImportOptions(speed=30)).instance
    assert (day.instance, day.plan, notices) == (read, None, ())
    assert (day.instance.n, day.project.origin.instance.n) == (4, 0)


def test_corrections_margins_and_scenarios_last_for_days(monday, following):
    instance = with_vehicle(replace(monday.instance, capacities=(40, 25)), 1, opens=390)
    hot, cold = instance.products
    big, small = instance.lines
    instance = replace(
        instance,
        products=(hot._replace(lifespan=100), cold),
        lines=(big, small._replace(rates={1: 0})),
    )
    instance = terms.held_back(terms.with_margins(with_factors(instance, traffic=2), 10, 15), [5])
    scenario = Scenario("More", (Change("vehicles", 1),), monday.plan, "a fingerprint")
    earlier = replace(monday, project=replace(monday.project, scenarios=(scenario,)))
    tuesday, notices = following(earlier, instance)
    for day in (tuesday, following(tuesday, day="Wed 6 Jan 2027").day):
        made = day.instance
        assert (made.capacities, made.vehicle(1).opens, made.geometry.traffic) == ((40, 25), 390, 2)
        # The new table has a product more, so that the others have new numbers.
        lives = [(each.name, each.lifespan) for each in made.products]
        assert lives == [("Cakes", 345), ("Hot meals", 85), ("Sandwiches", 345)]
        assert made.line(2).rates == {2: 0}
        assert (made.terms.travel_margin, made.terms.held, made.n) == (10, (), 4)
        assert float(made.vehicle(1).travel_cost) == pytest.approx(0.45 * 30 / 60 / 2 / 1.1, 1e-4)
        assert day.project.scenarios == (Scenario("More", scenario.changes),)
    assert "Van 2: the capacity stays 25 trays, as you set it; new.xlsx has 22 trays" in notices
    assert not any("cost" in notice for notice in notices)


def test_where_the_table_has_changed_it_is_the_later_word(monday, following):
    instance = with_vehicle(replace(monday.instance, capacities=(45, 22)), 1, loading=20)
    header, first, _ = VANS
    vans = (header, ("Van 3", *first[1:]), (*first[:2], 50, *first[3:]))
    day, notices = following(monday, instance, vans=vans)
    fleet = [(each.name, each.loading) for each in day.instance.vehicles]
    assert (fleet, day.instance.capacities) == ([("Van 3", 10), ("Van 1", 20)], (40, 50))
    assert {
        "Van 1: the capacity is now 50 trays, from new.xlsx, in place of your 45 trays",
        "Van 2 is not in new.xlsx, and is left out",
    } <= set(notices)


def test_a_vehicle_stays_added_removed_or_renamed(monday, following):
    instance = with_vehicle(monday.instance.with_vehicles(3), 3, name="Hire van", cost=90)
    instance = with_vehicle(instance, 2, name="Blue van")
    assert following(monday, instance).day.instance.vehicles == instance.vehicles
    smaller = without_vehicles(monday.instance, [1])
    assert following(monday, smaller).day.instance.vehicles == smaller.vehicles


def test_a_breakdown_ends_with_its_day(monday, following):
    instance = with_vehicle(monday.instance, 1, closes=600, cost=Decimal("7.5"))
    assert following(monday, instance).day.instance.vehicle(1).closes == 600
    begun = frozen(instance, monday.plan, monday.plan.schedule, 570)
    day, notices = following(
        replace(monday, solution=replace(monday.solution, plan=begun)), instance
    )
    assert (day.instance.vehicle(1).closes, day.instance.vehicle(1).cost) == (840, Decimal("7.5"))
    assert "Van 1 stopped at 10:00 on the earlier day, and is back at work" in notices


@pytest.mark.parametrize("has_mapping", [True, False])
def test_a_table_of_orders_alone_keeps_the_vehicles_and_lines(monday, following, has_mapping):
    earlier = monday if has_mapping else replace(monday, project=NO_PROJECT)
    made = following(earlier, vans=(), ovens=()).day.instance
    assert (made.capacities, made.lines) == ((40, 22), monday.instance.lines)
    assert [each.name for each in made.vehicles] == ["Van 1", "Van 2"]
    assert (made.units.clock, made.terms.serve_most, made.lifespan_of(1)) == (True, True, 360)


def test_the_same_date_and_an_unknown_column_are_warned_of(monday, following):
    _, notices = following(monday, day="Mon 4 Jan 2027", header=(*HEADER[:-1], "Zzz"))
    assert list(filter(is_warning, notices)) == [
        "new.xlsx is for 2027-01-04, which is not a later day",
        "new.xlsx has new columns, which are kept as text: Zzz",
    ]


fleets = st.lists(
    st.fixed_dictionaries({"name": st.sampled_from("abcde"), "size": st.integers(1, 3)}),
    unique_by=lambda record: record["name"],
)


@given(fleets, fleets)
def test_a_merge_gives_whichever_side_alone_has_changed(read, other):
    def in_order(records):
        return sorted(records, key=lambda record: record["name"])

    assert merged_records(read, read, other).records == other
    assert in_order(merged_records(read, other, read).records) == in_order(other)
