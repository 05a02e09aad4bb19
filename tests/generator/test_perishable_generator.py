"""The recipe of section 6.1 and the four ratios."""

import hashlib
import math
from dataclasses import replace
from itertools import pairwise
from statistics import mean

import pytest
from hypothesis import given
from hypothesis import strategies as st

from travis.core.errors import InputError
from travis.core.numbers import INF
from travis.generator import catalogue
from travis.generator.batch import recipes
from travis.generator.measures import Measures, measure, variability
from travis.generator.record import recorded
from travis.problems.perishable.complete_tour import tour_length
from travis.problems.perishable.instance import Instance, Site

PLANT = Site(0, 0, 0, 0, 0)


def generate(**values):
    return catalogue.generate("perishable", values)


def column(instance, *names):
    return [tuple(getattr(site, name) for name in names) for site in instance.sites[1:]]


def test_the_ratios_of_a_rectangle():
    sites = (PLANT, Site(10, 0, 2, 3, 0), Site(30, 5, 12, 3, 4), Site(20, 1, 13, 0, 4))
    assert measure(Instance(sites, lifespan=21, rate=250)) == pytest.approx(
        (math.sqrt(200 / 3) / 20, 0.5, 1.5, 4 / 14)
    )


@pytest.mark.parametrize(
    ("instance", "measures"),
    [
        (Instance((PLANT,)), (None, None, None, None)),
        (Instance((PLANT, Site(5, 0, 4, 0, 0)), lifespan=3), (0, None, None, None)),
        (Instance((PLANT, Site(0, 0, 4, 1, 0))), (None, 2, None, 0)),
        (Instance((PLANT, Site(5, 0, 4, 1, 0)), travel_times={(0, 1): INF}), (0, None, None, None)),
    ],
)
def test_a_ratio_that_is_undefined_is_none(instance, measures):
    assert measure(instance) == Measures(*measures)


@pytest.mark.parametrize("layout", ["uniform", "clustered", "mixed"])
@pytest.mark.parametrize(
    "asked", [(0.2, 0.15, 0.6, 0.06), (0.57, 0.01, 0.05, 0.5), (0.05, 0.9, 2, 0.001)]
)
def test_2000_customers_have_the_ratios_asked_for(asked, layout):
    instance = generate(
        n=2000, layout=layout, seed=len(layout), **dict(zip(Measures._fields, asked, strict=True))
    )
    assert measure(instance) == pytest.approx(asked, rel=0.05)


def test_the_windows_follow_algorithm_6_1():
    instance = generate(n=2000, vartw=0.4, mean_demand=80)
    opens, tour = [site.opens for site in instance.sites[1:]], tour_length(instance)
    gaps = [later - earlier for earlier, later in pairwise(opens)]
    assert opens[0] == math.ceil(instance.total_demand / instance.rate)
    assert (mean(gaps), variability(gaps)) == pytest.approx((tour / 2000, 0.4), rel=0.05)
    assert variability([b - a for a, b in column(instance, "opens", "closes")]) == pytest.approx(
        0.4, rel=0.05
    )
    assert instance.total_demand / 2000 == pytest.approx(80, rel=0.02)


@given(
    n=st.integers(1, 30),
    dv=st.floats(0, 0.577),
    rwtw=st.floats(0, 5),
    rpl=st.floats(1e-6, 5),
    rpt=st.just(0) | st.floats(1e-4, 5),
    mean_demand=st.floats(1, 500),
    seed=st.integers(0, 2**62),
    layout=st.sampled_from(["uniform", "clustered", "mixed"]),
    capacity=st.sampled_from(["", "200 300", "inf"]),
)
def test_every_recipe_gives_a_sound_instance_that_its_record_makes_again(**values):
    instance = generate(**values)
    assert instance.n == values["n"] and instance.sites[0] == Site(0, 0, 0, 50, 50)
    assert all(type(number) is int for site in instance.sites for number in site[:5])
    assert all(
        demand >= 1 and 0 <= x <= 100 and 0 <= y <= 100
        for demand, x, y in column(instance, "demand", "x", "y")
    )
    assert all(earlier < later for earlier, later in pairwise(column(instance, "opens")))
    assert generate(**recorded(instance.generated)) == instance


