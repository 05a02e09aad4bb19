"""Stretching an instance to chosen ratios."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import random_instance
from travis.core.errors import InputError
from travis.core.numbers import INF
from travis.generator.catalogue import generate
from travis.generator.measures import measure
from travis.generator.record import recorded
from travis.generator.rescale import rescale
from travis.problems.perishable.instance import Instance, Site

PLANT = Site(0, 0, 0, 0, 0)
PAIR = Instance((PLANT, Site(4, 0, 9, 3, 0), Site(6, 0, 9, 0, 4)))
RATIO = st.floats(0.001, 3)


@given(
    st.integers(0, 999),
    st.fixed_dictionaries(
        {}, optional={"dv": st.floats(0.01, 0.3), "rwtw": RATIO, "rpl": RATIO, "rpt": RATIO}
    ),
)
def test_the_targets_are_met_and_the_rest_stays(seed, targets):
    before = random_instance(seed, 3 + seed % 7, extras=seed % 2)
    after = rescale(before, **targets)
    for name, value in measure(after)._asdict().items():
        assert value == (
            pytest.approx(targets[name], rel=0.02)
            if name in targets
            else getattr(measure(before), name)
        )
    assert float(after.total_demand) == pytest.approx(float(before.total_demand), rel=0.02)
    assert [site._replace(demand=0, closes=0) for site in after.sites] == [
        site._replace(demand=0, closes=0) for site in before.sites
    ]


def test_whole_numbers_stay_whole_where_they_can():
    after = rescale(generate("perishable", {}), dv=0.4, rwtw=0.3, rpl=0.2)
    assert all(
        type(number) is int for site in after.sites for number in (*site[:5], after.lifespan)
    )


def test_equal_demands_and_empty_windows_can_be_stretched():
    flat = generate("perishable", {"dv": 0, "rwtw": 0})
    assert measure(rescale(flat, dv=0.3, rwtw=0.1))[:2] == pytest.approx((0.3, 0.1), rel=0.02)
    assert rescale(flat, dv=0).sites == flat.sites
    assert rescale(flat, rpt=0).rate == INF


def test_a_rescaled_instance_no_longer_claims_its_recipe():
    made = generate("perishable", {"n": 5})
    assert rescale(made) == made == generate("perishable", recorded(made.generated))
    after = rescale(made, rpl=0.1)
    assert not after.generated
    assert after.notes == f"Generated with {made.generated}, then rescaled to RPL 0.1."
    assert rescale(after, rpl=0.3).notes == f"Generated with {made.generated}, then rescaled."


@pytest.mark.parametrize(
    ("instance", "targets", "reason"),
    [
        (PAIR, {"dv": 1.5}, "these demands allow at most 0.999"),
        (PAIR, {"rwtw": -1}, "RWTW must be between 0 and"),
        (PAIR, {"rpl": "long"}, "RPL: 'long' is not a number"),
        (PAIR, {"rpl": 10**12}, "the lifespan must be between"),
        (Instance((PLANT,)), {"dv": 0.1}, "no customer has a demand"),
        (Instance((PLANT,)), {"rwtw": 0.1}, "has no length"),
        (replace(PAIR, sites=PAIR.sites[:2]), {"dv": 0.1}, "at least two customers"),
        (replace(PAIR, travel_times={(1, 2): INF}), {"rpt": 0.1}, "lacks a road"),
    ],
)
def test_what_cannot_be_reached_is_refused(instance, targets, reason):
    with pytest.raises(InputError, match=reason):
        rescale(instance, **targets)
