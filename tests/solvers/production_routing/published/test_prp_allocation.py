"""Phase 1 of the papers' methods."""

from dataclasses import replace

import pytest

from tests.production_routing_cases import (
    EXAMPLE,
    with_site,
)
from tests.support import search, solve
from travis.core.errors import InputError
from travis.formats.catalogue import read
from travis.problems.production_routing.instance import Instance, Site


def tight(*demands, storage=0):
    sites = (Site(0, 0), *(Site(5 * k, 9, 1, storage, 0, row) for k, row in enumerate(demands)))
    return Instance(sites, len(demands[0]), capacity=10, vehicles=2)


@pytest.mark.parametrize(
    ("instance", "words"),
    [
        (tight((5,), (5,), (9,)), "100% of the fleet"),
        (
            with_site(tight((1, 5), (1, 5), (0, 6), storage=9), 1, Site(0, 9, 1, 9, 0, (1, 6))),
            "can be routed",
        ),
        (tight((4,), (4,), (3,), (3,), (3,), (3,)), "to vehicles"),
    ],
)
def test_phase_1_adjusts_its_load_limit_until_the_deliveries_can_be_routed(instance, words):
    run = search(instance, "pidrp", "vns", iterations=1)
    assert any(words in step.sentence and "can be routed" in step.reason for step in list(run))
    assert run.solution().status == "feasible"


def test_phase_1_lowers_the_limit_of_a_period_that_does_not_pack():
    instance = tight(*[(0, 6)] * 3, *[(0, 0)] * 14, storage=9)
    instance = replace(instance, sites=tuple(site._replace(holding=50) for site in instance.sites))
    run = search(instance, "pidrp", "vns", options={"load_limit": 1}, iterations=1)
    assert any("cannot be routed in period 2" in step.reason for step in list(run))
    assert run.solution().plan.periods[0].shipped > 0


def test_given_setups_are_kept_and_bad_ones_refused():
    instance = read(EXAMPLE).instance
    assert set(
        solve(instance, "pidrp", "vns", options={"setups": "1, 3 5"}, iterations=3).plan.setups
    ) == {1, 3, 5}
    with pytest.raises(InputError, match="periods 1 to 6"):
        solve(instance, "pidrp", "vns", options={"setups": "7"})
