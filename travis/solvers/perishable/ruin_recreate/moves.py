"""A move in words, and the steps inside it.

The kernels keep no journal. To step into a move, it is made again on copies of the worker, each of
which halts before another turn of the pool.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from travis.core.numbers import pretty
from travis.core.words import counted
from travis.problems.perishable.plan import Plan
from travis.solvers.kit.wording import between, named, variables
from travis.solvers.protocol import Outcome, Place, Step, Table

_MOST_ROWS = 60
_MOST_RIVALS = 3
_MOST_NAMED = 3
"""Of more customers, a move's sentence gives the count. Its table and its parts name them all."""


class Move(NamedTuple):
    """What an iteration did with its pool."""

    pool: tuple[int, ...]  # in the order of insertion
    taken: tuple[int, ...]  # those of the pool who were served before
    inserted: tuple[int, ...]  # served after it, but not before
    removed: tuple[int, ...]  # the reverse
    moved: tuple[int, ...]  # served at another place
    ruin: str = ""  # how the taken were chosen
    order: str = ""  # how the pool was sorted

    @property
    def attempt(self) -> str:
        if not self.taken:
            return f"Offer a place to {_few(self.pool)}"
        return f"Take out {_few(sorted(self.taken))} ({self.ruin}) and refill"

    @property
    def effect(self) -> str:
        """', which serves customer 4 and moves customers 7 and 9'."""
        verbs = {"serves": self.inserted, "drops": self.removed, "moves": self.moved}
        *others, last = [f"{verb} {_few(who)}" for verb, who in verbs.items() if who] or [""]
        if not last:
            return ", which changes no route"
        return f", which {'; '.join(others)}{'; and ' if others else ''}{last}"

    def table(self) -> Table:
        fates = dict.fromkeys(self.taken, "put back")
        fates |= dict.fromkeys(self.inserted, "put in")
        fates |= dict.fromkeys(self.removed, "taken out")
        fates |= dict.fromkeys(self.moved, "moved")
        rows = tuple((i, fates.get(i, "stays out")) for i in self.pool[:_MOST_ROWS])
        return Table("Customers tried, in order", ("customer", "result"), rows)


def _few(customers: Sequence[int]) -> str:
    """'customers 4 and 7', or 'a group of 9 customers'."""
    if len(customers) <= _MOST_NAMED:
        return named(customers)
    return f"a group of {counted(len(customers), 'customer')}"


class Offer(NamedTuple):
    """A place that has passed the filters: between the sites `after` and `before`."""

    cost: float  # in the annealed score
    vehicle: int
    after: int
    before: int


class Halt(NamedTuple):
    """A move that was stopped before one turn of its pool, or after the last."""

    plan: Plan
    offers: Sequence[Offer]  # to the customer whose turn it is


def parts_of(
    iteration: int, move: Move, before: Plan, turns: int, halt: Callable[[int], Halt], lines: bool
) -> tuple[Step, ...]:
    """The ruin, the sorting and the first `turns` insertions. `lines` names each order's line."""
    halts = [halt(turn) for turn in range(turns + 1)]
    insertions = (
        _insertion(iteration, customer, halts[turn].offers, halts[turn + 1].plan, lines)
        for turn, customer in enumerate(move.pool[:turns])
        if customer not in halts[turn].plan.served
    )
    return (*_opening(iteration, move, before, halts[0].plan), *insertions)


def _opening(iteration: int, move: Move, before: Plan, ruined: Plan) -> Iterator[Step]:
    drivers = {i: tour.vehicle for tour in before.tours for i in tour.customers}
    stops = [(i, tour.vehicle) for tour in ruined.tours for i in tour.customers]
    handed_over = tuple(i for i, vehicle in stops if drivers.get(i, vehicle) != vehicle)
    laid = tuple(i for i, _ in stops if i in move.pool)
    reasons = [move.ruin]
    if handed_over:
        reasons.append(f"another vehicle takes over {named(handed_over)}")
    if laid:
        reasons.append(f"a path is laid through {named(laid)} at once")
    yield Step(
        iteration,
        f"Take out {named(sorted(move.taken))}",
        Outcome.ACCEPTED,
        "; ".join(reasons),
        inserted=laid,
        removed=tuple(i for i in move.taken if i not in laid),
        moved=handed_over,
        current=ruined,
        at="ruin",
        neutral=True,
        variables=variables(strings=move.ruin, customers_taken_out=len(move.taken)),
    )
    unserved = [i for i in move.pool if i not in move.taken]
    yield Step(
        iteration,
        f"Line up {named(move.pool)}, {move.order}",
        Outcome.ACCEPTED,
        f"that gives unserved {named(unserved)} a chance" if unserved else "",
        current=ruined,
        at="sort",
        neutral=True,
        variables=variables(order=move.order, size_of_pool=len(move.pool)),
    )


def _insertion(
    iteration: int, customer: int, offers: Sequence[Offer], plan: Plan, lines: bool
) -> Step:
    cheapest: dict[tuple[int, ...], float] = {}
    for offer in sorted(offers):
        cheapest.setdefault(offer[1:], offer.cost)
    spot = _spot_of(plan, customer)
    cost = cheapest.pop(spot, None)
    rivals = tuple(
        Place(customer, after, before, price, _why_not(vehicle, price, cost))
        for (vehicle, after, before), price in list(cheapest.items())[:_MOST_RIVALS]
    )
    if spot:
        vehicle, after, before = spot
        line = f", made on line {plan.line_of(customer)}" if lines else ""
        move = f"Insert customer {customer} {between(after, before)}, on vehicle {vehicle}{line}"
        reason = "" if cost is None else f"the place costs {pretty(cost)}"
    else:
        move = f"Leave customer {customer} out"
        reason = "no place that was tried fits and pays" if rivals else "no place keeps every rule"
    return Step(
        iteration,
        move,
        Outcome.ACCEPTED if spot else Outcome.REJECTED,
        reason,
        inserted=(customer,) if spot else (),
        current=plan,
        at="insert",
        neutral=bool(spot),
        variables=variables(customer=customer, cost=cost),
        places=rivals,
    )


def _spot_of(plan: Plan, customer: int) -> tuple[int, ...]:
    """The customer's vehicle and the sites on both sides of it; nothing if it is unserved."""
    for vehicle, customers in plan.tours:
        if customer in customers:
            route = (0, *customers, 0)
            place = route.index(customer)
            return vehicle, route[place - 1], route[place + 1]
    return ()


def _why_not(vehicle: int, price: float, cost: float | None) -> str:
    if cost is not None and price >= cost:
        return f"on vehicle {vehicle}; {'dearer' if price > cost else 'no cheaper'}"
    return f"on vehicle {vehicle}; it breaks a rule, does not pay or was overlooked; ruled out"
