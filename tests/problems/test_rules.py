"""Every declared rule matters to the checker, and every declared attribute survives saving."""

import copy
import pickle
from dataclasses import replace

import pytest

import travis
from travis import Line, Product, Vehicle
from travis.problems.attributes import attribute, attributes_of, declared_within, rules_of
from travis.problems.catalogue import MODELS, problem_named, rule_names
from travis.problems.perishable.instance import Instance, Site, Weights
from travis.problems.record import Record
from travis.problems.rules import CORE, FIRST_RULES

LATE = Weights(tardiness=1)
SITES = (Site(0, 0, 0, 0, 0), Site(4, 0, 2, 3, 0), Site(2, 0, 90, 0, 4))
PLAN = travis.Plan((travis.Tour(1, (1, 2)),))
BASE = Instance(SITES, capacities=(10,), weights=LATE)
SLOW = replace(BASE, rate=3, products=(Product(),))
TWO_TOURS = travis.Plan((travis.Tour(1, (1,)), travis.Tour(1, (2,))))


def with_first(base=BASE, **changes):
    return replace(base, sites=(SITES[0], SITES[1]._replace(**changes), SITES[2]))


# A new rule needs a case here: an instance that differs from BASE in that rule alone.
CASES = {
    "fleet": replace(BASE, capacities=(5,)),
    "fleet-weight": replace(BASE, weights=replace(LATE, fleet=1)),
    "lifespan": replace(BASE, lifespan=2),
    "priority": with_first(priority=3),
    "rate": replace(BASE, rate=1),
    "service": with_first(service=100),
    "tardiness-weight": replace(BASE, weights=Weights()),
    "travel-times": replace(BASE, travel_times={(0, 1): 9}),
    "travel-weight": replace(BASE, weights=replace(LATE, travel=1)),
    "lines": replace(BASE, lines=(Line(rate=1),)),
    "line-hours": replace(BASE, lines=(Line(opens=1),)),
    "loading": replace(BASE, vehicles=(Vehicle(loading=1),)),
    "objective": replace(BASE, objective="cost"),
    "prize": with_first(prize=9),
    "products": with_first(replace(BASE, products=(Product(2),)), product=1),
    "release": with_first(release=1),
    "shifts": replace(BASE, vehicles=(Vehicle(closes=5),)),
    "travel-cost": replace(BASE, vehicles=(Vehicle(travel_cost=1),)),
    "vehicle-cost": replace(BASE, vehicles=(Vehicle(cost=1),)),
}
# Or, if it shows only beside another: an instance without it, one with it, and a plan.
MIXED = with_first(SLOW, product=1)
PAIRS = {
    "batch-ageing": (
        replace(SLOW, lifespan=8),
        replace(SLOW, lifespan=8, ageing="batch"),
        replace(PLAN, production=(2, 1)),
    ),
    "changeover": (MIXED, replace(MIXED, lines=(Line(changeover=1),)), PLAN),
    "exact-production": (SLOW, replace(SLOW, production_time="exact"), PLAN),
    "required": (BASE, with_first(required=True), travis.Plan()),
    "tour-limit": (BASE, replace(BASE, vehicles=(Vehicle(tours=1),)), TWO_TOURS),
}


@pytest.mark.parametrize("rule", [rule.name for rule in rules_of(declared_within(Instance))])
def test_the_checker_heeds_the_rule(rule):
    *instances, plan = PAIRS.get(rule) or (BASE, CASES[rule], PLAN)
    before, after = (travis.check(instance, plan, "mvmtp") for instance in instances)
    assert (before.objective, before.feasible) != (after.objective, after.feasible)


def test_the_first_release_s_rules_keep_their_names():
    assert rule_names() >= FIRST_RULES


def test_an_instance_with_every_default_uses_no_rule():
    assert Instance(SITES).rules == ()
    assert [rule.name for rule in with_first(service=1).rules] == [
        "fleet",
        "service",
        "tardiness-weight",
    ]


def another(declared, value):
    if declared.choices:
        return next(choice for choice in declared.choices if choice != value)
    if declared.kind is bool:
        return not value
    return "other" if declared.kind is str else 7 if value in (None, float("inf")) else value + 1


def variants():
    for name in MODELS:
        sample = problem_named(name).sample()
        if isinstance(sample, Instance):
            sample = replace(sample, products=(travis.Product(),))
        for each in attributes_of(type(sample)).values():
            if each.kind is not object and each.name != "periods":
                changed = {each.name: another(each, getattr(sample, each.name))}
                yield pytest.param(replace(sample, **changed), id=f"{name} {each.name}")
        *others, last = sample.sites
        for each in attributes_of(type(last)).values():
            if each.kind is not object:
                site = last._replace(**{each.name: another(each, getattr(last, each.name))})
                yield pytest.param(replace(sample, sites=(*others, site)), id=f"{name} {each.name}")


@pytest.mark.filterwarnings("ignore::travis.Notice")
@pytest.mark.parametrize("instance", list(variants()))
def test_a_problem_s_own_format_saves_each_attribute(instance, tmp_path):
    travis.write(instance, tmp_path / "saved")
    assert travis.read(tmp_path / "saved") == instance


def test_a_refusal_names_the_rule_and_who_honours_it():
    with pytest.raises(travis.Unsupported) as refusal:
        travis.solve(replace(BASE, weights=Weights(travel=1, tardiness=0)), "fixed", "tabu")
    assert str(refusal.value).startswith(
        "tabu cannot honour a travel weight or a tardiness weight; use auto or mip"
    )


def test_a_plug_in_cannot_list_an_unknown_rule():
    with pytest.raises(travis.InputError, match=r"unknown rule 'life-span'; choose from .*fleet"):
        travis.register_solver("misspelt", print, models=["svesp"], rules=["life-span"])


def test_a_later_field_cannot_hide_behind_an_old_rule():
    with pytest.raises(TypeError, match="needs a new rule"):

        class Order(Record, unpacks=1):
            demand: int = attribute("the demand", rule=CORE)
            lifespan: int = attribute("the lifespan", rule=CORE, default=0)


def test_a_site_behaves_as_the_released_named_tuple():
    site = Site(4, 6, 8, x=3, y=0, name="Bakery")
    demand, *_, name = site
    assert (demand, name, site[3], len(site)) == (4, "Bakery", 3, 8)
    assert site == (4, 6, 8, 3, 0, 0, 1, "Bakery") == Site._make(site) == Site(**site._asdict())
    assert pickle.loads(pickle.dumps(site)) == copy.deepcopy(site) == site
    assert hash(site) == hash(tuple(site))
    assert Site._field_defaults == {"service": 0, "priority": 1, "name": ""}
    with pytest.raises(AttributeError):
        site.demand = 5
