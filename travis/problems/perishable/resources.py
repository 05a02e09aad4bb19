"""Products, lines and vehicles, and the declaration of all that they have."""

from collections.abc import Callable, Iterable, Mapping
from numbers import Integral
from typing import Any, TypeVar

from travis.core.errors import InputError, place
from travis.core.numbers import INF, LARGEST, Number, exact, plain
from travis.problems.attributes import Unit, attribute
from travis.problems.details import Details, details_attribute
from travis.problems.read_only import ReadOnlyDict
from travis.problems.record import Record, record_fault, validated
from travis.problems.rules import Rule

R = TypeVar("R", bound=Record)

MOST_PRODUCTS = 10_000
MOST_LINES = 1_000
MOST_VEHICLES = 10_000

PRODUCTS = Rule("products", "products")
LINES = Rule("lines", "several lines or a line's own rates")
LINE_HOURS = Rule("line-hours", "a line's hours")
SHIFTS = Rule("shifts", "shifts")


class Rates(ReadOnlyDict[int, Number]):
    """A line's rates by product."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))


def _name(of: str) -> Any:
    return attribute(f"the {of}'s name", f"What the {of} is called.", rule=None, default="")


class Product(Record, unpacks=2):
    """A kind of goods. Product 0 needs no record: it has the instance's lifespan."""

    lifespan: Number | None = attribute(
        "the product's lifespan",
        "How long its orders keep; inf for no limit. Empty: the instance's lifespan.",
        rule=PRODUCTS,
        default=None,
        unit=Unit.DURATION,
        infinite=True,
        inherited=True,
    )
    name: str = _name("product")


class Line(Record, unpacks=6):
    """A production line, which makes one order at a time."""

    opens: Number = attribute(
        "the line's opening time",
        "No order on this line starts earlier.",
        rule=LINE_HOURS,
        default=0,
        unit=Unit.MOMENT,
    )
    closes: Number = attribute(
        "the line's closing time",
        "No order on this line ends later; inf for no limit.",
        rule=LINE_HOURS,
        default=INF,
        unit=Unit.MOMENT,
        infinite=True,
    )
    rate: Number | None = attribute(
        "the line's rate",
        "Units that this line makes per unit of time. Empty: the instance's production rate.",
        rule=LINES,
        default=None,
        infinite=True,
        inherited=True,
    )
    rates: Mapping[int, Number] = attribute(
        "the line's rates by product",
        "Its rate for single products. A rate of 0 means that it cannot make the product.",
        rule=LINES,
        default=Rates(),
    )
    changeover: Number = attribute(
        "the changeover",
        "The least pause between consecutive orders of different products.",
        rule=Rule("changeover", "changeovers"),
        default=0,
        unit=Unit.DURATION,
    )
    name: str = _name("line")


class Vehicle(Record, unpacks=7):
    """A vehicle's shift and costs. Its capacity is in the instance's `capacities`."""

    opens: Number = attribute(
        "the shift's start",
        "Its first loading starts no earlier.",
        rule=SHIFTS,
        default=0,
        label="Shift starts",
        unit=Unit.MOMENT,
    )
    closes: Number = attribute(
        "the shift's end",
        "It is back no later; inf for no limit.",
        rule=SHIFTS,
        default=INF,
        label="Shift ends",
        unit=Unit.MOMENT,
        infinite=True,
    )
    loading: Number = attribute(
        "the loading time",
        "The time just before each departure. It starts once the tour's orders are complete.",
        rule=Rule("loading", "loading times"),
        default=0,
        unit=Unit.DURATION,
    )
    tours: int | None = attribute(
        "the limit on tours",
        "The most tours that it drives; inf for no limit.",
        rule=Rule("tour-limit", "a limit on tours"),
        default=None,
        infinite=True,
    )
    cost: Number = attribute(
        "the vehicle's cost",
        "Paid once if it is used.",
        rule=Rule("vehicle-cost", "a cost per vehicle"),
        default=0,
    )
    travel_cost: Number | None = attribute(
        "the vehicle's travel cost",
        "What a unit of its travel time costs. Empty: the instance's travel weight.",
        rule=Rule("travel-cost", "a vehicle's own travel cost"),
        default=None,
        inherited=True,
    )
    name: str = _name("vehicle")
    details: Details = details_attribute("the vehicles' own columns")


PLAIN_LINE = Line()
PLAIN_VEHICLE = Vehicle()


def validated_resources(kind: type[R], given: Iterable[R]) -> tuple[R, ...]:
    """Products, lines or vehicles with exact numbers. One that is not allowed is refused."""
    noun = kind.__name__.lower()
    if isinstance(given, Record) or not isinstance(given, Iterable):
        raise _no_sequence(kind, given)
    records = tuple(given)
    for record in records:
        if not isinstance(record, kind if isinstance(record, Record) else tuple | list):
            raise _no_sequence(kind, record)
    return validated(kind, records, lambda index: f"{noun} {index + 1}") if records else ()


def _no_sequence(kind: type, given: object) -> InputError:
    name = kind.__name__
    return InputError(f"the {name.lower()}s must be a sequence of travis.{name}, not {given!r}")


def with_exact_rates(line: Line, title: str) -> Line:
    """The line with read-only, exact rates. One that is not allowed is refused under `title`."""
    if not isinstance(line.rates, Mapping):
        raise InputError(f"{title}: the rates must map products to numbers")
    for product in line.rates:
        if not isinstance(product, Integral):
            raise InputError(f"{title}: the rates name products by their numbers, not {product!r}")
    with place(title):
        rates = Rates({int(product): exact(rate) for product, rate in sorted(line.rates.items())})
    for product, rate in rates.items():
        if fault := rate_fault(product, rate):
            raise InputError(f"{title}: {fault}")
    return line._replace(rates=rates)


def rate_fault(product: int, rate: Number) -> str | None:
    if 0 <= rate <= LARGEST or rate == INF:
        return None
    return (
        f"the rate for product {product} must be between 0 and {LARGEST:,}, or inf,"
        f" not {plain(rate)}"
    )


def line_fault(line: Line, at: Callable[[Number], str] = plain) -> str | None:
    """Why this cannot be a line, if it cannot. `at` writes a time."""
    if line.closes < line.opens:
        return f"it closes at {at(line.closes)}, before it opens at {at(line.opens)}"
    return record_fault(line)


def vehicle_fault(vehicle: Vehicle, at: Callable[[Number], str] = plain) -> str | None:
    """Why this cannot be a vehicle, if it cannot. `at` writes a time."""
    if vehicle.closes < vehicle.opens:
        return f"the shift ends at {at(vehicle.closes)}, before it starts at {at(vehicle.opens)}"
    return record_fault(vehicle)
