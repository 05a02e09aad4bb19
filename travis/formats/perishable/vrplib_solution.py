"""A VRPLIB `.sol` as a perishable plan. Route k is vehicle k's day, and a 0 in it ends a tour."""

from decimal import Decimal
from itertools import groupby

from travis.core.numbers import Number, exact, plain
from travis.formats.loading.vrplib_routes import read_routes
from travis.formats.text.source import Source
from travis.problems.base import Solution
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Plan, Tour
from travis.problems.perishable.problem import PROBLEM

_TENTHS = 10
"""Programs that need whole distances count in tenths."""


def read_solution(source: Source, instance: Instance) -> Solution:
    routes, stated, _ = read_routes(source, instance.n, reloads=True)
    source.check()
    if any(instance.production_times):
        source.refuse(
            "this is a VRPLIB solution, which does not say when orders are made; it fits only an"
            " instance whose production takes no time"
        )
    tours = tuple(
        Tour(vehicle, tuple(customers))
        for vehicle, stops in enumerate(routes, 1)
        for is_tour, customers in groupby(stops, key=bool)
        if is_tour
    )
    # In this order, nothing waits on the line behind an order that is released later.
    production = sorted(Plan(tours).served, key=lambda i: instance.sites[i].release)
    plan = Plan(tours, tuple(production))
    model = PROBLEM.default_model
    note = ""
    if stated is not None and _is_in_tenths(stated, PROBLEM.check(instance, model, plan).objective):
        note = f"the file's Cost {plain(stated)} is in tenths"
        stated = exact(Decimal(stated) / _TENTHS)
    return Solution(model, plan, stated, solver="file", note=note)


def _is_in_tenths(stated: Number, cost: Number) -> bool:
    return abs(float(stated - _TENTHS * cost)) < abs(float(stated - cost))
