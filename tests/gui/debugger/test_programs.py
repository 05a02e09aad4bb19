"""Solvers from outside in the window: a program, and a plug-in that hangs."""

import pytest
from PySide6.QtCore import Qt

import travis
from tests.programs.conftest import own_catalogue, program  # noqa: F401
from travis.gui.dialogs.program import ProgramDialog

pytestmark = pytest.mark.usefixtures("own_catalogue")


def test_a_program_is_chosen_run_and_rewound(bench, qtbot, program):  # noqa: F811
    next(each for each in bench.actions() if each.iconText().startswith("Use a program")).trigger()
    dialog = bench.findChild(ProgramDialog)
    qtbot.keyClicks(dialog.command, "no-such-solver")
    qtbot.keyClick(dialog.command, Qt.Key.Key_Return)
    assert "was not found" in dialog.error.text()
    dialog.command.setText(program("say(1, move='First')\nsay(99)\nsay(1, 2)\nsys.exit(3)"))
    qtbot.keyClick(dialog.command, Qt.Key.Key_Return)
    bench.until(lambda: bench.debugger.settings.entry.name == "program")
    run = bench.solve()
    assert bench.document.state.plan == run.trace.solution.plan
    assert "exit status 3" in bench.refusals[-1]
    for _ in range(3):
        bench.head.step(-1)
    assert (bench.driver.step.move, bench.driver.step.current.served) == ("First", (1,))


def test_a_plug_in_that_spins_is_ended_and_its_plan_kept(bench):
    ended = []

    def spin(task, options, control):
        plan = travis.Plan((travis.Tour(1, (1,)),))
        yield travis.Step(1, "Serve one", travis.Outcome.BEST, best=plan, best_value=1)
        try:
            while True:
                pass
        finally:
            ended.append(True)

    travis.register_solver("spin", spin, models=["svmtp"])
    bench.debugger.choose("spin")
    bench.debugger.settings.limit.setText("0.1")
    bench.solve()
    assert bench.document.state.plan.served == (1,)
    assert "spin overran its time limit of 0.1 s" in bench.refusals[-1]
    bench.until(lambda: ended)
