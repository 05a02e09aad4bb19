"""Which line makes each order (A), in which sequence (X), and what holds a batch together."""

from collections.abc import Callable
from itertools import combinations

from travis.solvers.mip.lp import Expression, Values, total
from travis.solvers.perishable.mip.all_rules.deliveries import Deliveries
from travis.solvers.perishable.mip.big_m import at_most_if


class Lines:
    def __init__(self, deliveries: Deliveries) -> None:
        self.deliveries = deliveries
        self.tours = deliveries.tours
        self.model = deliveries.model
        self.graph = deliveries.graph
        self.completion = deliveries.completion
        self.makes = {
            i: {line: self.model.binary(f"A_{i}_{line}") for line in order.lines}
            for i, order in self.graph.orders.items()
        }
        self.work = {i: self._work(i) for i in self.makes}
        for i in self.makes:
            self._within_hours(i)
        for i, j in combinations(self.makes, 2):
            self._one_at_a_time(i, j)
        if self.graph.instance.ages_by_batch:
            self._in_batches()

    def read(self, values: Values) -> dict[int, int]:
        """The line of each served order, in the order of making."""

        def middle(i: int) -> float:
            """By this, a job that takes no time keeps its side of a neighbour."""
            return values[self.completion[i]] - values[self.work[i]] / 2

        return {
            i: line
            for i in sorted(self.makes, key=middle)
            for line, makes in self.makes[i].items()
            if values.on(makes)
        }

    def _by_line(self, i: int, amount: Callable[[int], float]) -> Expression:
        """The amount for the line that makes this order, or 0 if none does."""
        return total(amount(line) * makes for line, makes in self.makes[i].items())

    def _work(self, i: int) -> Expression:
        graph = self.graph
        return self._by_line(i, lambda line: graph.duration(graph.instance.making_time(i, line)))

    def _within_hours(self, i: int) -> None:
        graph = self.graph
        instance = graph.instance
        model = self.model
        model.add(total(self.makes[i].values()) == self.tours.served[i], "made")
        release = instance.sites[i].release
        opens = self._by_line(i, lambda line: graph.start(instance.line(line).opens, release))
        model.add(opens + self.work[i] <= self.completion[i], "line_opens")
        for line, makes in self.makes[i].items():
            if (closes := graph.moment(instance.line(line).closes)) < graph.horizon:
                at_most_if(model, makes, self.completion[i], closes, "line_closes")

    def _one_at_a_time(self, i: int, j: int) -> None:
        """Of two orders on one line, one is made first, though not directly before the other."""
        shared = [line for line in self.makes[i] if line in self.makes[j]]
        if not shared:
            return
        ordered = self._made_before(i, j) + self._made_before(j, i)
        self.model.add(ordered <= 1, "one_way")
        for line in shared:
            self.model.add(self.makes[i][line] + self.makes[j][line] - 1 <= ordered, "sequence")

    def _made_before(self, i: int, j: int) -> Expression:
        """Between orders of different products lies a changeover, whatever else lies there."""
        graph = self.graph
        instance = graph.instance
        switch = self.model.binary(f"X_{i}_{j}")
        end = self.completion[i] + self.work[j]
        if instance.sites[i].product != instance.sites[j].product:
            end += self._by_line(j, lambda line: graph.duration(instance.line(line).changeover))
        at_most_if(self.model, switch, end, self.completion[j], "line")
        return switch

    def _in_batches(self) -> None:
        """A tour's orders share a line and a span of time that is no longer than their work."""
        model = self.model
        horizon = self.graph.horizon
        ends = self.deliveries.ageing
        starts = {i: model.number(f"batch_start_{i}", 0, horizon) for i in self.makes}
        # The work for a tour's stops up to i.
        done = {i: model.number(f"work_{i}", 0, horizon) for i in self.makes}
        for i, completion in self.completion.items():
            model.add(starts[i] <= completion - self.work[i], "in_batch")
            model.add(completion <= ends[i], "in_batch")
        for (i, j), drives in self.tours.drives.items():
            if not j:
                at_most_if(model, drives, ends[i] - starts[i], done[i], "no_gap")
                continue
            at_most_if(model, drives, done[j], done.get(i, 0) + self.work[j], "batch_work")
            if not i:
                continue
            for times in (starts, ends):
                at_most_if(model, drives, times[i], times[j], "same_batch")
                at_most_if(model, drives, times[j], times[i], "same_batch")
            for line, makes in self.makes[i].items():
                model.add(makes + drives - 1 <= self.makes[j].get(line, 0), "same_line")
