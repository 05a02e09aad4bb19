"""Schrage's and Carlier's algorithms against enumeration."""

import random
from itertools import permutations

import numpy as np
import pytest

from travis.solvers.perishable.published.mvmtp.carlier import carlier, room_for
from travis.solvers.perishable.published.mvmtp.schrage import jobs_in, new_line, schrage
from travis.solvers.perishable.published.setup import NEVER


def line_of(jobs):
    """`jobs` are (duration, release, due), numbered from 1."""
    line = new_line(np.array([0.0, *(job[0] for job in jobs)]))
    line.jobs["release"][1:] = [job[1] for job in jobs]
    line.jobs["due"][1:] = [job[2] for job in jobs]
    return line


def lateness(jobs, order):
    clock, worst = 0, -NEVER
    for number in order:
        duration, release, due = jobs[number - 1]
        clock = max(clock, release) + duration
        worst = max(worst, clock - due)
    return worst


def random_jobs(seed):
    rng = random.Random(seed)
    drawn = [(rng.randint(0, 9), rng.randint(0, 20)) for _ in range(rng.randint(1, 6))]
    return [
        (duration, release, release + duration + rng.choice([0, 3, 8, 25]))
        for duration, release in drawn
    ]


def test_carlier_equals_enumeration():
    """Due dates moved by the least lateness can just be met, and not if they
    are one unit earlier.
    """
    branched = 0
    for seed in range(400):
        jobs = random_jobs(seed)
        numbers = range(1, len(jobs) + 1)
        least = min(lateness(jobs, order) for order in permutations(numbers))
        assert schrage(line_of(jobs), np.True_) <= least <= schrage(line_of(jobs), np.False_)
        for shift in (least, least - 1):
            moved = [(duration, release, due + shift) for duration, release, due in jobs]
            line = line_of(moved)
            late, nodes = carlier(line, room_for(10_000))
            assert (late == 0) == (shift == least), seed
            assert sorted(jobs_in(line.sequence)) == list(numbers)
            assert (lateness(moved, jobs_in(line.sequence)) <= 0) == (shift == least)
            assert line.jobs[["duration", "release", "due"]][1:].tolist() == moved
            branched += nodes > 1 and late == 0
    assert branched > 30


def test_schrage_starts_the_released_job_that_is_due_first():
    line = line_of([(4, 0, 20), (2, 1, 9), (3, 2, 8), (1, 15, 15)])
    assert schrage(line, np.False_) == 1
    assert jobs_in(line.sequence) == (1, 3, 2, 4)
    assert line.jobs["start"][1:].tolist() == [0, 7, 4, 15]


@pytest.mark.parametrize(("most_nodes", "late", "order"), [(1, 4, (1, 2)), (3, 0, (2, 1))])
def test_only_branching_keeps_the_line_idle_for_an_urgent_order(most_nodes, late, order):
    line = line_of([(5, 0, 20), (2, 1, 3)])
    assert carlier(line, room_for(most_nodes))[0] == late
    assert jobs_in(line.sequence) == order


def test_orders_that_are_not_released_are_not_made():
    line = line_of([(5, NEVER, 0), (2, 1, 3)])
    assert carlier(line, room_for(10)) == (0, 1)
    assert jobs_in(line.sequence) == (2,)
