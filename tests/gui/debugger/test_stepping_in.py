"""Going through the parts of iterations, breaking inside them, and asking about them."""

import pytest

from tests.solvers import toy, toy_method
from travis.solvers.protocol import Outcome
from travis.solvers.search import Search
from travis.solvers.trace import recorder


def place(bench):
    return bench.head.record.iteration, bench.head.part


def walk(bench, *commands):
    places = []
    for command in commands:
        bench.click(command)
        bench.settled()
        places.append(place(bench))
    return places


def test_step_into_goes_through_every_part_and_back_again(explained):
    there = [(0, None), (1, 0), (1, 1), (1, None), (2, 0), (2, 1), (2, None)]
    assert walk(explained, *["into"] * 7) == there
    assert walk(explained, *["back_into"] * 6) == there[-2::-1]


def test_quick_presses_miss_no_part(explained):
    for _ in range(9):
        explained.click("into")
    explained.settled()
    assert place(explained) == (3, 1)


def test_step_into_opens_the_shown_iteration_and_step_out_ends_it(explained):
    walk(explained, "forward", "forward", "forward")
    assert "Step into (F9) shows its 2 parts" in explained.card.remark.text()
    places = walk(explained, "into", "forward", "back", "out", "into", "back")
    assert places == [(2, 0), (2, 1), (2, 0), (2, None), (3, 0), (2, None)]


def test_stepping_in_does_not_change_the_run(explained):
    walk(explained, "into", "into", "into", "out", "into", "back_into")
    explained.click("run")
    explained.idle()
    plain = Search(toy_method.request()).run()
    solution = explained.document.state.solution
    assert (solution.plan, solution.iterations) == (plain.plan, plain.iterations)


def test_an_iteration_that_ran_at_full_speed_can_be_entered(explained, monkeypatch):
    monkeypatch.setattr(recorder, "OPENING_SECONDS", 0)
    explained.solve(iterations=900)
    assert walk(explained, "back", "back", "into", "into") == [
        (900, None),
        (899, None),
        (899, 0),
        (899, 1),
    ]
    part = toy_method.truth(iterations=899)[-1].parts[1]
    assert explained.card.sentence.text() == part.sentence
    assert explained.card.headline.text() == "Iteration 899 · part 2 of 2"
    assert explained.document.shown.plan == part.current


def test_a_finished_run_sums_up_its_result_and_keeps_its_last_step(explained):
    explained.solve(iterations=60)
    truth = toy_method.truth(iterations=60)
    found = max(step.iteration for step in truth if step.outcome is Outcome.BEST)
    assert explained.card.sentence.text() == (
        f"The best value went from 0 to {truth[-1].best_value}, which was reached at iteration"
        f" {found} of 60. The run does not prove it optimal."
    )
    walk(explained, "back")
    assert explained.card.sentence.text() == truth[-1].sentence


def test_a_click_on_the_margin_breaks_on_that_line(explained):
    pane = explained.look_at(explained.debugger.pseudocode)
    for line in (3, 4):
        explained.press(pane.listing.lines[line - 1].margin)
    assert explained.bar.breaks.text() == "Break on (2)"
    assert walk(explained, "run", "run", "run") == [(1, 0), (1, 1), (2, 0)]
    assert explained.card.remark.text() == "Paused: line 3 was reached."
    explained.debugger.choose("toy")
    assert not explained.driver.breakpoints


def test_play_inside_an_iteration_goes_by_parts_up_to_a_breakpoint(explained):
    explained.solve(iterations=9)
    walk(explained, "first", "into")
    explained.bar.breaks.iteration.setText("2")
    seen = []
    explained.driver.changed.connect(lambda: explained.head.run and seen.append(place(explained)))
    explained.driver.set_speed(200)
    explained.click("play")
    explained.until(lambda: not explained.driver.state.playing)
    assert list(dict.fromkeys(seen)) == [(1, 0), (1, 1), (1, None), (2, 0), (2, 1), (2, None)]


@pytest.mark.parametrize(
    ("field", "text", "wanted"),
    [
        ("iteration", "250", lambda step: step.iteration == 250),
        ("value", "29.5", lambda step: step.best_value >= 29.5),
        (Outcome.REJECTED, " ", lambda step: step.outcome is Outcome.REJECTED),
    ],
)
def test_a_run_breaks_on_an_iteration_a_value_or_an_outcome(
    explained, monkeypatch, field, text, wanted
):
    monkeypatch.setattr(recorder, "OPENING_SECONDS", 0)
    breaks = explained.bar.breaks
    explained.qtbot.keyClicks(breaks.on_outcomes.get(field) or getattr(breaks, field), text)
    truth = toy_method.truth()
    first = next(step.iteration for step in truth if wanted(step))
    assert walk(explained, "run") == [(first, None)]
    assert explained.document.shown.before == truth[first - 1].current


def test_a_breakpoint_that_is_no_number_is_refused(explained):
    explained.qtbot.keyClicks(explained.bar.breaks.iteration, "soon")
    assert "'soon' is not" in explained.bar.breaks.error.text()
    assert not explained.driver.breakpoints


def test_next_improvement_runs_on_from_the_newest_step_and_leaves_no_breakpoint(explained):
    better = [(s.iteration, None) for s in toy_method.truth() if s.outcome is Outcome.BEST]
    assert walk(explained, *["next"] * len(better)) == better
    explained.click("next")
    explained.idle()
    assert explained.document.state.solution.iterations == 300
    assert not explained.driver.breakpoints


def test_previous_improvement_finds_its_very_step_in_a_full_speed_run(explained, monkeypatch):
    monkeypatch.setattr(recorder, "OPENING_SECONDS", 0)
    explained.solve(iterations=900)
    last = max(s.iteration for s in toy_method.truth(iterations=900) if s.outcome is Outcome.BEST)
    assert walk(explained, "previous") == [(last, None)]


def test_asking_about_a_customer_goes_to_where_it_left(explained):
    explained.solve(iterations=80)
    walk(explained, "back", "why")
    assert explained.remarks[-1] == "Select one customer first."
    truth = toy_method.truth(iterations=80)
    gone = [s for s in truth[1:] if s.removed and s.removed[0] not in truth[-1].current.served][-1]
    explained.document.select(gone.removed)
    assert walk(explained, "why") == [(gone.iteration, 1)]
    assert explained.card.answer.text().startswith(
        f"Customer {gone.removed[0]} left the plan at iteration {gone.iteration}."
    )


def test_an_edited_step_is_continued_in_another_solver(explained):
    walk(explained, *["forward"] * 4)
    document = explained.document
    edited = toy.plan_of({*document.shown.plan.served, 9} - {document.shown.plan.served[0]})
    document.apply("Edit", document.shown.state.edited(plan=edited))
    menu = explained.debugger.go_on.menu()
    menu.aboutToShow.emit()
    next(entry for entry in menu.actions() if entry.text() == "Toy (toy)").trigger()
    explained.settled()
    request = explained.head.run.trace.request
    assert (request.solver, request.task.start, document.shown.plan) == ("toy", edited, edited)
    assert explained.driver.resumable
