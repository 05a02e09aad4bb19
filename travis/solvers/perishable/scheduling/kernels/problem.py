"""The instance as the search reads it. Times are in the unit of the shared `ProblemData`."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from travis.solvers.jit.structs import Struct, Structs

# A field without a sign spares each look-up through it numba's test for a negative index.
if TYPE_CHECKING:
    Index = int
else:
    Index = np.uint32

INF = math.inf

NO_ROAD = 1e18
"""The travel time of a missing road. It is finite, so that differences of legs are numbers."""

LEAST_GAIN = 1e-9
"""The least difference that ranks one solution above another. Feasibility forgives `EPS`."""


class Home(Struct):
    """Where the plan that is being replanned had an order."""

    price: float  # of giving it to another vehicle; 0 if that plan did not have it
    vehicle: int
    tour: int  # by departure
    stop: int  # its place in that tour
    line: int
    job: int  # its place among all jobs, by start


class Order(Struct):
    """A customer and its order. Entry 0 is the plant, with no service time."""

    load: float
    opens: float
    closes: float  # the hard end of its window; infinite under soft windows
    service: float
    lifespan: float
    release: float
    making: float  # on its quickest line
    due: float  # from here on lateness counts
    late_weight: float
    prize: float
    product: int
    required: bool  # by the instance or by a pin
    home: Home


class Pin(Struct):
    """A customer's place in a tour that is laid down for it."""

    tour: int  # that tour's first customer, or 0 if the customer is free
    vehicle: int
    rank: int  # its place among the stops
    next: int  # the following customer, or 0


class Vehicle(Struct):
    """A vehicle, with the plant's window folded into its shift."""

    capacity: float
    opens: float
    closes: float
    loading: float
    cost: float  # paid once if it is used
    travel_cost: float
    most_tours: int
    twin: int  # the nearest earlier vehicle that equals it, or -1


class Line(Struct):
    opens: float
    closes: float
    changeover: float
    pause: float  # after it opens, for any product but the one that it made last
    product: int  # that one


class Traits(Struct):
    """What the instance uses, and its scales. A check whose rule is absent is skipped."""

    produces: bool  # false if some line makes everything in no time, whenever it is asked
    instant_line: int  # that line, counted from 1
    batches: bool  # it produces, and a tour's orders are one job
    perishes: bool  # some lifespan is finite
    releases: bool  # some order has a release time
    deadlines: bool  # some window, shift or line can end too soon
    makespan: bool  # the last return is minimised
    late_costs: bool  # somebody's lateness has a price
    metric: bool  # a further stop never shortens a tour
    fixed_costs: bool  # some vehicle costs something to use
    replans: bool  # changes have a price
    unit: float  # one unit of the instance's time
    first_leg: float  # what a leg is taken to be before there is a solution
    day_begins: float  # when the first tour can leave
    moments_per_unit: float  # of time, in `urgency`
    mean_making: float  # on an order's quickest line
    mean_window: float  # its width
    greatest_prize: float
    greatest_cost: float  # of a vehicle
    mean_prize: float
    mean_travel_cost: float
    mean_late_weight: float


class Problem(NamedTuple):
    """What every kernel reads and none changes. Vehicles and lines count from 0."""

    orders: Structs[Order]  # by site
    pins: Structs[Pin]  # by site
    vehicles: Structs[Vehicle]
    lines: Structs[Line]
    making: np.ndarray  # [site, line]; infinite if the line cannot make the order
    travel: np.ndarray  # [from, to], with `NO_ROAD` in place of infinity
    inbound: np.ndarray  # [to, from]: the same, so that the legs to one site lie side by side
    neighbours: np.ndarray  # [in space or also in time, site, rank]; itself comes first
    traits: Traits
