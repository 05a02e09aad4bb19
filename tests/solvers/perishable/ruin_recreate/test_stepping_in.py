"""The steps inside a move, with the first rules and with products, lines and shifts."""

import re

import pytest

import travis
from tests.solvers.perishable.busy_day import busy_day
from tests.support import search
from travis.solvers.protocol import Outcome

PLAIN = travis.generate(n=16, seed=1, rpl=0.3, rwtw=0.1, rpt=0.3, capacity="150 200")
CASES = {
    "one tour": (PLAIN, "svdsp"),
    "a fleet": (PLAIN, "mvmtp"),
    "lines": (busy_day(14, 1), "mvmtp"),
    "batches": (busy_day(14, 2, ageing="batch"), "mvmtp"),
}
ITERATIONS = 60


@pytest.fixture(scope="module", params=CASES.values(), ids=CASES)
def case(request):
    return request.param


@pytest.fixture(scope="module")
def steps(case):
    run = search(*case, iterations=ITERATIONS, seed=4)
    return list(iter(lambda: run.advance(detailed=True), None))


@pytest.fixture
def moves(steps):
    found = [step for step in steps if step.at == "decide"]
    assert len(found) > ITERATIONS / 3
    return found


def test_stepping_in_does_not_change_the_run(case, steps):
    run = search(*case, iterations=ITERATIONS, seed=4)
    plain = list(iter(lambda: run.advance(1), None))
    assert [(s.sentence, s.current, s.best) for s in plain] == [
        (s.sentence, s.current, s.best) for s in steps
    ]
    assert not any(step.parts for step in plain)
    assert all(step.line and step.variables for step in plain)


def test_the_parts_lead_from_the_ruin_to_the_plan_that_is_judged(moves):
    for step in moves:
        ruin, order, *insertions = step.parts
        assert (ruin.at, order.at) == ("ruin", "sort")
        served = set(ruin.current.served)
        assert not served & set(ruin.removed)
        for part in insertions:
            served |= set(part.inserted)
            assert set(part.current.served) == served
        judged = step.tried if step.outcome is Outcome.REJECTED else step.current
        assert set(step.parts[-1].current.tours) == set(judged.tours)


def test_an_insertion_shows_places_that_it_passed_over(moves):
    shown = 0
    for step in moves:
        for before, part in zip(step.parts[1:], step.parts[2:], strict=False):
            for place in part.places:
                assert place.customer == dict(part.variables)["customer"]
                assert {place.after, place.before} <= {0, *before.current.served}
                shown += 1
    assert shown > 20


def test_a_move_is_rejected_only_below_its_threshold(moves):
    judged = [dict(step.variables) for step in moves if step.outcome is Outcome.REJECTED]
    judged = [each for each in judged if not isinstance(each["gain"], str)]
    judged = [each for each in judged if each.get("change in value", 0) >= 0 or each["gain"] < 0]
    assert judged
    assert all(each["gain"] <= each["threshold"] for each in judged)


def test_no_count_can_be_read_as_a_customer(steps):
    for step in steps:
        for each in (step, *step.parts):
            assert not re.search(r"(out|insert|remove|move|serves|drops|moves|up) \d", each.move)
