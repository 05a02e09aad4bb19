"""Batches over a grid of parameters."""

import re

import pytest

from travis.core.errors import InputError
from travis.generator.batch import recipes
from travis.generator.catalogue import generate


def test_every_combination_is_made_with_counting_seeds():
    wanted = recipes("perishable", {"n": [3, 4], "rwtw": ["0,05", 0.15], "seed": 7}, count=2)
    made = {name: generate("perishable", values) for name, values in wanted.items()}
    assert list(made)[:4] == ["n3-rwtw0.05-seed7", "n3-rwtw0.05-seed8", "n3-seed7", "n3-seed8"]
    assert len(set(made.values())) == 8
    assert made["n4-rwtw0.05-seed8"] == generate("perishable", {"n": 4, "rwtw": 0.05, "seed": 8})


def test_names_are_distinct_and_safe_on_any_file_system():
    regions = [f"POLYGON ((0 0, {x} 0, 0 50, 0 0))" for x in (50, 51)]
    names = recipes(
        "perishable", {"fill": regions, "capacity": ["200 300", "200", "inf"], "layout": "mixed"}
    )
    assert len(names) == 6 and all(re.fullmatch(r"[a-z0-9._-]{1,100}", name) for name in names)


@pytest.mark.parametrize(
    ("grid", "count", "reason"),
    [
        ({"dv": [0.1, 0.9]}, 1, "DV must be at most"),
        ({"n": []}, 1, "no value for n"),
        ({}, 0, "count must be a whole number"),
        ({"n": range(1, 1001)}, 101, "101,000 instances"),
    ],
)
def test_a_bad_grid_is_refused_before_anything_is_made(grid, count, reason):
    with pytest.raises(InputError, match=reason):
        recipes("perishable", grid, count)
