import random
import threading
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from travis.core.errors import InputError
from travis.solvers.kit.annealing import Options, cooling, progress
from travis.solvers.kit.team import Team
from travis.solvers.protocol import Control

MARKS = (0.0, 0.25, 0.5, 0.501, 0.9)


def run(recorded="", *, seconds=None, iterations=None, budget=lambda: 40, cost=lambda: 0.001):
    """Progress at each iteration and the iterations at marks, on a clock that
    only the work moves.
    """
    control = Control(
        time_limit=seconds, iteration_limit=iterations, budget=1, clock=SimpleNamespace(seconds=0.0)
    )
    path, marks = [], []
    for stretch in cooling(control, recorded, 300, MARKS):
        assert stretch.first == len(path) < stretch.last <= stretch.first + control.budget
        path += [progress(stretch, i) for i in range(stretch.first, stretch.last)]
        marks += [(stretch.last, stretch.passed)] * stretch.at_mark
        control.clock.seconds += (stretch.last - stretch.first) * cost()
        if control.interrupted or len(path) == iterations:
            break
        control.budget = min(budget(), (iterations or 10**9) - len(path))
    return path, marks, control.recorded["cooling"]


@given(st.integers(0, 999))
def test_a_noisy_run_ends_cold_and_repeats_however_it_is_sliced(seed):
    rng = random.Random(seed)
    path, marks, recorded = run(seconds=3, cost=lambda: rng.uniform(0.0006, 0.002))
    assert path == sorted(path) and path[0] == 0 and path[-1] > 0.97
    assert 0.3 < path[len(path) // 2] < 0.7
    assert marks[-1][1] == len(MARKS)
    assert run(recorded, iterations=len(path), budget=lambda: rng.randint(1, 99)) == (
        path,
        marks,
        recorded,
    )


def test_without_a_time_limit_there_is_one_leg():
    assert run()[2] == "300:1000"
    path, marks, recorded = run(iterations=80)
    assert (len(path), path[40], recorded) == (80, 0.5, "80:1000")
    assert marks == [(1, 1), (20, 2), (40, 3), (41, 4), (72, 5)]
    assert run(recorded, iterations=30)[0] == path[:30]


def test_the_nearer_of_two_limits_decides():
    assert run(seconds=100, iterations=500)[0][-1] > 0.97
    assert run(seconds=1, iterations=10**6)[0][-1] > 0.97


@pytest.mark.parametrize("text", ["fast", "0:10", "5:1001", "5:20,5:10", "5:20,"])
def test_bad_cooling_is_refused(text):
    with pytest.raises(InputError, match="is not a leg"):
        Options(cooling=text)


def test_a_team_works_side_by_side_and_follows_its_first_leader():
    meeting, threads = threading.Barrier(3), threading.active_count()
    workers = [{"name": name, "value": value} for name, value in zip("abc", (1, 5, 5), strict=True)]

    def work(worker, bonus):
        meeting.wait(timeout=60)
        return worker["value"] + bonus

    with Team(workers) as team:
        assert team.each(work, 10) == [11, 15, 15]
        team.follow(lambda worker: worker["value"], dict.update)
    assert [worker["name"] for worker in workers] == ["b", "b", "c"]
    assert threading.active_count() == threads
