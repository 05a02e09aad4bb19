"""Commands and edits in a random order, without waiting for the solver."""

import random
from dataclasses import replace

import pytest

from travis.gui.debugger import live

COMMANDS = (
    "run",
    "stop",
    "first",
    "previous",
    "back",
    "play",
    "forward",
    "next",
    "last",
    "live_mode",
    "show_best",
)


@pytest.mark.parametrize("seed", [0, 6])
def test_a_result_or_a_step_is_only_ever_shown_on_its_own_instance(
    bench, either_size, monkeypatch, seed
):
    monkeypatch.setattr(live, "SOLVER", "toy")
    rng, document, tab = random.Random(seed), bench.document, bench.debugger.runs

    def edit():
        instance = replace(document.state.instance, capacities=(rng.randint(5, 60),))
        document.apply("Edit", document.shown.state.edited(instance=instance))

    def pick():
        if count := tab.table.topLevelItemCount():
            tab.table.topLevelItem(rng.randrange(count)).setSelected(rng.random() < 0.6)

    moves = [lambda name=name: bench.click(name) for name in COMMANDS]
    moves += [
        edit,
        pick,
        pick,
        document.history.undo,
        document.history.redo,
        bench.bar.breaks.on_best.toggle,
    ]
    moves += [
        tab.replay.click,
        tab.use.click,
        tab.remove.click,
        lambda: bench.tabs.setCurrentIndex(rng.randrange(3)),
    ]
    for _ in range(200):
        rng.choice(moves)()
        if rng.random() < 0.5:
            bench.qtbot.wait(rng.choice([1, 15]))
        if document.shown.step is not None:
            assert bench.head.run.fits(document.state)
        if document.state.solution is not None and document.shown.step is None:
            assert document.shown.report.feasible
            assert document.shown.report.objective == document.state.solution.objective
    assert bench.refusals == [] and len(document.history.text(0)) > 0
