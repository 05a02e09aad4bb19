"""Prizes in proportion to demand, so large that no saving makes up for serving less."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Protocol

from travis.core.numbers import INF, LARGEST, Number, decimals, exact
from travis.problems.geometry.following import longest_of
from travis.problems.perishable.resources import Line, Vehicle
from travis.problems.perishable.site import Site
from travis.problems.perishable.weights import Weights


class Priced(Protocol):
    """What the prizes depend on. An `Instance` has it all."""

    @property
    def sites(self) -> tuple[Site, ...]: ...
    @property
    def capacities(self) -> tuple[Number, ...]: ...
    @property
    def lines(self) -> tuple[Line, ...]: ...
    @property
    def weights(self) -> Weights: ...
    @property
    def travel_times(self) -> Mapping[tuple[int, int], Number]: ...
    @property
    def closing_time(self) -> Number: ...
    @property
    def making_times(self) -> tuple[tuple[Number, ...], ...]: ...
    def vehicle(self, number: int) -> Vehicle: ...
    def travel_cost(self, vehicle: int) -> Number: ...
    def travel(self, i: int, j: int) -> Number: ...


def prized_sites(day: Priced) -> tuple[Site, ...]:
    """The sites with their prizes. An order of nothing counts as the least amount there is."""
    plant, *orders = day.sites
    if not orders:
        return day.sites
    grain = _grain([site.demand for site in orders])
    amounts = [site.demand or grain for site in orders]
    price = _price(most_cost(day), grain, sum(amounts))
    prizes = [exact(price * amount) for amount in amounts]
    if all(site.prize == prize for site, prize in zip(orders, prizes, strict=True)):
        return day.sites
    pairs = zip(orders, prizes, strict=True)
    return (plant, *(site._replace(prize=prize) for site, prize in pairs))


def most_cost(day: Priced) -> Number:
    """No plan that keeps the rules costs more than this at its earliest times."""
    fleet = range(1, len(day.capacities) + 1)
    horizon = _horizon(day)
    cost = sum(day.vehicle(k).cost for k in fleet)
    for k in fleet:
        shift = day.vehicle(k)
        hours = min(shift.closes, horizon) - max(shift.opens, day.sites[0].opens)
        cost += day.travel_cost(k) * max(hours, 0)
    if day.weights.fleet:
        cost += day.weights.fleet * sum(day.capacities)
    if day.weights.tardiness:
        lateness = (site.priority * max(horizon - site.closes, 0) for site in day.sites[1:])
        cost += day.weights.tardiness * sum(lateness)
    return cost


def _horizon(day: Priced) -> Number:
    """When every vehicle is back at the latest."""
    fleet = [day.vehicle(k) for k in range(1, len(day.capacities) + 1)]
    closing = min(day.closing_time, max(vehicle.closes for vehicle in fleet))
    if closing != INF:
        return closing
    orders = day.sites[1:]
    outward = (day.travel(0, i) for i in range(1, len(day.sites)))
    finite = (time for time in (*outward, longest_of(day.travel_times)) if time != INF)
    longest_leg = 2 * max(finite, default=0) + 2  # by way of the plant, with rounding
    stay = max(site.service for site in orders)
    if day.weights.tardiness is None:
        return max(site.closes for site in orders) + stay + longest_leg
    starts = [max(site.opens, site.release) for site in day.sites]
    starts += [vehicle.opens for vehicle in fleet] + [line.opens for line in day.lines]
    making = sum(time for times in day.making_times for time in times if time != INF)
    changeover = max((line.changeover for line in day.lines), default=0)
    loading = max(vehicle.loading for vehicle in fleet)
    return max(starts) + making + len(orders) * (changeover + loading + stay + 2 * longest_leg)


def _grain(demands: list[Number]) -> Number:
    """The least by which the loads that two plans serve can differ."""
    places = decimals(demands)
    common = math.gcd(*(int(demand * 10**places) for demand in demands))
    return exact(Decimal(common or 1).scaleb(-places))


def _price(cost: Number, grain: Number, total: Number) -> Number:
    """The prize per unit of demand. It is a power of ten, so that few edits change it.

    All prizes together stay within the limit on numbers, even if they then outweigh less.
    """
    wanted = (Decimal(max(cost, 1)) / grain).adjusted() + 1
    allowed = (Decimal(LARGEST) / total).adjusted()
    return exact(Decimal(1).scaleb(min(wanted, allowed)))
