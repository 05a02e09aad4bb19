"""The rest of the day as a problem for the search with lines and shifts, and the way back.

Its customers are those who are on no tour that has begun. Its lines and vehicles open when the past
leaves them free. An order that has begun lies on the *shelf*: a further line, which hands it over
at its real end and takes no time. Its window closes when it expires, if that is sooner.
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from travis.core.numbers import Number
from travis.problems.perishable import editing
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.past.frontier import Frontier
from travis.problems.perishable.plan import Job, Plan, Tour
from travis.problems.perishable.timing import Timing
from travis.problems.pins import Pins
from travis.solvers.perishable.model.problem_data import time_frame
from travis.solvers.perishable.replanning.mending import past_of
from travis.solvers.perishable.replanning.prices import BROKEN_PROMISE
from travis.solvers.perishable.scheduling.kernels.problem import INF, NO_ROAD, Home, Line, Problem
from travis.solvers.perishable.scheduling.obstacles import obstacle_to
from travis.solvers.perishable.scheduling.setup import note_traits, search_problem
from travis.solvers.protocol import Task

_PRIZE_IN_CHANGES = 10
"""The annealing is only as hot as if a prize were worth so many changes."""
_WASTE_FACTOR = 10


class Rest:
    """`old` is the task as it was given, and `plan` a sound plan to go on from.

    `task` and `problem` are in the rest's own numbers. A change costs `price`.
    """

    def __init__(self, old: Task, plan: Plan, price: float) -> None:
        self.instance: Instance = old.instance
        self.plan = plan
        self.past = past_of(plan)
        self.customers = (0, *(i for i in self.instance.customers if i not in self.past.loaded))
        smaller, self._numbers = editing.rearranged(self.instance, self.customers[1:])
        self._frame = time_frame(smaller, old.model)
        self._shelf_line = self.instance.line_count + 1
        batches = self._begun_batches()
        self._shelf = self._shelved(old.model, batches)
        self.task = Task(smaller, old.model, self._start(), self._pins(old.pins, batches))

        problem = self._opened(search_problem(self.task))
        self._stock(problem, batches)
        note_traits(smaller, problem)
        self.hopeless = {
            self.customers[i]
            for i in smaller.customers
            if problem.orders[i].required or self.customers[i] in self._shelf
            if obstacle_to(problem, i)
        }
        self._price(problem, old.start, price)
        self.problem = problem

    def whole(self, rest: Plan) -> Plan:
        """The plan for the whole day, without times."""
        to_come = [
            Tour(vehicle, tuple(map(self.customers.__getitem__, stops)))
            for vehicle, stops in rest.tours
        ]
        made = {self.customers[i]: rest.line_of(i) for i in rest.production}
        lines = {i: job.line for i, job in self.past.job_of.items() if i in self.past.loaded}
        lines |= {i: job.line for i, job in self._shelf.items() if i in made}
        lines |= {i: line for i, line in made.items() if i not in lines}
        tours = (*self.past.trip_of, *to_come)
        return Plan(tours, tuple(lines), lines=tuple(lines.values()), past=self.past)

    def _begun_batches(self) -> list[Tour]:
        """Such a batch is finished and driven as it stands, since it must stay in one piece."""
        if not self.instance.ages_by_batch:
            return []
        waiting = (tour for tour in self.plan.tours if tour not in self.past.trip_of)
        return [tour for tour in waiting if any(i in self.past.job_of for i in tour.customers)]

    def _shelved(self, model: str, batches: list[Tour]) -> dict[int, Job]:
        """The jobs on the shelf, by their ends."""
        jobs = [job for job in self.past.jobs if job.customer not in self.past.loaded]
        if batches:
            members = {i for tour in batches for i in tour.customers}
            timed = Timing(self.instance, model, self.plan).earliest.production
            jobs = [job for job in timed if job.customer in members]
        return {job.customer: job for job in sorted(jobs, key=lambda job: job.end)}

    def _start(self) -> Plan:
        waiting = [i for i in self.plan.production if i in self._numbers]
        lines = {i: self._shelf_line for i in self._shelf if i in waiting}
        lines |= {i: self.plan.line_of(i) for i in waiting if i not in lines}
        rest = Plan(self.plan.tours, tuple(lines), lines=tuple(lines.values()))
        return editing.renumbered(rest, {i: self._numbers[i] for i in waiting})

    def _pins(self, pins: Pins, batches: list[Tour]) -> Pins:
        """A pinned tour that can no longer be driven is let go."""
        kept = [tour for tour in self.plan.tours if tour in pins.tours or tour in batches]
        customers = frozenset(self._numbers[i] for i in pins.customers if i in self._numbers)
        return Pins(customers, editing.renumbered(Plan(tuple(kept)), self._numbers).tours)

    def _opened(self, problem: Problem) -> Problem:
        """The problem with the lines and vehicles as the past leaves them, and with the shelf."""
        jobs = {**self.past.job_of, **self._shelf}
        frontier = Frontier(self.instance, replace(self.past, jobs=tuple(jobs.values())))
        lines = Line.array(self._shelf_line)
        lines[:-1] = problem.lines
        for number in range(1, self._shelf_line):
            line = lines[number - 1]
            last = frontier.lines.get(number)
            product = last.product if last else None
            line.opens = max(line.opens, self._moment(frontier.line(number, product)))
            line.pause = max(0.0, self._moment(frontier.line(number, None)) - line.opens)
            line.product = product or 0
        lines[-1].opens = self._moment(self.past.now)
        lines[-1].closes = INF

        driven = Counter(trip.vehicle for trip in self.past.trips)
        problem.vehicles["twin"] = -1
        for number in range(1, len(problem.vehicles) + 1):
            vehicle = problem.vehicles[number - 1]
            vehicle.opens = max(vehicle.opens, self._moment(frontier.vehicle(number)))
            if (limit := self.instance.vehicle(number).tours) is not None:
                vehicle.most_tours = max(0, limit - driven[number])
            if driven[number]:
                vehicle.cost = 0.0

        problem.traits.produces = True
        problem.traits.instant_line = 0
        making = np.column_stack([problem.making, np.full(len(problem.making), INF)])
        return problem._replace(lines=lines, making=making)

    def _stock(self, problem: Problem, batches: list[Tour]) -> None:
        ends = {i: job.end for i, job in self._shelf.items()}
        for tour in batches:
            ends |= dict.fromkeys(tour.customers, max(map(ends.__getitem__, tour.customers)))
        for customer, end in ends.items():
            i = self._numbers[customer]
            order = problem.orders[i]
            order.closes = min(order.closes, self._moment(end) + order.lifespan)
            order.lifespan = INF
            order.release = self._moment(end)
            order.making = 0.0
            problem.making[i] = INF
            problem.making[i, -1] = 0.0

    def _price(self, problem: Problem, old: Plan, price: float) -> None:
        """Put prices on changes, on promises that are broken, and above all on waste."""
        traits = problem.traits
        orders = problem.orders
        price *= traits.unit if traits.makespan else 1
        traits.replans = True
        traits.mean_prize = min(traits.mean_prize, _PRIZE_IN_CHANGES * price or INF)
        turns = _turns(old)
        for number, (vehicle, stops) in enumerate(old.tours):
            for stop, customer in enumerate(stops):
                if i := self._numbers.get(customer):
                    shelved = customer in self._shelf
                    orders["home"][i] = Home.one(
                        price=price,
                        vehicle=vehicle - 1,
                        tour=number,
                        stop=stop,
                        line=(self._shelf_line if shelved else old.line_of(customer)) - 1,
                        job=0 if shelved else turns.get(customer, 0),
                    )
                    orders[i].prize += BROKEN_PROMISE * orders[i].prize + price

        longest = problem.travel.max(where=problem.travel < NO_ROAD, initial=0.0)
        dearest = (
            2 * longest * (problem.vehicles["travel_cost"].max() + orders["late_weight"].max())
        )
        waste = _WASTE_FACTOR * (orders["prize"].max() + traits.greatest_cost + dearest + price)
        for customer in self._shelf:
            orders[self._numbers[customer]].prize += waste
        traits.greatest_prize = orders["prize"].max()
        for customer in self.hopeless:
            orders[self._numbers[customer]].required = False

    def _moment(self, time: Number) -> float:
        return float((time - self._frame.origin) * self._frame.scale)


def _turns(plan: Plan) -> dict[int, int]:
    """Each order's place among those of all lines, from 1."""
    starts = {job.customer: job.start for job in past_of(plan).agreed.production}
    latest: dict[int, Number] = {}
    keys = {}
    for i in plan.production:  # a line's own order wins over the agreed times
        line = plan.line_of(i)
        keys[i] = latest[line] = max(starts.get(i, 0), latest.get(line, 0))
    return {i: turn for turn, i in enumerate(sorted(keys, key=keys.__getitem__), 1)}
