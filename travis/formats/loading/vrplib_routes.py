"""The shape of a VRPLIB `.sol` file: `Route #1: 3 10`, and then keys with a value, such as `Cost`.

Customer c is the c-th node that is not the depot.
"""

import re
from typing import NamedTuple

from travis.core.numbers import Number, exact
from travis.formats.text.source import Source

_ROUTE = re.compile(r"\s*Route\s*#?\s*([0-9]{1,9})\s*:(.*)", re.IGNORECASE)
_VALUE = re.compile(r"\s*(\w+)\s*[:=\s]\s*(?:\1\s*:\s*)?(\S+)\s*")
"""Some published files say `Cost: Cost: 15006`."""
_HUGE = re.compile(r"[0-9]{13,60}(\.[0-9]{1,20})?")
"""A cost may be far above the limit on an instance's numbers."""


class Routes(NamedTuple):
    stops: list[tuple[int, ...]]  # of each route, in the order of their numbers
    cost: Number | None
    values: list[tuple[int, str, str]]  # the line, the key and the value of all others


def read_routes(source: Source, customers: int | None, reloads: bool = False) -> Routes:
    """With `reloads`, a 0 within a route is kept: it is a return to the depot."""
    routes = []
    cost = None
    values = []
    for at, _, text in source.lines(comment=None):
        if route := _ROUTE.fullmatch(text):
            words = route[2].replace(",", " ").split()
            stops = [source.whole(word, at, "a customer") for word in words]
            stops = stops[1:-1] if len(stops) > 1 and stops[0] == stops[-1] == 0 else stops
            for customer in stops:
                if not customer and not reloads:
                    source.fault(at, "there is no customer 0: 0 is the depot")
                elif customers is not None and customer > customers:
                    cause = "it is a solution for another instance"
                    source.fault(at, f"there is no customer {customer}: {cause}")
            routes.append((at, int(route[1]), tuple(stops)))
        elif (
            text.strip().lower().startswith("route") and ":" not in text and len(text.split()) != 2
        ):
            source.fault(at, "a route is written 'Route #1: 3 10 8'")
        elif pair := _VALUE.fullmatch(text[:200]):
            key, value = pair.groups()
            if key.lower() != "cost":
                values.append((at, key, value))
            elif _HUGE.fullmatch(value):
                cost = exact(value)
            else:
                cost = source.number(value, at, "the cost")
    first = min((number for _, number, _ in routes), default=1)
    return Routes(source.in_order(routes, min(first, 1), None, "route"), cost, values)
