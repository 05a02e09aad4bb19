"""What the inspector says about a site."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from travis.core.numbers import INF
from travis.core.words import counted
from travis.gui.adapters.base import Insight, Offer
from travis.gui.adapters.fields import heading
from travis.gui.adapters.perishable import derived, planning, timings
from travis.gui.adapters.perishable.charts import wording
from travis.gui.adapters.perishable.timetable import Stops
from travis.gui.document.state import Shown, State
from travis.problems.perishable import explain
from travis.problems.perishable.checker import avoidable, check
from travis.problems.perishable.editing import locate
from travis.problems.perishable.instance import MOST_VEHICLES, Instance
from travis.problems.perishable.models import traits
from travis.problems.perishable.plan import Plan
from travis.problems.perishable.remedies import remedies
from travis.problems.speech import Speech, capitalised

MOST_REMEDIES = 3
MOST_AT_ONCE = 100
"""In a plan of more orders, what blocks one is told before its remedies are sought."""
SEEKING = "Looking for remedies…"


def inspect(shown: Shown, site: int) -> Insight:
    *_, last = stages(shown, site, lambda: False)
    return last


def stages(shown: Shown, site: int, stopped: Callable[[], bool]) -> Iterator[Insight]:
    name = heading(shown.instance, site, "The plant")
    plan = planning.plan_of(shown)
    faults = [
        f"⚠ {v.message}"
        for v in (shown.report.violations if shown.report else ())
        if v.customer == site
    ]
    asked = list(wording.asked(shown.instance, site)) if shown.planning else []
    own = wording.details(shown.instance, site)
    if site == 0:
        yield Insight(name, [*asked, *_workload(shown.instance, plan), *faults, *own])
    elif site in plan.production:
        label = "Take it out of this plan" if shown.planning else "Reject it"
        reject = Offer(label, partial(planning.reject, shown, [site]))
        lines = [*faults, *asked, *_served(shown, site), *own]
        yield Insight(f"{name} is served", lines, [reject, *planning.holding(shown, [site])])
    else:
        large = _too_large(shown, site) if shown.planning or shown.speech.has_units else None
        for lines, offers in [large] if large else _unserved(shown, site, stopped):
            offers = [*offers, *planning.holding(shown, [site])]
            yield Insight(f"{name} is unserved", [*asked, *lines], offers)


def _too_large(shown: Shown, customer: int) -> tuple[list[str], list[Offer]] | None:
    from travis.gui.adapters.perishable import terms  # not needed to start the window

    return terms.too_large(shown, customer)


def _workload(instance: Instance, plan: Plan) -> Iterator[str]:
    speech = Speech.for_messages(instance)
    for line in range(1, instance.line_count + 1):
        orders = plan.sequence(line)
        busy = sum(instance.making_time(i, line) for i in orders)
        title = capitalised(speech.line(line))
        made = counted(len(orders), "order")
        yield f"{title} makes {made} and is busy for {speech.duration(busy)}."


def _served(shown: Shown, customer: int) -> Iterator[str]:
    instance = shown.instance
    timing = shown.derived(derived.timing)
    plan = timing.plan
    tour, position, _ = locate(plan, customer) or (0, 0, None)
    speech = Speech.for_messages(instance)
    at = speech.moment
    yield f"Stop {position + 1} of tour {tour + 1}, {speech.vehicle(plan.tours[tour].vehicle)}."
    early, late = (
        each.trips[tour].stops[position].time for each in (timing.earliest, timing.latest)
    )
    if shown.planning:
        yield from _its_day(shown, customer)
        if at(early) != at(late):
            yield f"This plan could deliver it at any time from {at(early)} to {at(late)}."
        return
    if instance.line_count > 1:
        line = plan.line_of(customer)
        sequence = plan.sequence(line)
        turn = f"{sequence.index(customer) + 1} of {len(sequence)}"
        yield f"{capitalised(speech.line(line))} makes it as order {turn}."
    slack = speech.duration(late - early)
    yield f"Delivered at {at(early)} in the ESS and {at(late)} in the LSS: a slack of {slack}."
    if 0 <= (spare := instance.sites[customer].closes - early) < INF:
        closes = at(instance.sites[customer].closes)
        yield f"Its window closes at {closes}, so the ESS has {speech.duration(spare)} to spare."
    lifespan = instance.lifespan_of(customer)
    for look, times in timings.on_show(shown):
        time = times.schedule.trips[tour].stops[position].time
        age = time - times.schedule.ageing_from(instance.ages_by_batch)[customer]
        left = (
            f", with {max(0, 1 - float(age / lifespan)):.0%} of its life left"
            if 0 < lifespan < INF
            else ""
        )
        yield f"{look.short}: its age at delivery is {speech.duration(age)}{left}."


def _its_day(shown: Shown, customer: int) -> Iterator[str]:
    """A served order at the times on show, from its line to the door."""
    speech = shown.speech
    at = speech.moment
    stops = shown.derived(Stops)
    stop = stops.stop_of[customer]
    times = timings.on_show(shown)[0].times
    line = speech.line(int(stops.line[stop]))
    yield f"Made on {line} from {at(times.start[stop])} to {at(times.end[stop])}."
    leaves = at(times.departure[stops.tour[stop]])
    age = float(times.age[stop])
    kept = float(shown.instance.terms.true_lifespan(shown.instance.lifespan_of(customer)))
    rest = speech.duration(kept - age)
    left = f", with {rest} of its {speech.lifespan} left" if age <= kept < INF else ""
    delivered = at(times.delivery[stop])
    yield f"Leaves at {leaves}. Delivered at {delivered}, {speech.duration(age)} old{left}."


def _unserved(
    shown: Shown, customer: int, stopped: Callable[[], bool]
) -> Iterator[tuple[list[str], list[Offer]]]:
    instance = shown.instance
    model = shown.model
    plan = planning.plan_of(shown)
    ways = explain.insertions(instance, model, plan, customer)
    best = ways[0]
    before = shown.report or check(instance, model, plan)
    if best.fits:
        effect = explain.effect(instance, before, best.report)
        serve = Offer("Serve it", partial(planning.with_plan, shown, best.plan))
        yield [f"It fits {_where(instance, best.plan, customer)}, and would {effect}."], [serve]
        return
    if any(fault.rule != "required" for fault in avoidable(instance, model, plan, before)):
        yield ["The plan already breaks a rule. Mend that first, or solve again."], []
        return
    place = "The best place for it" if shown.planning else "Its cheapest insertion"
    lines = [f"{place}, {_where(instance, best.plan, customer)}, is blocked:"]
    lines += [f"• {blocker.text}" for blocker in explain.blockers(instance, model, best, customer)]
    if len(plan.production) > MOST_AT_ONCE:
        yield [*lines, SEEKING], []
    offers = [
        Offer(capitalised(remedy.text), partial(_admitted, shown, remedy.instance, remedy.plan))
        for remedy in remedies(instance, model, ways, customer, stopped)[:MOST_REMEDIES]
    ]
    if stopped():
        return
    if traits(model).whole_fleet and len(instance.capacities) < MOST_VEHICLES:
        larger = instance.with_vehicles(len(instance.capacities) + 1)
        if (way := explain.insertions(larger, model, plan, customer)[0]).fits:
            offers.append(Offer("Add a vehicle", partial(_admitted, shown, larger, way.plan)))
    yield [*lines, "To admit it:"] if offers else lines, offers


def _where(instance: Instance, plan: Plan, customer: int) -> str:
    index, position, _ = locate(plan, customer) or (0, 0, None)
    vehicle, stops = plan.tours[index]
    speech = Speech.for_messages(instance)
    made = f" (made on {speech.line(plan.line_of(customer))})" if instance.line_count > 1 else ""
    if len(stops) == 1:
        return f"in a tour of its own on {speech.vehicle(vehicle)}{made}"
    if position:
        return f"after {speech.customer(stops[position - 1])}{made}"
    return f"before {speech.customer(stops[1])}{made}"


def _admitted(shown: Shown, instance: Instance, plan: Plan) -> State:
    return replace(planning.with_plan(shown, plan), instance=instance)
