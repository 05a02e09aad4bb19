"""Any series of edits in the tables of products, lines and vehicles leaves a sound document."""

import random

import pytest

from tests.kitchens import random_kitchen, random_plan
from travis.core.errors import InputError
from travis.formats.catalogue import dumps, loads
from travis.gui.adapters.perishable import ADAPTER
from travis.gui.document.state import Shown, State

TEXTS = ["", "0", "1", "2.5", "400", "inf", "-1", "08:30", "2 h", "abc", "1e13"]


def random_edit(rng, state):
    table = rng.choice(ADAPTER.extras.tables(state))
    if not table.size or rng.random() < 0.15:
        return table.add(state)
    number = rng.randint(1, table.size)
    if rng.random() < 0.2:
        return table.remove(state, {number, rng.randint(1, table.size)})
    return rng.choice(table.columns).change(state, number, rng.choice(TEXTS))


@pytest.mark.parametrize("seed", range(3))
def test_the_instance_saves_and_the_plan_is_drawn(seed):
    rng = random.Random(seed)
    instance = random_kitchen(seed, 4)
    state = State(instance, "mvmtp", random_plan(rng, instance))
    for _ in range(25):
        try:
            state = random_edit(rng, state)
        except InputError:
            continue
        instance = state.instance
        assert loads(dumps(instance)) == instance
        assert all(line <= instance.line_count for line in state.plan.lines)
        assert all(tour.vehicle <= len(instance.capacities) for tour in state.plan.tours)
        shown = Shown(state)
        assert all(chart.scene(shown).layers for chart in ADAPTER.charts)
    assert instance != random_kitchen(seed, 4)


def test_an_edit_gives_no_plan_to_an_instance_that_cannot_have_the_empty_one():
    state = State(random_kitchen(1, 3, objective="makespan"), "mvmtp")
    assert ADAPTER.set_cells(state, {(1, "demand"): "1"}).plan is None
