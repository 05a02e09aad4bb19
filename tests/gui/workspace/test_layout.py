"""The layout as plain data."""

import json
import random

import pytest

from travis.gui.adapters.catalogue import ADAPTERS, adapter_for
from travis.gui.workspace.layout import Layout, Side, Split, Tabs, groups
from travis.gui.workspace.presets import EDIT, PRESETS
from travis.gui.workspace.splitter import sizes
from travis.problems.catalogue import problem_named


def keys(layout):
    return sorted(key for group in groups(layout.root) for key in group.keys)


@pytest.mark.parametrize("seed", range(10))
def test_no_move_loses_or_repeats_a_pane_or_leaves_an_empty_group(seed):
    rng = random.Random(seed)
    layout = rng.choice(list(PRESETS.values())).layout(rng.random() < 0.5)
    before = keys(layout)
    for _ in range(60):
        target = rng.choice(list(groups(layout.root)))
        layout.place(rng.choice(before), target, rng.choice(list(Side)))
        assert keys(layout) == before
        assert all(group.keys for group in groups(layout.root))
    stored = json.loads(json.dumps(layout.as_data()))
    assert Layout.from_data(stored).as_data() == layout.as_data()


@pytest.mark.parametrize(
    "root",
    [
        None,
        {"size": 0, "fixed": False, "keys": ["map"], "current": ""},
        {"size": float("nan"), "fixed": False, "keys": ["map"], "current": ""},
        {"size": 1, "fixed": False, "keys": ["map", "map"], "current": ""},
        {"size": 1, "fixed": False, "across": True, "parts": 3},
    ],
)
def test_a_damaged_layout_is_refused(root):
    assert Layout.from_data(Layout(Tabs(["map"])).as_data() | {"root": root}) is None


@pytest.mark.parametrize("low", [False, True])
@pytest.mark.parametrize("problem", ADAPTERS)
def test_edit_has_a_place_for_every_chart(problem, low):
    charts = {chart.name for chart in adapter_for(problem_named(problem)).charts}
    assert charts <= set(keys(PRESETS[EDIT].layout(low)))


def test_a_sidebar_keeps_its_width_until_the_window_is_small():
    parts = [Split(False, [], 300, fixed=True), Tabs([], 1), Tabs([], 3)]
    assert sizes(parts, 1900) == [300, 400, 1200]
    assert sizes(parts, 400) == [180, 55, 165]
