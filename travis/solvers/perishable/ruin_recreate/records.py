"""What the kernels work on: arrays of records, so that a call passes few arrays and a plan is
copied in few moves.

Times are in the units of `perishable.data`. Customer 0 and tour 0 end every linked list, and their
records hold the neutral value of each field, so that the ends of a tour and of a vehicle's day need
no cases of their own.
"""

from typing import Any, NamedTuple

import numpy as np

INF = np.inf
NO_ROAD = 1e18
"""Stands for a missing road. It is finite, so that differences of travel times are numbers."""
EPS = 1e-9
NEIGHBOURS = 48


def layout(reals: str = "", wholes: str = "", flags: str = "") -> np.dtype:
    kinds = ((reals, np.float64), (wholes, np.int64), (flags, np.bool_))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


SITE = layout(
    "value load production opens closes due service late_weight x y", flags="pinned frozen"
)
"""`closes` is infinite under soft windows, and `due` is then the window's end.

`frozen`: in a pinned tour.
"""

VEHICLE = layout("capacity cost")

RULES = layout(
    "lifespan opens closes travel_weight pin_price grid unit scale doubt",
    "rounding",
    "soft late_costs perishes free_order weavable trips trips_pay tabulated has_matrix metric",
)
"""`perishes`: the line or the lifespan can bind.

`weavable`: the orders of tours may be interleaved. `trips`: a vehicle may drive several tours, and
`trips_pay`: that can be of use. The rest says how `tours.leg` finds a travel time.
"""

STOP = layout(
    "step offset soonest load made age ripe leave_by late rest age_on ripe_on pull release after"
    " end end_by",
    "next previous tour made_after",
)
"""A customer's place in its tour. No field but `end` and `end_by` depends on another tour, or on
the departure.

    step              service, and travel to the next stop
  from the plant up to here
    offset            time from the departure to the delivery, without waiting
    soonest           the delivery that the windows alone allow
    load, made        the sums of loads and of production times
    age, ripe         the greatest `offset` and `soonest`, less the work that is done by that order's completion
    leave_by          the latest departure that meets the windows
  from here back to the plant
    late, rest        the latest delivery that meets the windows; the time to the plant without waiting
    age_on, ripe_on   the greatest age from this delivery on, and the latest moment, plus the work after that order
    pull              how long before this delivery, lifespan aside, a later order of the tour may start
  on the line
    release, made_after, after    the key and the link of the tour's production order, and the work after this order
    end, end_by                   in a woven plan: the earliest completion, and a bound on the latest
"""

TOUR = layout(
    "first_leg travel value load work duration back_floor leave_by wish age ripe "
    "latest start_by made back key departure done lateness priced_at",
    "head tail next previous vehicle last_made stops pinned",
    "stale changed sound fits",
)
"""A tour as a whole, and its place in its vehicle's day.

    duration, back_floor    it is back at max(departure + duration, back_floor)
    leave_by, wish          the latest departure under hard windows, and without lateness
    age, ripe               the oldest order's age without any waiting; the earliest end of its production
    latest, start_by        the latest departure and start of production that its vehicle's later tours allow
    made, back              the earliest end of production and return that its vehicle's earlier tours allow
    key, departure, done    its rank on the line, and its departure and end of production in the whole plan
    sound, fits             it breaks no rule by itself, and none within its vehicle's day
"""

DAY = layout(wholes="first", flags="stale barred")
"""A vehicle's first tour. The search opens no `barred` vehicle."""

TOTALS = layout("value travel", "tours slots served orders", "feasible woven")
"""`value` is less `pin_price` for each unmet pin. Tour numbers up to `slots` have been in use."""


class World(NamedTuple):
    """The instance. `travel` is empty unless `rules.tabulated`."""

    sites: Any
    vehicles: Any
    travel: np.ndarray
    pinned: np.ndarray
    rules: Any


class Draft(NamedTuple):
    """A plan under work. `line` lists the tours in use, and then the free tour numbers.

    Each tour's orders are made in one batch, in the order of `line`, unless the draft is *woven*:
    then `orders` is the production order.
    """

    stops: Any
    tours: Any
    days: Any
    line: np.ndarray
    orders: np.ndarray
    totals: Any


def records(count: int, kind: np.dtype) -> Any:
    return np.zeros(count, kind).view(np.recarray)


def record(kind: np.dtype, **fields: object) -> Any:
    one = records(1, kind)[0]
    for name, value in fields.items():
        one[name] = value
    return one


def empty_draft(world: World) -> Draft:
    size = len(world.sites)
    rules = world.rules
    stops = records(size, STOP)
    tours = records(size + 2, TOUR)
    for name in ("soonest", "age", "ripe", "age_on", "ripe_on"):
        stops[name][0] = -INF
    stops.leave_by[0] = stops.late[0] = tours.start_by[0] = INF
    tours.latest[0], tours.back[0], tours.back_floor[0] = rules.closes, rules.opens, rules.opens
    totals = record(TOTALS, value=-rules.pin_price * len(world.pinned), feasible=True)
    line = np.arange(1, size + 2, dtype=np.int64)
    return Draft(
        stops, tours, records(len(world.vehicles), DAY), line, np.zeros(size, np.int64), totals
    )
