"""Saving a run and reading it back."""

import gzip
import json
from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.solvers import toy
from travis.core.errors import InputError
from travis.experiments import run_file
from travis.problems.catalogue import problem_with
from travis.problems.perishable.instance import Weights
from travis.solvers.protocol import Pins, Task
from travis.solvers.search import Limits, Request
from travis.solvers.trace.recorder import record


@pytest.fixture
def trace(monkeypatch):
    toy.install(monkeypatch)
    instance, start = (
        replace(toy.INSTANCE, weights=Weights(travel=Decimal("0.01"))),
        toy.plan_of({2, 5}),
    )
    task = Task(instance, "mvmtp", start, Pins(frozenset({2, 5}), start.tours))
    return record(toy.request(task=task, options={"length": 30}, seed=4))


def with_header(trace, **changes):
    header = json.loads(gzip.decompress(run_file.dumps(trace)).splitlines()[0]) | changes
    return gzip.compress(json.dumps(header).encode()) + b"".join(
        entry.packed for entry in trace.records
    )


def test_a_run_comes_back_whole(trace, tmp_path):
    run_file.save(trace, tmp_path / "a.travisrun")
    again = run_file.load(tmp_path / "a.travisrun")
    assert (again.request, again.records, again.options) == (
        trace.request,
        trace.records,
        trace.options,
    )
    assert again.tree.history() == trace.tree.history() != []
    assert again.solution.plan == trace.solution.plan
    assert float(again.solution.objective) == pytest.approx(float(trace.solution.objective))


@pytest.mark.parametrize("model", ["fixed-shift", "mvmtp", "vrplc", "pidrp"])
def test_the_runs_of_every_problem_come_back(model):
    request = Request(Task(problem_with(model).sample(), model), limits=Limits(iterations=20))
    trace = record(request)
    again = run_file.loads(run_file.dumps(trace))
    assert again.request == request and again.solution.plan == trace.solution.plan
    assert again.step(again.records[-1]).best == trace.solution.plan


def test_the_file_is_plain_gzipped_json_lines(trace):
    lines = [json.loads(line) for line in gzip.decompress(run_file.dumps(trace)).splitlines()]
    assert [line["iteration"] for line in lines[1:]] == [entry.iteration for entry in trace.records]


def test_a_cut_file_is_refused(trace):
    data = run_file.dumps(trace)

    @given(st.integers(0, len(data) - 1))
    def cut(length):
        with pytest.raises(InputError, match=r"cut short|not a Travis run"):
            run_file.loads(data[:length])

    cut()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 2}, r"newer release of Travis \(version 2"),
        ({"instance": 3}, "'instance' is missing, or is not text"),
        ({"instance": "nonsense"}, "the run's instance"),
        ({"model": "vrplc"}, "not a model"),
        ({"start": {"tours": 1}}, "'start': tours: expected a list"),
        ({"steps": [[0, 0, 0.0, None, None, None, 5]]}, "do not match the lines"),
        ({"limits": {"seed": "x"}}, "Seed"),
        ({"settings": {"travel_weight": 5}}, "result breaks a rule"),
    ],
)
def test_a_wrong_entry_is_named(trace, changes, message):
    with pytest.raises(InputError, match=message):
        run_file.loads(with_header(trace, **changes))


def test_errors_name_the_file(tmp_path):
    with pytest.raises(InputError, match=r"gone\.travisrun: cannot be read"):
        run_file.load(tmp_path / "gone.travisrun")
