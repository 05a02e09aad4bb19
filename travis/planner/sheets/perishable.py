"""The sheets of a perishable plan: what to sort out, a list per line, and a sheet per vehicle."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

from travis.core.numbers import INF, TOLERANCE, Number
from travis.core.words import counted
from travis.planner import figures as day_figures
from travis.planner.sheets import wording
from travis.planner.sheets.columns import Columns, figures, texts
from travis.planner.sheets.contents import Cell, Column, Filled, Section, Sheet, Table
from travis.problems.base import Violation
from travis.problems.perishable import unserved
from travis.problems.perishable.checker import check
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Job, Plan, Schedule, Trip, in_sequence
from travis.problems.perishable.site import Site
from travis.problems.speech import capitalised

MOST_EXPLAINED = 10
"""With more unserved orders than this, the sheet gives no reasons: each takes a search."""


def sheets(
    instance: Instance,
    model: str,
    plan: Plan,
    known: Sequence[Violation],
    left_out: Collection[str],
) -> Iterator[Sheet]:
    """The plan's schedule is checked here. Violations that are `known` already are listed too."""
    day = _Day(instance, model, plan, known, left_out)
    if sections := list(day.troubles()):
        yield Sheet(wording.DISPATCH, day.outcome(), tuple(sections))
    if plan.tours or day.waste:
        yield from map(day.line_sheet, day.lines())
    yield from map(day.vehicle_sheet, day.vehicles())


