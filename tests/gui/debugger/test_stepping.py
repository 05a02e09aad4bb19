"""Moving through a run: steps, the timeline, jumps, playing and breakpoints."""

import random

import pytest
from PySide6.QtCore import QPoint, Qt

from tests.solvers import toy
from travis.gui.debugger.control import playhead
from travis.solvers.protocol import Outcome
from travis.solvers.search import Search
from travis.solvers.trace import recorder


def truth(**limits):
    search = Search(toy.request(**limits))
    return list(iter(lambda: search.advance(1), None))


def sliced_run(bench, monkeypatch):
    monkeypatch.setattr(recorder, "OPENING_SECONDS", 0)
    return bench.solve(iterations=2000)


def test_each_step_is_one_iteration_with_its_sentence_and_plan(bench):
    for expected in truth(iterations=4):
        bench.click("forward")
        bench.settled()
        assert (
            bench.document.shown.step == expected and bench.document.shown.plan == expected.current
        )
        assert bench.card.sentence.text() == expected.sentence
    assert bench.document.state.plan.tours == ()


def test_keys_step_and_run(bench):
    with bench.qtbot.waitActive(bench):
        bench.activateWindow()
    for _ in range(3):
        bench.qtbot.keyClick(bench, Qt.Key.Key_F10)
    bench.settled()
    bench.qtbot.keyClick(bench, Qt.Key.Key_F10, Qt.KeyboardModifier.ShiftModifier)
    assert bench.document.shown.step.iteration == 1
    bench.qtbot.keyClick(bench, Qt.Key.Key_F5)
    bench.idle()
    assert bench.document.state.solution.iterations == 300


def test_back_k_and_forward_k_returns_to_the_same_state_across_unrecorded_iterations(
    bench, monkeypatch
):
    run, steps, rng = sliced_run(bench, monkeypatch), truth(iterations=2000), random.Random(1)
    assert len(run.trace.records) < 100
    for k in (1, 7, 130):
        bench.head.go(
            rng.choice(
                [record for record in run.trace.records[:-1] if record.iteration > 200] or [None]
            )
        )
        start, before = bench.head.record.iteration, bench.document.shown
        for command, iteration in (("back", start - k), ("forward", start)):
            for _ in range(k):
                bench.click(command)
            bench.settled()
            assert bench.driver.step == steps[iteration]
        assert (bench.document.shown.step, bench.document.shown.plan) == (before.step, before.plan)


def test_a_slow_replay_waits_to_be_asked(bench, monkeypatch):
    monkeypatch.setattr(playhead, "QUICK_REPLAY_SECONDS", 0)
    run = sliced_run(bench, monkeypatch)
    before = run.trace.records[-2]
    bench.click("back")
    bench.click("back")
    assert bench.head.record == before and bench.card.recover.isVisible()
    bench.press(bench.card.recover)
    bench.settled()
    bench.click("back")
    assert bench.driver.step == truth(iterations=2000)[before.iteration - 1]


def test_a_run_that_cannot_be_repeated_steps_through_what_is_recorded(bench, monkeypatch):
    run = sliced_run(bench, monkeypatch)
    run.trace.options = {"gone": 1}
    bench.click("back")
    bench.click("back")
    bench.settled()
    assert (
        bench.head.record == run.trace.records[-2]
        and "Only the recorded steps" in bench.card.answer.text()
    )


def test_the_timeline_scrubs_and_its_end_is_the_result(bench):
    bench.solve(iterations=100)
    line = bench.bar.timeline
    bench.press(line, pos=QPoint(line.width() // 2, 12))
    assert bench.document.shown.step.iteration in (49, 50, 51)
    bench.press(line, pos=QPoint(line.width() - 1, 12))
    assert bench.document.shown.state is bench.document.state


def test_jumps_go_to_the_improvements(bench):
    bench.solve(iterations=100)
    bench.click("first")
    improvements = [step for step in truth(iterations=100) if step.outcome is Outcome.BEST]
    for step in improvements:
        bench.click("next")
        assert bench.document.shown.step == step
    bench.click("previous")
    assert bench.document.shown.step == improvements[-2]


def test_a_jump_to_an_unrecorded_improvement_shows_its_plan(bench, monkeypatch):
    monkeypatch.setattr(playhead, "QUICK_REPLAY_SECONDS", 0)
    sliced_run(bench, monkeypatch)
    bench.click("previous")
    assert bench.head.passed_over and bench.document.shown.plan == bench.document.state.plan
    assert "show the new best" in bench.card.remark.text()


def test_the_best_plan_can_be_shown_instead_of_the_current(bench):
    bench.solve(iterations=100)
    step = next(step for step in truth(iterations=100) if step.best != step.current)
    bench.head.seek(step.iteration)
    assert bench.document.shown.plan == step.current
    bench.click("show_best")
    assert bench.document.shown.plan == step.best


def test_play_shows_every_step_and_ends_with_the_run(bench):
    bench.solve(iterations=6)
    seen = []
    bench.driver.changed.connect(
        lambda: seen.append(bench.driver.step and bench.driver.step.iteration)
    )
    bench.qtbot.keyClick(bench.bar.speed, Qt.Key.Key_End)
    bench.click("play")
    bench.until(lambda: not bench.driver.state.playing)
    assert list(dict.fromkeys(seen)) == list(range(7))


def test_play_drives_a_new_run(bench):
    bench.debugger.settings.limits.set_values({"iterations": 3})
    bench.qtbot.keyClick(bench.bar.speed, Qt.Key.Key_End)
    bench.click("play")
    bench.idle()
    assert bench.document.state.solution.iterations == 3 and not bench.driver.state.playing


@pytest.mark.parametrize(
    ("box", "wanted"),
    [
        ("on_best", lambda step: step.outcome is Outcome.BEST),
        ("on_customers", lambda step: 7 in step.customers),
    ],
)
def test_a_breakpoint_pauses_on_the_very_step(bench, monkeypatch, box, wanted):
    monkeypatch.setattr(recorder, "OPENING_SECONDS", 0)
    bench.document.select({7})
    bench.qtbot.keyClick(getattr(bench.bar.breaks, box), Qt.Key.Key_Space)
    for expected in [step for step in truth() if wanted(step)][:4]:
        bench.click("run")
        bench.settled()
        assert bench.document.shown.step == expected and bench.card.remark.text().startswith(
            "Paused: "
        )
