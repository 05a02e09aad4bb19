"""What is wrong with an instance although each of its values is allowed, and where."""

from collections.abc import Callable, Iterator, Sequence
from operator import attrgetter, le
from typing import Literal, NamedTuple

from travis.core.errors import InputError
from travis.core.numbers import LARGEST, Number
from travis.problems.perishable.resources import Line, Vehicle, line_fault, vehicle_fault
from travis.problems.perishable.site import Site, window_fault
from travis.problems.speech import PLAIN, Speech

_opens = attrgetter("opens")
_closes = attrgetter("closes")
_product = attrgetter("product")
_demand = attrgetter("demand")


class Fault(NamedTuple):
    """What is wrong with a site, a line or a vehicle. Site 0 is the plant."""

    of: Literal["site", "line", "vehicle"]
    number: int
    cause: str

    def text(self, speech: Speech = PLAIN) -> str:
        titles = {"site": speech.customer, "line": speech.numbered_line, "vehicle": speech.vehicle}
        return f"{titles[self.of](self.number)}: {self.cause}"

    def __str__(self) -> str:
        return self.text()


class Contradiction(InputError):
    """Names the first fault. A reader can give each of `faults` its line in the file."""

    faults: tuple[Fault, ...] = ()

    @classmethod
    def of(cls, faults: Sequence[Fault], speech: Speech = PLAIN) -> "Contradiction":
        error = cls(faults[0].text(speech))
        error.faults = tuple(faults)
        return error


def window_faults(sites: Sequence[Site], at: Callable[[Number], str]) -> Iterator[Fault]:
    customers = sites[1:]
    in_order = all(map(le, map(_opens, customers), map(_closes, customers)))
    for number, site in enumerate(sites[:1] if in_order else sites):
        if cause := window_fault(site, number == 0, at):
            yield Fault("site", number, cause)


def hours_faults(
    lines: Sequence[Line], vehicles: Sequence[Vehicle], at: Callable[[Number], str]
) -> Iterator[Fault]:
    for number, line in enumerate(lines, 1):
        if cause := line_fault(line, at):
            yield Fault("line", number, cause)
    for number, vehicle in enumerate(vehicles, 1):
        if cause := vehicle_fault(vehicle, at):
            yield Fault("vehicle", number, cause)


def unknown_products(sites: Sequence[Site], lines: Sequence[Line], count: int) -> Iterator[Fault]:
    known = f"the last product is {count}" if count else "no products are listed"
    if max(map(_product, sites)) > count:
        for number, site in enumerate(sites):
            if site.product > count:
                yield Fault("site", number, f"product {site.product} is unknown; {known}")
    for number, line in enumerate(lines, 1):
        for product in line.rates:
            if product not in range(count + 1):
                cause = f"it has a rate for product {product}, which is unknown; {known}"
                yield Fault("line", number, cause)


def production_faults(
    sites: Sequence[Site], lines: Sequence[Line], rate: Number
) -> Iterator[Fault]:
    """Orders that no line can make, and rates that are too low to compute with."""
    if not lines:
        return
    products = set(map(_product, sites[1:]))
    largest = max(map(_demand, sites))
    made = set()
    for number, line in enumerate(lines, 1):
        own = rate if line.rate is None else line.rate
        rates = {product: line.rates.get(product, own) for product in products}
        made |= {product for product in products if rates[product]}
        if any(0 < each * LARGEST < largest for each in rates.values()):
            cause = f"its rate is so low that an order takes more than {LARGEST:,} to make"
            yield Fault("line", number, cause)
    for number, site in enumerate(sites[1:] if products - made else (), 1):
        if site.product not in made:
            cause = f"no line can make its order: every line's rate for product {site.product} is 0"
            yield Fault("site", number, cause)
