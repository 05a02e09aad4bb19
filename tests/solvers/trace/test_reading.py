"""What is read from a trace: parts by replay, the log, the tally, and a customer's history."""

import threading
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.solvers import toy, toy_method
from travis.solvers.driving.breakpoints import Breakpoints, Hit
from travis.solvers.protocol import Node, Outcome, Step
from travis.solvers.trace.inquiry import CustomerInquiry, exact_improvement
from travis.solvers.trace.log import Log, Query, log_line
from travis.solvers.trace.moves import move_at
from travis.solvers.trace.record import Trace
from travis.solvers.trace.recorder import record, replay
from travis.solvers.trace.tally import Tally, recorded_tally, survey
from travis.solvers.trace.tree import Tree

GO_ON = threading.Event()


@pytest.fixture(autouse=True)
def solver(monkeypatch):
    toy_method.install(monkeypatch)
    monkeypatch.setattr("travis.solvers.trace.recorder.OPENING_SECONDS", 60)


def sparse(iterations, seed=0):
    """A run of which only the ends and the middle are recorded, and all its steps."""
    request = toy_method.request(iterations=iterations, seed=seed)
    trace = record(request)
    trace.restore([trace.at(k) for k in (0, iterations // 2, iterations)])
    return trace, toy_method.truth(iterations=iterations, seed=seed)


@pytest.mark.parametrize("iteration", [1, 33, 50, 100])
def test_a_replay_gives_a_step_its_parts_and_the_plan_before(iteration):
    trace, truth = sparse(100)
    found = replay(trace, iteration, detailed=True)
    assert found.detailed
    assert trace.step(found) == truth[iteration]
    assert move_at(trace, found).before == truth[iteration - 1].current
    first, second = (move_at(trace, found, part) for part in (0, 1))
    assert first.step.current == second.before == truth[iteration - 1].current
    assert second.step.best_value == truth[iteration - 1].best_value


def test_a_step_after_a_gap_has_no_plan_before():
    trace, _ = sparse(100)
    assert (move_at(trace, trace.at(50)).before, trace.skipped) == (None, 98)


@pytest.mark.parametrize(
    ("words", "found"),
    [("17", True), ("1", False), ("170", False), ("5", False), ("INSERT 17", True), ("(", False)],
)
def test_a_number_is_found_only_whole(words, found):
    line = log_line(Step(1, "Insert 17", Outcome.ACCEPTED, "+1,170.5"))
    assert Query(words).matches(line) is found


def test_the_log_is_filtered_by_outcome_kind_and_customer():
    trace = record(toy_method.request(iterations=60))
    truth = toy_method.truth(iterations=60)
    for query, wanted in (
        (Query(outcome=Outcome.REJECTED), lambda step: step.outcome is Outcome.REJECTED),
        (Query(kind="removal"), lambda step: step.removed),
        (Query(customers=frozenset({7})), lambda step: 7 in step.customers),
    ):
        listed = [line.iteration for _, line in Log(trace) if query.matches(line)]
        assert listed == [step.iteration for step in truth[1:] if wanted(step)] != []


def test_a_sampled_tally_credits_no_kind_with_what_it_did_not_see():
    trace, truth = sparse(200)
    sampled = recorded_tally(Log(trace))
    assert (sampled.counted, sampled.iterations, sampled.complete) == (2, 200, False)
    assert sampled.unseen == truth[-1].best_value
    assert sum(count.gain for count in sampled.kinds.values()) == 0
    list(survey(trace, whole := Tally(), GO_ON))
    insertions = [step for step in truth[1:] if step.inserted]
    kept = [step for step in insertions if step.outcome is not Outcome.REJECTED]
    count = whole.kinds["insertion"]
    assert (count.tried, count.accepted) == (len(insertions), len(kept))
    assert (count.gain, whole.unseen, whole.complete) == (truth[-1].best_value, 0, True)


def test_the_very_iteration_of_an_unrecorded_improvement_is_found():
    better = [
        s.iteration for s in sparse(400)[1] if s.outcome is Outcome.BEST and s.iteration < 200
    ]
    for direction, wanted in ((1, better[0]), (-1, better[-1])):
        trace, _ = sparse(400)
        assert exact_improvement(trace, trace.at(200), direction, GO_ON).iteration == wanted


@pytest.mark.parametrize("of_best", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_a_customers_last_departure_is_found_among_unrecorded_steps(seed, of_best):
    _, truth = sparse(120, seed)
    end = max(s.iteration for s in truth if s.outcome is Outcome.BEST) if of_best else 120
    for customer in sorted(set(range(1, 13)) - set(truth[end].current.served))[:3]:
        trace, _ = sparse(120, seed)
        departures = [
            after.iteration
            for before, after in pairwise(truth[: end + 1])
            if customer in set(before.current.served) - set(after.current.served)
        ]
        found = CustomerInquiry(trace, customer, trace.at(120), of_best, True).answer(GO_ON)
        if departures:
            assert (found.record.iteration, found.part) == (departures[-1], 1)
            assert f"left the plan at iteration {departures[-1]}." in found.answer
        else:
            assert f"Customer {customer} was not in the plan at any step up to" in found.answer


def test_a_try_that_was_cut_is_no_stay_in_the_plan():
    trace = Trace(toy_method.request())
    cut = toy.plan_of({1, 2})
    trace.append(Step(0, "Start", Outcome.ACCEPTED, current=toy.plan_of({1})), 0)
    trace.append(Step(1, "Add 2", Outcome.PRUNED, inserted=(2,), current=cut, tried=cut), 1)
    trace.append(Step(2, "Add 3", Outcome.ACCEPTED, current=toy.plan_of({1, 3})), 2)
    found = CustomerInquiry(trace, 2, trace.at(2), False, False).answer(GO_ON)
    assert found.answer == (
        "Customer 2 was not in the plan at any step up to here."
        " Its last recorded try, at iteration 1, is shown."
    )
    assert found.record.iteration == 1


def test_a_run_that_cannot_be_repeated_names_the_span_of_a_departure():
    trace, truth = sparse(120)
    customer = min(set(truth[60].current.served) - set(truth[120].current.served))
    found = CustomerInquiry(trace, customer, trace.at(120), False, False).answer(GO_ON)
    assert "between iterations 61 and 120" in found.answer


def test_a_breakpoint_on_a_value_follows_the_direction():
    def hit(before, after, maximises):
        steps = [Step(1, "", Outcome.BEST, best_value=value) for value in (after, before)]
        return Breakpoints(value=10).hit(*steps, maximises)

    assert hit(9, 10, True) == hit(11, 8, False) == Hit("the best value reached 10")
    assert hit(10, 12, True) is hit(8, 9, True) is hit(12, 11, False) is None


paths = st.lists(st.integers(0, 2), max_size=4).map(tuple)


@given(st.lists(st.tuples(st.integers(0, 5), paths), max_size=20), st.integers(0, 5))
def test_a_tree_counts_what_was_known_in_whatever_order_it_came(seen, iteration):
    tree = Tree(10**6)
    for when, path in seen:
        tree.add(when, [Node(path, "a", Outcome.ACCEPTED)])
    known = {path[:k] for when, path in seen if when <= iteration for k in range(len(path) + 1)}
    census = tree.census(iteration)
    assert census[0] == len(known)
    for path in known:
        assert census[tree.find(path)] == sum(other[: len(path)] == path for other in known)
        assert tree.keys(path, iteration) == sorted(p[-1] for p in known if p and p[:-1] == path)
