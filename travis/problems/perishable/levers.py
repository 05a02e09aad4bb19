"""The edits of an instance that may admit a blocked customer. A rule's remedies are listed here."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from travis.core.numbers import INF, LARGEST, Number, decimals, exact, pretty
from travis.problems.base import Violation
from travis.problems.perishable.explain import Insertion, blocking
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Plan
from travis.problems.speech import Speech

MOST_NAMED = 3
"""Up to this many late customers each get an amount of their own; more share one."""

Pull = Callable[[Instance, Number], Instance]


class Lever(NamedTuple):
    """The last {} in `text` is the place for the amount, which is at most `limit`."""

    text: str
    pull: Pull
    unit: Number
    limit: Number
    last_resort: bool = False  # its amount is no time or load, so it is offered after the others
    write: Callable[[Number, int], str] = pretty  # an amount, to so many decimal places

    def words(self, amount: Number) -> str:
        before, _, after = self.text.rpartition("{}")  # a name before it may have braces too
        return before + self.write(amount, 6) + after


def levers_for(
    instance: Instance, cheapest: Insertion, customer: int
) -> tuple[list[Lever], list[Lever]]:
    """Those that together clear every violation, and others that may do it alone."""
    case = _Case(instance, cheapest.plan, blocking(cheapest.report), customer)
    needed = [*case.windows(), *case.closing_times(), *case.lifespans(), *case.loads()]
    return needed, [*case.own_window(), *case.earlier_starts(), *case.rates()]


class _Case:
    """A plan that serves the customer, and what it breaks."""

    def __init__(
        self, instance: Instance, plan: Plan, violations: Sequence[Violation], customer: int
    ) -> None:
        self.instance = instance
        self.plan = plan
        self.violations = violations
        self.customer = customer
        sizes = [violation.size for violation in violations]
        self.speech = Speech.for_messages(instance)
        finest = exact(Decimal(1).scaleb(-min(2, decimals(sizes))))
        loads = decimals(each.size for each in violations if each.rule == "capacity")
        self.unit = 1 if self.speech.clock else finest
        self.load_unit = exact(Decimal(1).scaleb(-min(2, loads))) if self.speech.clock else finest
        latest = max(site.closes for site in instance.sites)
        self.far = min(LARGEST // 4, 2 * int(sum(sizes) + latest) + 2)
        self.late = self._customers("window")

    def windows(self) -> Iterator[Lever]:
        late = self.late
        for group in [(i,) for i in late] if len(late) <= MOST_NAMED else [late]:
            other = f"the window of {self.speech.site(group[0])}"
            whose = "its window" if group == (self.customer,) else other
            text = f"extend {whose if len(group) == 1 else f'{len(group)} windows'} by {{}}"
            yield self._more(text, "sites", group, "closes")

    def closing_times(self) -> Iterator[Lever]:
        if self.instance.closing_time != INF:
            yield self._more("close the plant {} later", "sites", [0], "closes")
        for k in self._vehicles("shift"):
            text = f"end the shift of {self.speech.vehicle(k)} {{}} later"
            yield self._more(text, "vehicles", [k - 1], "closes")
        for line in sorted(set(map(self.plan.line_of, self._customers("line-hours")))):
            text = f"close {self.speech.line(line)} {{}} later"
            yield self._more(text, "lines", [line - 1], "closes")

    def lifespans(self) -> Iterator[Lever]:
        instance = self.instance
        speech = self.speech
        if instance.lifespan != INF:
            text = f"extend the {speech.lifespan} by {{}}"
            yield Lever(text, _lifespan, self.unit, self.far, write=speech.duration)
        expiring = (self.customer, *self._customers("lifespan"))
        for k in sorted({instance.sites[i].product for i in expiring} - {0}):
            if instance.products[k - 1].lifespan not in (None, INF):
                text = f"extend the {speech.lifespan} of {speech.product(k)} by {{}}"
                yield self._more(text, "products", [k - 1], "lifespan")

    def loads(self) -> Iterator[Lever]:
        speech = self.speech
        for k in self._vehicles("capacity"):
            text = f"enlarge {speech.vehicle(k)} by {{}}"
            yield Lever(text, partial(_capacity, k), self.load_unit, self.far, write=speech.load)
        for k in self._vehicles("tour-limit"):
            pull = partial(_shifted, "vehicles", [k - 1], "tours", 1)
            text = f"raise the tour limit of {speech.vehicle(k)} by {{}}"
            yield Lever(text, pull, 1, len(self.plan.tours))

    def own_window(self) -> Iterator[Lever]:
        if self.customer not in self.late or len(self.late) > MOST_NAMED:
            yield self._more("extend its window by {}", "sites", [self.customer], "closes")
        yield self._less("open its window {} earlier", "sites", self.customer, "opens")

    def earlier_starts(self) -> Iterator[Lever]:
        instance = self.instance
        customer = self.customer
        k = next(tour.vehicle for tour in self.plan.tours if customer in tour.customers)
        line = self.plan.line_of(customer)
        title = self.speech.line(line)
        vehicle = self.speech.vehicle(k)
        choices = (
            ("release its order {} earlier", "sites", customer, "release"),
            (f"start the shift of {vehicle} {{}} earlier", "vehicles", k - 1, "opens"),
            (f"shorten the loading of {vehicle} by {{}}", "vehicles", k - 1, "loading"),
            (f"open {title} {{}} earlier", "lines", line - 1, "opens"),
            (f"shorten the changeover of {title} by {{}}", "lines", line - 1, "changeover"),
        )
        for text, part, index, name in choices:
            records = getattr(instance, part)
            if index < len(records) and getattr(records[index], name):
                yield self._less(text, part, index, name)

    def rates(self) -> Iterator[Lever]:
        """The rate at which the customer's order is made, wherever that is stated."""
        number = self.plan.line_of(self.customer)
        line = self.instance.line(number)
        title = self.speech.line(number)
        product = self.instance.sites[self.customer].product
        rate = self.instance.rate_of(product, number)
        if rate in (0, INF):
            return
        pull: Pull = _rate
        whose = ""
        if product in line.rates:
            pull = partial(_product_rate, number, product)
            whose = f" of {title} for {self.speech.product(product)}"
        elif line.rate is not None:
            pull = partial(_shifted, "lines", [number - 1], "rate", 1)
            whose = f" of {title}"
        step = exact(Decimal(1).scaleb(Decimal(rate).adjusted() - 1))
        text = f"raise the rate{whose} by {{}}"
        yield Lever(text, pull, step, 9 * rate, last_resort=True, write=self.speech.rate)

    def _customers(self, rule: str) -> tuple[int, ...]:
        return tuple(v.customer for v in self.violations if v.rule == rule and v.customer)

    def _vehicles(self, rule: str) -> list[int]:
        tours = (v.tour for v in self.violations if v.rule == rule and v.tour)
        return sorted({self.plan.tours[tour - 1].vehicle for tour in tours})

    def _more(self, text: str, part: str, indices: Sequence[int], name: str) -> Lever:
        pull = partial(_shifted, part, indices, name, 1)
        return self._in_time(text, pull, self.far)

    def _less(self, text: str, part: str, index: int, name: str) -> Lever:
        present = getattr(getattr(self.instance, part)[index], name)
        pull = partial(_shifted, part, [index], name, -1)
        return self._in_time(text, pull, present)

    def _in_time(self, text: str, pull: Pull, limit: Number) -> Lever:
        """With names, 'Van 1 earlier by 43 min' reads better than 'Van 1 43 min earlier'."""
        before, _, after = text.rpartition("{} ")
        if self.speech.has_units and after in ("earlier", "later"):
            text = f"{before}{after} by {{}}"
        return Lever(text, pull, self.unit, limit, write=self.speech.duration)


def _shifted(
    part: str, indices: Sequence[int], name: str, sign: int, instance: Instance, amount: Number
) -> Instance:
    """The instance with an attribute of some of its sites, products, lines or vehicles changed."""
    records = list(getattr(instance, part))
    for index in indices:
        value = getattr(records[index], name) + sign * amount
        records[index] = records[index]._replace(**{name: value})
    return replace(instance, **{part: tuple(records)})  # type: ignore[arg-type]


def _lifespan(instance: Instance, amount: Number) -> Instance:
    return replace(instance, lifespan=instance.lifespan + amount)


def _rate(instance: Instance, amount: Number) -> Instance:
    return replace(instance, rate=instance.rate + amount)


def _product_rate(number: int, product: int, instance: Instance, amount: Number) -> Instance:
    lines = list(instance.lines)
    line = lines[number - 1]
    lines[number - 1] = line._replace(rates={**line.rates, product: line.rates[product] + amount})
    return replace(instance, lines=tuple(lines))


def _capacity(vehicle: int, instance: Instance, amount: Number) -> Instance:
    fleet = list(instance.capacities)
    fleet[vehicle - 1] += amount
    return replace(instance, capacities=tuple(fleet))
