"""Asking for each kind of event."""

from collections.abc import Callable
from functools import partial

from travis.core.errors import place
from travis.core.numbers import Number, plain
from travis.formats.text.typed_times import typed_clock_time, typed_duration, typed_moment
from travis.gui.adapters.perishable import edits, now
from travis.gui.document.state import State
from travis.gui.planner.host import Host
from travis.gui.planner.now.event_dialog import EventDialog, Question, Subject
from travis.planner import terms
from travis.planner.replan import events
from travis.problems.identity import order_number
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.plan import Past, Tour, tour_of
from travis.problems.speech import DAY, Speech, capitalised

Outage = Callable[[Instance, Past, int, Number], Instance]


def typed_time(speech: Speech, text: str) -> Number:
    return typed_clock_time(text) if speech.clock else typed_moment(text)


def as_typed(speech: Speech, time: Number) -> str:
    """The time as `typed_time` reads it."""
    return speech.moment(time) if speech.clock and time < DAY else plain(time)


class Events:
    """`has_begun` says whether there is a now, and asks for one if there is not."""

    def __init__(self, host: Host, has_begun: Callable[[], bool]) -> None:
        self._host = host
        self._document = host.document
        self._has_begun = has_begun

    def rush_order(self) -> None:
        from travis.gui.planner.terms.order_form import ask_order

        document = self._document
        if not self._has_begun():
            return
        title = "Add a rush order"
        site = ask_order(self._host.window, document.state.instance, title, document.state.now)
        state = document.shown.state  # a run may have gone on behind the form
        if site is not None and document.attempt(
            title, lambda: edits.with_instance(state, terms.with_order(state.instance, site))
        ):
            document.select({document.state.instance.n})

    def cancel_order(self) -> None:
        if not self._has_begun():
            return
        shown = self._document.shown
        past = shown.plan.past
        delivered = {i for trip in past.trips for i, time in trip.stops if time < past.now}
        waiting = [i for i in shown.instance.customers if i not in delivered]
        subjects = [Subject(self._order_title(i), partial(_cancelled, i)) for i in waiting]
        chosen = next((row for row, i in enumerate(waiting) if i in shown.selection), -1)
        about = "The order leaves the day. If it has been begun, it is waste."
        question = Question("Cancel an order", about, "Cancel the order", subjects, chosen)
        self._ask(question, "every order has been delivered")

    def take_out(self) -> None:
        if not self._has_begun():
            return
        shown = self._document.shown
        speech = shown.speech
        fleet = range(1, len(shown.instance.capacities) + 1)
        lines = range(1, shown.instance.line_count + 1)
        outages: list[tuple[str, Outage, int]] = [
            *((speech.vehicle(k), events.vehicle_out, k) for k in fleet),
            *((speech.line(k), events.line_out, k) for k in lines),
        ]
        subjects = [
            Subject(capitalised(title), partial(_taken_out, outage, number))
            for title, outage, number in outages
        ]
        about = "It finishes what it has begun, and takes on nothing that lasts beyond this time."
        since = as_typed(speech, shown.plan.past.now)
        title = "Take a vehicle or a line out"
        self._ask(Question(title, about, "Take it out", subjects, -1, "Out &from", since))

    def report_late(self) -> None:
        if not self._has_begun():
            return
        shown = self._document.shown
        speech = shown.speech
        trips = sorted(events.latest_trips(shown.plan.past).values())
        subjects = [
            Subject(
                f"{capitalised(speech.vehicle(trip.vehicle))}, {speech.moment(trip.departure)}:"
                f" {', '.join(speech.site(i) for i, _ in trip.stops)}",
                partial(_late, tour_of(trip)),
            )
            for trip in trips
        ]
        chosen = [k for k, trip in enumerate(trips) if shown.selection & dict(trip.stops).keys()]
        about = "The tour keeps its stops. Those still to come move by the delay."
        field = "&Behind by (min)" if speech.clock else "&Behind by"
        question = Question(
            "Report a tour as late", about, "Report it", subjects, min(chosen, default=-1), field
        )
        self._ask(question, "no tour has begun")

    def _ask(self, question: Question, otherwise: str = "") -> None:
        if question.subjects:
            EventDialog(self._host.window, self._document, question).open()
        else:
            self._document.refused.emit(otherwise)

    def _order_title(self, customer: int) -> str:
        speech = self._document.shown.speech
        site = self._document.shown.instance.sites[customer]
        parts = (
            capitalised(speech.customer(customer)),
            order_number(site.details),
            speech.load(site.demand),
            speech.span(site.opens, site.closes),
        )
        return " · ".join(filter(None, parts))


def _cancelled(customer: int, state: State, _: str) -> State:
    return edits.rearrange(state, [i for i in state.instance.customers if i != customer])


def _taken_out(outage: Outage, number: int, state: State, text: str) -> State:
    past = state.plan.past
    with place("out from"):
        since = max(past.now, typed_time(Speech.of(state.instance), text))
    return edits.with_instance(state, outage(state.instance, past, number, since))


def _late(tour: Tour, state: State, text: str) -> State:
    with place("the delay"):
        delay = typed_duration(text.strip() or "0")
    return now.with_past(state, events.late(state.instance, state.plan, tour, delay))
