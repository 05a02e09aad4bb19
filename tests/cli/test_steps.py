"""`travis steps`."""

import json
from pathlib import Path

import pytest

from tests.solvers import toy_method
from travis.experiments import run_file
from travis.solvers.protocol import Outcome
from travis.solvers.trace.record import Trace

STORED = Path(__file__).parents[1] / "stored"


@pytest.fixture
def steps(command, monkeypatch):
    toy_method.install(monkeypatch)
    trace = Trace(toy_method.request(iterations=30))
    for step in (steps := toy_method.truth(iterations=30)):
        trace.append(step, step.iteration)
    run_file.save(trace, "toy.travisrun")
    return steps


def test_each_recorded_step_is_a_line_of_json(command, steps):
    lines = list(map(json.loads, command("steps toy.travisrun --json").out.splitlines()))
    assert [(line["iteration"], line["sentence"], line["line"]) for line in lines] == [
        (step.iteration, step.sentence, step.line) for step in steps
    ]
    assert [part["line"] for part in lines[1]["parts"]] == [3, 4]


def test_the_text_lists_the_parts_before_their_step_and_can_be_filtered(command, steps):
    step = next(step for step in steps if step.outcome is Outcome.REJECTED)
    lines = command(f"steps toy.travisrun --outcome rejected --find {step.customers[0]}").out
    assert [line.split(None, 3) for line in lines.splitlines()[:3]] == [
        [str(step.iteration), "line", str(own.line), own.sentence] for own in (*step.parts, step)
    ]


def test_a_run_of_the_first_release_has_no_lines(command):
    lines = command("steps --json", STORED / "1.0" / "run.travisrun").out.splitlines()
    assert {json.loads(line)["line"] for line in lines} == {None}


def test_a_file_that_is_no_run_is_refused(command):
    refusal = command("steps", STORED / "1.0" / "perishable.txt")
    assert (refusal.status, refusal.out) == (2, "")
    assert "perishable.txt: not a Travis run" in refusal.err
