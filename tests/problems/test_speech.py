"""Names, clock times, units and money in what the checker and the explanations say."""

from dataclasses import replace
from decimal import Decimal

import pytest

from tests.problems.spoken_day import CAFE, DAY, PLAN, with_site
from travis import Instance, Plan, Site, Tour
from travis.core.errors import InputError
from travis.core.numbers import INF
from travis.problems.perishable import explain, remedies, unserved
from travis.problems.perishable.checker import check
from travis.problems.speech import Speech
from travis.problems.units import Units

SPEECH = Speech.of(DAY)
BARE = replace(DAY, units=Units())


@pytest.mark.parametrize(
    ("kind", "value", "text"),
    [
        ("moment", 630, "10:30"),
        ("moment", 659.6, "11:00"),
        ("moment", 1440, "24:00"),
        ("moment", 1515, "01:15 (day 2)"),
        ("moment", INF, "∞"),
        ("duration", 0, "0 min"),
        ("duration", Decimal("0.001"), "1 s"),
        ("duration", 0.999, "1 min"),
        ("duration", 4.5, "4.5 min"),
        ("duration", 120, "120 min"),
        ("duration", 179.7, "3 h"),
        ("duration", 150, "2 h 30 min"),
        ("load", 1, "1 tray"),
        ("load", 1200, "1,200 trays"),
        ("rate", Decimal("1.5"), "90 trays an hour"),
        ("money", Decimal("1252.5"), "£1,252.50"),
        ("money", -3, "−£3.00"),
    ],
)
def test_a_number_reads_in_its_unit(kind, value, text):
    assert getattr(SPEECH, kind)(value) == text


def test_a_currency_code_follows_the_amount():
    assert Speech.of(replace(DAY, units=Units(money="CHF"))).money(5) == "5.00 CHF"


def test_orders_that_share_a_name_are_told_apart():
    speech = Speech.of(with_site(DAY, 3, name="School"))
    assert [speech.order(i) for i in (1, 2, 3)] == ["School (no. 1)", CAFE, "School (no. 3)"]


def messages(instance, plan=PLAN):
    return [violation.message for violation in check(instance, "mvmtp", plan).violations]


def test_a_violation_has_its_names_and_its_unit():
    assert messages(with_site(DAY, 2, closes=702)) == [
        f"{CAFE} is served 3 min after its window closes"
    ]
    assert messages(replace(DAY, capacities=(14, 10))) == ["tour 1 overloads Van {} by 1 tray"]
    assert messages(with_site(DAY, 0, closes=750)) == [
        "tour 1 (Van {}) is back 10 min after Mill Kitchen closes"
    ]


def test_without_units_a_violation_keeps_its_numbers():
    assert messages(with_site(BARE, 2, closes=702)) == [
        "customer 2 is served 3 time units after its window closes"
    ]
    first_release = Instance((Site(0, 0, 0, 0, 0), Site(1, 0, 7, 10, 0, name="School")))
    assert messages(first_release, Plan((Tour(1, (1,)),))) == [
        "customer 1 is served 3 after its window closes"
    ]


def test_a_contradiction_is_told_by_the_clock():
    with pytest.raises(InputError, match=r"^School: the window closes at 10:30, before .* 11:00$"):
        with_site(DAY, 1, closes=630)


def test_a_reason_is_told_by_the_clock():
    assert unserved.reason(DAY, "mvmtp", PLAN, 3) == (
        "its order cannot arrive before 06:50, and its window closes at 06:20"
    )


def test_serving_an_order_costs_money_and_not_its_prize():
    reason = unserved.reason(DAY, "mvmtp", Plan((Tour(1, (1,)),)), 2)
    assert reason == "it would fit, and add £60.00 to the cost"


def test_remedies_have_names_and_units():
    ways = explain.insertions(DAY, "mvmtp", PLAN, 3)
    assert [remedy.text for remedy in remedies.remedies(DAY, "mvmtp", ways, 3)] == [
        "extend its window by 30 min",
        "start the shift of Van {} earlier by 30 min",
    ]


def test_a_remedy_as_large_as_the_violation_takes_few_checks(monkeypatch):
    checks = []
    monkeypatch.setattr(
        remedies, "check_from_now", lambda *given: checks.append(1) or check(*given)
    )
    ways = explain.insertions(DAY, "mvmtp", PLAN, 3)[:1]
    lever = remedies.levers_for(DAY, ways[0], 3)[0][0]
    monkeypatch.setattr(remedies, "levers_for", lambda *_: ([lever], []))
    assert len(remedies.remedies(DAY, "mvmtp", ways, 3)) == 1
    assert len(checks) <= 4


def test_where_effort_is_short_one_line_is_tried_beyond_the_likeliest_place():
    wide = replace(DAY, lines=DAY.lines * 3)
    ways = explain.insertions(wide, "mvmtp", PLAN, 3, effort=1)
    places = {way.plan.tours for way in ways}
    assert len(places) == 4
    assert len({(way.plan.tours, way.plan.line_of(3)) for way in ways}) == wide.line_count + 3
