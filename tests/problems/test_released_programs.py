"""What programs written for the first release do with sites, instances and solutions."""

import inspect
import json
import operator
import pickle
import typing
from dataclasses import asdict, astuple, dataclass, replace
from decimal import Decimal

import numpy as np
import pytest

import travis
from tests.formats.samples import reading
from travis import Instance, Site
from travis.problems.catalogue import problem_of

PLANT = Site(0, 0, 0, 0, 0)
BAKERY = Site(4, 6, 8, 3, 0)


class Shop(Site):
    def __new__(cls, owner, demand):
        return super().__new__(cls, demand, 0, 100, 1, 1)

    def __init__(self, owner, demand):
        self.owner = owner


@dataclass(frozen=True)
class Day(Instance):
    lifespan: int = 2
    yesterday: Instance = None
    driver: "Driver" = None  # noqa: F821


@pytest.mark.parametrize("problem", ["perishable", "loading", "production-routing"])
@pytest.mark.parametrize("row", [tuple, list])
def test_plain_rows_become_sites(problem, row):
    instance = travis.generate(problem, n=3, seed=1)
    rebuilt = replace(instance, sites=map(row, instance.sites))
    assert rebuilt == instance
    assert rebuilt.sites[1].x == instance.sites[1].x


def test_a_subclass_of_site_has_its_own_constructor_and_attributes():
    shop = Shop("Ann", 3.5)
    assert shop.owner == "Ann"
    assert shop._replace(x=7) == (3.5, 0, 100, 7, 1, 0, 1, "")
    assert type(Shop._make(BAKERY)) is Shop
    assert repr(Instance((PLANT, shop)).sites[1].demand) == repr(Decimal("3.5"))
    with pytest.raises(AttributeError):
        shop.demand = 5


def test_a_site_is_made_from_all_its_fields_only():
    with pytest.raises(TypeError, match="Expected 8 arguments, got 5"):
        Site._make([4, 6, 8, 3, 0])


def test_a_site_shows_its_fields_types_and_no_others():
    hints = typing.get_type_hints(Site)
    parameters = inspect.signature(Site).parameters
    assert hints == {name: each.annotation for name, each in parameters.items()}


def test_numpy_compares_a_site_field_by_field():
    unequal = operator.ne(BAKERY, np.array(["4", "7", "8", "3", "0", "0", "1", ""]))
    assert np.flatnonzero(unequal).tolist() == [1]


def test_a_subclass_of_instance_keeps_the_rules_whatever_fields_it_adds():
    assert [rule.name for rule in Day((PLANT, BAKERY)).rules] == ["lifespan"]
    with pytest.raises(travis.InputError, match="the lifespan must be"):
        Day((PLANT, BAKERY), lifespan=-1)


def test_a_solution_pickled_without_pins_opens():
    solution = travis.Solution("svesp", travis.Plan(), 0)
    released = replace(solution)
    del vars(released)["pins"]
    del vars(released)["customers"]
    assert pickle.loads(pickle.dumps(released)) == solution


def test_an_instance_with_degrees_goes_into_json(tmp_path):
    instance = reading(tmp_path, "name,demand,lat,lon\nDepot,0,48.1,11.5\nA,2,48.2,11.6").instance
    assert json.loads(json.dumps(asdict(instance), default=str))["sites"][1][0] == 2


def test_a_job_is_still_three_values_and_a_plan_pickled_without_lines_opens():
    instance = Instance((PLANT, BAKERY), rate=1)
    plan = problem_of(instance).complete(instance, "mvmtp", travis.Plan(((1, (1,)),)))
    assert plan.schedule.production == ((1, 0, 4),)
    for released, later in ((plan, ["lines"]), (instance, ["lines", "vehicles", "objective"])):
        bare = replace(released)
        for name in later:
            del vars(bare)[name]
        assert pickle.loads(pickle.dumps(bare)) == released
    assert problem_of(instance).maximises is True


def test_a_plan_is_rebuilt_from_its_fields():
    for lines in ((), (2, 1)):
        plan = travis.Plan(((1, (1, 2)),), lines=lines)
        assert travis.Plan(*astuple(plan)) == plan
