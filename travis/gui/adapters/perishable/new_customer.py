"""The order of a customer who is put on the map with a click."""

import math
from dataclasses import replace
from statistics import median_low, mode

from travis.core.numbers import INF, Number, exact
from travis.gui.adapters.dials import rounded_up
from travis.problems.perishable.instance import Instance, Site

FIRST = Site(demand=50, opens=0, closes=120, x=0, y=0)
"""What stands in for the other customers while there are none."""


def new_customer(instance: Instance, x: Number, y: Number) -> Site:
    """A typical order, in a window of the median width that a vehicle can reach.

    It opens about when a vehicle would come from the last customer, so that the fixed order makes
    sense. It leaves time to be back before the plant closes.
    """
    plant = instance.sites[0]
    others = instance.sites[1:] or (FIRST,)
    demand = median_low(site.demand for site in others)
    service = median_low(site.service for site in others)
    width = median_low(site.closes - site.opens for site in others)
    prizes = [site.prize for site in others if site.prize is not None]
    site = Site(demand, 0, 0, x, y, service)._replace(
        product=mode(site.product for site in others),
        prize=median_low(prizes) if len(prizes) == len(others) else None,
        required=all(site.required for site in others),
    )
    last = instance.sites[-1]
    # Given travel times are by number, and know nothing of this site.
    geometry = replace(instance.geometry, sites=(plant, last, site), given=None)
    way = float(geometry.distance(0, 2))
    made = 0 if instance.rate == INF else float(demand) / float(instance.rate)
    soonest = max(float(plant.opens), made) + way
    following = float(last.opens + last.service) + float(geometry.distance(1, 2))
    latest = float(instance.closing_time) - way - float(service) - float(width)
    opens = max(soonest, min(following, latest))
    grain = exact(float(f"{rounded_up(float(width) / 12 or 1):.1g}"))
    start = exact(math.floor(opens / float(grain)) * grain)
    return site._replace(opens=start, closes=exact(start + max(width, grain)))
