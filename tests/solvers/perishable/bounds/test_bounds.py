import random
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from tests.solvers.perishable.enumeration import optimum, varied_instance
from travis.problems.perishable.instance import Instance, Site, Weights
from travis.solvers.perishable.bounds import bounds_of, independent_set, upper_bound
from travis.solvers.perishable.bounds.independent_set import independent_set_bound

RIVALS = Instance(
    (
        Site(0, 0, 0, 0, 0),
        *(Site(5, 10, 11, 5, 0), Site(3, 10, 11, -5, 0)),
        *(Site(7, 50, 51, 5, 0), Site(4, 50, 51, -5, 0)),
        Site(9, 0, 2, 30, 0),
    ),
    capacities=(20, 20),
)


def test_one_mutex_and_all_mutexes():
    found = bounds_of(RIVALS, "svesp")
    assert (found.servable, found.pair, found.independent) == (19, 15, 12)


def test_mutexes_need_one_vehicle_and_hard_windows():
    assert upper_bound(RIVALS, "svmtp") == 12
    assert upper_bound(RIVALS, "mvmtp") == 19
    assert upper_bound(replace(RIVALS, weights=Weights(tardiness=1)), "svesp") == 28


def test_a_short_cut_through_a_third_customer_lifts_a_mutex():
    sites = (*RIVALS.sites[:3], Site(1, 0, 99, 0, 0))
    instance = Instance(sites, travel_times={(1, 3): 0, (3, 2): 1})
    assert upper_bound(instance, "svesp") == optimum(instance, "svesp") == 9


@pytest.mark.parametrize(
    ("model", "n"), [("fixed-shift", 6), ("svdsp", 3), ("svmtp", 3), ("mvmtp", 3)]
)
def test_no_plan_is_worth_more(model, n):
    for seed in range(8 if model == "mvmtp" else 30):
        instance = varied_instance(seed, n)
        found = bounds_of(instance, model)
        assert optimum(instance, model) - 1e-9 <= min(found), seed
        assert found.independent <= found.pair <= found.servable


def test_the_independent_set_is_exact_and_never_too_small_when_cut_short(monkeypatch):
    for seed in range(30):
        rng, edges = random.Random(seed), np.zeros((9, 9), bool)
        weights = np.array([rng.randint(1, 9) for _ in range(9)], float)
        for i, j in rng.sample(list(combinations(range(9), 2)), seed):
            edges[i, j] = edges[j, i] = True
        subsets = (list(subset) for size in range(1, 10) for subset in combinations(range(9), size))
        best = max(
            weights[subset].sum() for subset in subsets if not edges[subset][:, subset].any()
        )
        assert independent_set_bound(weights, edges) == best
        with monkeypatch.context() as patch:
            patch.setattr(independent_set, "_BRANCHING_WORK", 10)
            assert independent_set_bound(weights, edges) >= best
