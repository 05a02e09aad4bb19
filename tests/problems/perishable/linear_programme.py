"""A plan's timings as linear programmes, from the rules as written. It shares no code with them."""

from itertools import pairwise

import numpy as np
from scipy.optimize import linprog

from travis.core.numbers import INF

SLACK = 1e-7


class Programme:
    """A variable for each order's end and delivery, and each tour's departure and return."""

    def __init__(self, instance, plan):
        self.instance = instance
        self.plan = plan
        self.tours = range(len(plan.tours))
        self.names = [(kind, i) for kind in ("end", "stop") for i in plan.served]
        self.names += [(kind, k) for kind in ("leave", "back") for k in self.tours]
        self.rows = []
        self.limits = []
        self.born = {i: i for i in plan.served}
        self._lines()
        for k in self.tours:
            self._tour(k)

    def after(self, later, earlier, gap):
        """None is time 0."""
        if gap != -INF:
            self.rows.append([(name == earlier) - (name == later) for name in self.names])
            self.limits.append(-float(gap))

    def takes(self, i):
        return self.instance.making_time(i, self.plan.line_of(i))

    def _lines(self):
        sites = self.instance.sites
        for number in range(1, self.instance.line_count + 1):
            line = self.instance.line(number)
            for i in self.plan.sequence(number):
                self.after(("end", i), None, max(line.opens, sites[i].release) + self.takes(i))
                self.after(None, ("end", i), -line.closes)
            for i, j in pairwise(self.plan.sequence(number)):
                pause = line.changeover if sites[i].product != sites[j].product else 0
                self.after(("end", j), ("end", i), pause + self.takes(j))

    def _tour(self, k):
        instance = self.instance
        number, stops = self.plan.tours[k]
        vehicle = instance.vehicle(number)
        leave = ("leave", k)
        self.after(leave, None, max(vehicle.opens, instance.sites[0].opens) + vehicle.loading)
        self.after(None, ("back", k), -min(vehicle.closes, instance.closing_time))
        for other in range(k):
            if self.plan.tours[other].vehicle == number:
                self.after(leave, ("back", other), vehicle.loading)
        if instance.ageing == "batch":
            batch = [i for i in self.plan.production if i in stops]
            self.born |= dict.fromkeys(batch, batch[-1])
            for i, j in pairwise(batch):
                self.after(("end", i), ("end", j), -self.takes(j))
        event, here, service = leave, 0, 0
        for i in stops:
            site = instance.sites[i]
            self.after(leave, ("end", i), vehicle.loading)
            self.after(("stop", i), event, service + instance.travel(here, i))
            self.after(("stop", i), None, site.opens)
            if not instance.soft_windows:
                self.after(None, ("stop", i), -site.closes)
            self.after(("end", self.born[i]), ("stop", i), -instance.lifespan_of(i))
            event, here, service = ("stop", i), i, site.service
        self.after(("back", k), event, service + instance.travel(here, 0))

    def _solve(self, costs):
        return linprog(costs, self.rows, self.limits)

    def _times(self, sign):
        result = self._solve(np.full(len(self.names), sign))
        return dict(zip(self.names, result.x, strict=True)) if result.success else None

    def earliest(self):
        """None if no timing is feasible."""
        return self._times(1)

    def add_no_lateness(self, earliest):
        for i in self.plan.served:
            due = max(float(self.instance.sites[i].closes), earliest["stop", i])
            self.after(None, ("stop", i), -due)
        makespan = max(earliest["back", k] for k in self.tours)
        for k in self.tours:
            self.after(None, ("back", k), -makespan if self.instance.minimises_makespan else -1e4)

    def latest(self):
        return self._times(-1)

    def freshest(self):
        """The least total age, and at that age the least time on the road."""
        age = np.zeros(len(self.names))
        for i in self.plan.served:
            age[self.names.index(("stop", i))] += 1
            age[self.names.index(("end", self.born[i]))] -= 1
        least = self._solve(age).fun
        road = [(kind == "back") - (kind == "leave") for kind, _ in self.names]
        second = linprog(road, [*self.rows, age], [*self.limits, least + SLACK])
        return least, second.fun