class _Day:
    def __init__(
        self,
        instance: Instance,
        model: str,
        plan: Plan,
        known: Sequence[Violation],
        left_out: Collection[str],
    ) -> None:
        self.instance = instance
        self.model = model
        self.plan = plan
        self.columns = Columns(instance, left_out)
        self.speech = self.columns.speech
        self.schedule = schedule = plan.schedule or Schedule()
        self.waste = plan.waste
        self.gone = plan.past.cancelled if plan.past else ()
        self.cancelled = [order for order in self.gone if not order.held]
        self.jobs = {job.customer: job for job in schedule.production}
        self.ageing_from = schedule.ageing_from(instance.ages_by_batch)
        by_first_stop = {trip.stops[0].customer: trip for trip in schedule.trips if trip.stops}
        self.trips = [by_first_stop[tour.customers[0]] for tour in plan.tours]
        self.tour_of = {i: index for index, tour in enumerate(plan.tours) for i in tour.customers}
        found = check(instance, model, plan).violations
        self.violations = list({each.message: each for each in (*known, *found)}.values())
        self.on_line: dict[int, list[str]] = defaultdict(list)  # by customer
        self.at_stop: dict[int, list[str]] = defaultdict(list)  # by customer
        self.on_tour: dict[Trip, list[str]] = defaultdict(list)
        for violation in found:
            self._place(violation)

    def outcome(self) -> tuple[str, ...]:
        instance = self.instance
        load = self._load(self.plan.served)
        return (
            f"{len(self.plan.served):,} of {counted(instance.n, 'order')} served",
            f"{self.speech.load(load)} of {self.speech.load(instance.total_demand)}",
        )

    def troubles(self) -> Iterator[Section]:
        yield from wording.broken_rules(self.violations)
        if left := [i for i in self.instance.customers if i not in self.tour_of]:
            explained = left if len(left) <= MOST_EXPLAINED and not self.violations else ()
            reasons = [unserved.reason(self.instance, self.model, self.plan, i) for i in explained]
            cells = [Cell(capitalised(reason)) for reason in reasons]
            why = [(Column("Why", across=True), cells)] if reasons else []
            yield self._listed("Not served", self._names(left), self._sites(left), why)
        if held := self.instance.terms.held:
            names = texts("Customer", (site.name or "without a name" for site in held), strong=True)
            yield self._listed("Held back", names, held, [])
        if self.waste:
            yield self._wasted()
        if self.cancelled:
            columns = (
                texts("Customer", (order.name for order in self.cancelled), strong=True),
                texts("Wasted", ("yes" if order.job else "no" for order in self.cancelled)),
            )
            yield Section("Cancelled", (Table.of("", columns),))

    def vehicles(self) -> list[int]:
        """Those that drive, and those that were to drive before a replanning."""
        earlier = self.plan.past.agreed.trips if self.plan.past else ()
        driving = {trip.vehicle for trip in (*self.trips, *earlier)}
        return sorted((driving | {order.vehicle for order in self.gone}) - {0})

    def lines(self) -> list[int]:
        used = {job.line for job in self.schedule.production}
        return sorted(used.union(range(1, self.instance.line_count + 1)))

    def line_sheet(self, line: int) -> Sheet:
        title = f"Production: {self.speech.line(line)}"
        caution = wording.caution(self.violations)
        jobs = in_sequence(
            job for job in (*self.schedule.production, *self.waste) if job.line == line
        )
        cancelled = tuple(
            f"Cancelled and wasted: {order.name}, begun at {self.speech.moment(order.job.start)}."
            for order in self.cancelled
            if order.job and order.job.line == line
        )
        if not jobs:
            return Sheet(title, ("Nothing to make",), (Section("", warnings=cancelled),), caution)
        customers = [job.customer for job in jobs]
        facts = (
            counted(len(jobs), "order"),
            self.speech.span(jobs[0].start, jobs[-1].end),
            self._totals(customers),
        )
        section = Section("", (self._production(jobs),), warnings=cancelled)
        return Sheet(title, facts, (section,), caution)

    def vehicle_sheet(self, number: int) -> Sheet:
        speech = self.speech
        vehicle = self.instance.vehicle(number)
        own = [index for index, trip in enumerate(self.trips) if trip.vehicle == number]
        stops = sum(len(self.trips[index].stops) for index in own)
        facts = [f"{header}: {text}" for header, text in vehicle.details]
        if vehicle.closes != INF:
            facts.append(f"shift {speech.span(vehicle.opens, vehicle.closes)}")
        facts += [counted(len(own), "tour"), counted(stops, "stop")]
        sections = list(map(self._tour, own))
        if names := [order.name for order in self.cancelled if order.vehicle == number]:
            sections.insert(0, Section("", warnings=(f"Cancelled: {', '.join(names)}.",)))
        return Sheet(
            capitalised(speech.vehicle(number)),
            tuple(facts),
            tuple(sections),
            wording.caution(self.violations),
        )

    def _place(self, violation: Violation) -> None:
        """Write it where the person who meets it will read it."""
        if violation.tour is None:
            self.on_line[violation.customer or 0].append(wording.said(violation))
        elif violation.customer:
            self.at_stop[violation.customer].append(wording.said(violation))
        else:
            self.on_tour[self.schedule.trips[violation.tour - 1]].append(wording.said(violation))

    def _listed(
        self, heading: str, names: Filled, sites: Sequence[Site], more: Iterable[Filled]
    ) -> Section:
        columns = (
            *self.columns.for_driver(names, sites),
            *self._goods(sites),
            self._windows(sites),
            *more,
        )
        load = self.speech.load(sum(site.demand for site in sites))
        remark = f"{counted(len(sites), 'order')} · {load}"
        return Section(heading, (Table.of("", columns),), remark)

    def _wasted(self) -> Section:
        customers = [job.customer for job in self.waste]
        more = (
            self.columns.times("Made by", (job.end for job in self.waste)),
            texts("On", (capitalised(self.speech.line(job.line)) for job in self.waste)),
            texts("Made again", ("yes" if i in self.tour_of else "no" for i in customers)),
        )
        return self._listed("Wasted", self._names(customers), self._sites(customers), more)

    def _production(self, jobs: Sequence[Job]) -> Table:
        customers = [job.customer for job in jobs]
        sites = self._sites(customers)
        wasted = set(self.waste)
        tours = [None if job in wasted else self.tour_of[job.customer] for job in jobs]
        columns = (
            self.columns.times("Start", (job.start for job in jobs), strong=True),
            self.columns.times("Ready", (job.end for job in jobs)),
            self.columns.quantities(sites),
            texts("Product", map(self._product, sites)),
            *self.columns.for_cook(self._names(customers, strong=False), sites),
            texts("Goes on", map(self._goes_on, tours)),
            self.columns.times(
                "Loading", (None if tour is None else self._loading(tour) for tour in tours)
            ),
        )
        warnings = [
            ["Wasted: do not load this one."] if job in wasted else self.on_line[job.customer]
            for job in jobs
        ]
        return Table.of("", columns, warnings, ticked=True)

    def _tour(self, index: int) -> Section:
        speech = self.speech
        trip = self.trips[index]
        arrivals = self._arrivals(trip)
        loading = self._loading(index)
        remark = [f"load at {speech.moment(loading)}"] if loading != trip.departure else []
        remark.append(f"leave at {speech.moment(trip.departure)}")
        remark.append(f"back at {speech.moment(arrivals[-1])}")
        length = day_figures.kilometres(self.instance, Plan((self.plan.tours[index],)))
        if length is not None:
            remark.append(speech.kilometres(length))
        if (past := self.plan.past) and self.plan.tours[index] in past.trip_of:
            remark.append("done" if arrivals[-1] <= past.now else "already begun")
        tables = self._loading_list(index), self._stops(trip, arrivals[:-1])
        warnings = tuple(self.on_tour[trip])
        route = self.plan.tours[index].customers
        return Section(f"Tour {index + 1}", tables, " · ".join(remark), warnings, route)

    def _loading_list(self, index: int) -> Table:
        customers = self.plan.tours[index].customers[::-1]
        sites = self._sites(customers)
        columns = (
            figures("Stop", range(len(customers), 0, -1)),
            *self._goods(sites, if_mixed=True),
            *self.columns.for_loader(self._names(customers, strong=False), sites),
        )
        title = f"Loading list, last stop first: {self._totals(customers)}"
        return Table.of(title, columns, ticked=True)

    def _stops(self, trip: Trip, arrivals: Sequence[Number]) -> Table:
        customers = [stop.customer for stop in trip.stops]
        deliveries = [stop.time for stop in trip.stops]
        sites = self._sites(customers)
        arrive = self.columns.times("Arrive", map(min, arrivals, deliveries))
        deliver = self.columns.times("Deliver", deliveries, strong=True)
        waits = [cell.text for cell in arrive[1]] != [cell.text for cell in deliver[1]]
        columns = (
            figures("Stop", range(1, len(customers) + 1), strong=True),
            *([arrive] if waits else []),
            deliver,
            self._windows(sites),
            *self.columns.for_driver(self._names(customers), sites),
            *self._goods(sites, if_mixed=True),
            self.columns.times("Fresh until", map(self._expiry, customers)),
            *self.columns.remaining(sites),
        )
        warnings = [self._warnings(*stop) for stop in trip.stops]
        return Table.of("Stops", columns, warnings, ticked=True)

    def _warnings(self, customer: int, time: Number) -> list[str]:
        late = time - self.instance.sites[customer].closes
        if late > TOLERANCE and self.instance.soft_windows:
            return [f"Late by {self.speech.duration(late)}.", *self.at_stop[customer]]
        return self.at_stop[customer]

    def _arrivals(self, trip: Trip) -> list[Number]:
        """At each stop, and then at the plant."""
        instance = self.instance
        here = 0
        leaves = trip.departure
        arrivals = []
        for customer, time in (*trip.stops, (0, 0)):
            arrivals.append(leaves + instance.travel(here, customer))
            here = customer
            leaves = time + instance.sites[customer].service
        return arrivals

    def _loading(self, tour: int) -> Number:
        trip = self.trips[tour]
        return trip.departure - self.instance.vehicle(trip.vehicle).loading

    def _goes_on(self, tour: int | None) -> str:
        if tour is None:
            return ""
        return f"{capitalised(self.speech.vehicle(self.trips[tour].vehicle))}, tour {tour + 1}"

    def _expiry(self, customer: int) -> Number:
        return self.ageing_from.get(customer, INF) + self.instance.lifespan_of(customer)

    def _windows(self, sites: Sequence[Site]) -> Filled:
        cells = [Cell(self.speech.span(site.opens, site.closes)) for site in sites]
        return Column("Window", figure=True), cells

    def _goods(self, sites: Sequence[Site], if_mixed: bool = False) -> Iterator[Filled]:
        """A tour's only product is named once, above its loading list."""
        yield self.columns.quantities(sites)
        if not if_mixed or len({site.product for site in sites}) > 1:
            yield texts("Product", map(self._product, sites))

    def _names(self, customers: Iterable[int], strong: bool = True) -> Filled:
        sites = self.instance.sites
        names = (self.speech.customer(i) if sites[i].name else f"Customer {i}" for i in customers)
        return texts("Customer", names, strong)

    def _sites(self, customers: Iterable[int]) -> list[Site]:
        return [self.instance.sites[i] for i in customers]

    def _product(self, site: Site) -> str:
        return self.speech.product(site.product) if site.product else ""

    def _load(self, customers: Iterable[int]) -> Number:
        return sum(site.demand for site in self._sites(customers))

    def _totals(self, customers: Sequence[int]) -> str:
        """'54 trays (40 Hot meals, 14 Sandwiches)'."""
        by_product: dict[str, Number] = defaultdict(int)
        for site in self._sites(customers):
            by_product[self._product(site)] += site.demand
        total = self.speech.load(self._load(customers))
        if not self.speech.load_unit:
            total += " units"
        if len(by_product) == 1:
            (product,) = by_product
            return f"{total} of {product}" if product else total
        parts = (
            f"{name or 'other'}: {self.speech.load(load)}" for name, load in by_product.items()
        )
        return f"{total} ({', '.join(parts)})"
