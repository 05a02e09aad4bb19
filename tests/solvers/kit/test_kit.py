"""The incumbent, the wording, the neighbours and the distance matrix, each beside a slow twin."""

import math
import threading

import numpy as np
import pytest

from tests.support import random_instance
from travis.solvers.kit.distances import distance_matrix
from travis.solvers.kit.incumbent import Incumbent
from travis.solvers.kit.neighbours import nearest
from travis.solvers.kit.setup import PROMPT, prepared
from travis.solvers.kit.wording import listed
from travis.solvers.protocol import Outcome, Step


@pytest.mark.parametrize(("maximises", "kept"), [(True, "dear"), (False, "cheap")])
def test_the_incumbent_keeps_the_first_of_the_best(maximises, kept):
    incumbent = Incumbent(maximises=maximises, margin=1e-6)
    offers = [("first", 5), ("dear", 9), ("cheap", 1), ("tie", 9 + 1e-9), ("tie", 1 - 1e-9)]
    assert sum(incumbent.offer(*offer) for offer in offers) == 2
    assert incumbent.step(1, "Try", Outcome.REJECTED).best == kept


def test_a_step_carries_no_value_without_a_plan_and_no_infinite_bound():
    incumbent = Incumbent(maximises=True, bound=math.inf)
    step = incumbent.step(0, "Set up", Outcome.ACCEPTED)
    assert (step.best, step.best_value, step.bound) == (None, None, None)
    incumbent.offer("plan", 7)
    assert not incumbent.meets_bound
    incumbent.bound = 7
    assert incumbent.meets_bound


def test_long_lists_are_cut_short():
    assert listed([]) == "nobody"
    assert listed([4, 7], " → ") == "4 → 7"
    assert listed(range(1, 1010)) == "1, 2, 3, 4, 5, 6 and 1,003 more"


def test_neighbours_are_the_nearest_customers():
    distance = np.random.default_rng(1).random((300, 300))
    near = nearest(distance, 5)
    for i in range(1, 300):
        others = sorted(set(range(1, 300)) - {i}, key=distance[i].__getitem__)
        assert near[i].tolist() == [i, *others[:4]]


@pytest.mark.parametrize("seed", range(12))
def test_the_matrix_agrees_with_the_exact_distances(seed):
    instance = random_instance(seed, 6, matrix=seed % 2, extras=True)
    expected = [[float(100 * instance.travel(i, j)) for j in range(7)] for i in range(7)]
    assert distance_matrix(instance.geometry, 100) == pytest.approx(np.array(expected))


def test_a_large_set_up_yields_steps_while_it_works():
    waiting = Step(0, "Set up", Outcome.ACCEPTED)
    release = threading.Event()
    steps = prepared(PROMPT + 1, release.wait, waiting)
    assert [next(steps) for _ in range(3)] == [waiting] * 3
    release.set()
    with pytest.raises(StopIteration) as end:
        while True:
            next(steps)
    assert end.value.value is True