@pytest.mark.parametrize(
    ("values", "digest"),
    [
        ({"seed": 1}, "45479c1aca07ee30"),
        (
            {"n": 200, "layout": "mixed", "dv": 0.5, "avoid": "POLYGON ((0 0, 60 0, 0 60, 0 0))"},
            "b7b7cc2a00f25070",
        ),
    ],
)
def test_a_seed_gives_the_same_instance_in_every_release(values, digest):
    """Never update a digest: published experiments name their instances by these parameters."""
    instance = generate(**values)
    text = (
        f"{[site[:5] for site in instance.sites]} {instance.lifespan} {instance.rate}"
        f" {instance.capacities}"
    )
    assert hashlib.sha256(text.encode()).hexdigest()[:16] == digest


def test_positions_demands_and_windows_draw_from_separate_streams():
    base, wider, varied, longer = (
        generate(),
        generate(rwtw=0.4),
        generate(dv=0.5, vartw=0.2),
        generate(n=60),
    )
    assert column(base, "x", "y", "demand", "opens") == column(wider, "x", "y", "demand", "opens")
    assert column(base, "closes") != column(wider, "closes")
    assert column(base, "x", "y") == column(varied, "x", "y") != column(generate(seed=1), "x", "y")
    assert column(base, "x", "y", "demand") == column(longer, "x", "y", "demand")[:50]


def test_the_fleet():
    base = generate()
    assert base.capacities == (base.total_demand,)
    assert generate(vehicles=2).capacities == base.capacities * 2
    assert generate(capacity="200, 300").capacities == (200, 300)
    assert replace(generate(capacity="200 300", vehicles=3), generated="") == replace(
        base, capacities=(200, 300, 300), generated=""
    )


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ({"dv": 0.58}, "DV must be at most 1/√3.*demands.*negative"),
        ({"vartw": 0.6}, "VarTW must be at most 1/√3.*widths.*negative"),
        ({"n": 0}, r"Customers \(n\) must be at least 1"),
        ({"n": 2.5}, "whole number"),
        ({"rpl": 0}, "RPL must be above 0"),
        ({"rwtw": -0.1}, r"RWTW\) must be at least 0"),
        ({"rpt": 1e-15}, "production rate above"),
        ({"rwtw": "nan"}, r"RWTW\): 'nan' is not a number"),
        ({"capacity": "200 x"}, "capacity.*not 'x'"),
        ({"rpt": 1000, "mean_demand": 10**6, "n": 500}, "windows would end after"),
        ({"colour": 1}, "unknown option 'colour'"),
    ],
)
def test_impossible_parameters_are_refused_with_the_reason(values, reason):
    with pytest.raises(InputError, match=reason):
        generate(**values)


@pytest.mark.parametrize(
    ("text", "reason"), [("n=5 fill='POLY", "cannot be read"), ("n=5 big", "not 'big'")]
)
def test_a_damaged_record_is_refused(text, reason):
    with pytest.raises(InputError, match=reason):
        recorded(text)


@given(st.integers(0, 1000), st.integers(1, 40), st.sampled_from([0, 0.01, 0.45, 1, 2.5]))
def test_spacing_scales_the_starts_of_the_windows_and_nothing_else(seed, n, spacing):
    published = generate(n=n, seed=seed)
    spaced = generate(n=n, seed=seed, spacing=spacing)
    first = published.sites[1].opens
    for old, new in zip(published.sites[1:], spaced.sites[1:], strict=True):
        assert new.opens - first == pytest.approx(spacing * (old.opens - first), abs=0.5001)
        assert new._replace(opens=old.opens, closes=new.closes - new.opens + old.opens) == old
    assert replace(spaced, sites=published.sites, generated=published.generated) == published
    assert ("spacing" in spaced.generated) == (spacing != 1)
    assert generate(**recorded(spaced.generated)) == spaced


def test_spacing_enters_a_name_only_off_its_default():
    assert list(recipes("perishable", {"n": 5, "spacing": [1, 0.45]})) == [
        "n5-seed0",
        "n5-spacing0.45-seed0",
    ]


def test_a_negative_spacing_is_refused():
    with pytest.raises(InputError, match="Spacing must be at least 0, not -1"):
        generate(spacing=-1)
