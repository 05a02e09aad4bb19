"""What every VRPLIB file has: nodes with demands, distances and a capacity.

The depot becomes site 0, and the other nodes customers 1 to n in their order.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from travis.core.numbers import INF, Number, plain
from travis.formats.base import ImportOptions
from travis.formats.limits import MOST_CUSTOMERS
from travis.formats.loading.vrplib_syntax import Parts
from travis.formats.loading.vrplib_weights import TYPES, read_matrix
from travis.formats.loading.vrplib_writer import LAID_OUT
from travis.formats.rounding import warn_of_rounding
from travis.formats.text.numerals import quoted
from travis.problems.geometry.distances import RULES
from travis.problems.loading.instance import Costs, Instance, Site, site_fault


class NodeReader:
    """`instance` comes first; `column` and `service_times` then follow its order of sites.

    `plain_rule` is the distance rule that EUC_2D stands for.
    """

    def __init__(self, parts: Parts, plain_rule: str = "round") -> None:
        self._plain_rule = plain_rule
        self._numbers = range(0)
        self._order: list[int] = []
        self.parts = parts
        self.source = parts.source
        self.entries = parts.entries

    def instance(self, options: ImportOptions) -> Instance:
        parts = self.parts
        source = self.source
        capacity = self._capacity(options)
        costs = self._costs()
        metric, rule, axes = self._distances()
        nodes = self._nodes()
        demands = parts.table("DEMAND_SECTION", nodes, ["the demand"])
        points = self._points(nodes, axes)
        matrix = read_matrix(parts, len(nodes)) if not axes else []
        source.check()
        depot = self._depot(nodes, [demand for _, (demand,) in demands])
        order = [depot, *(k for k in range(len(nodes)) if k != depot)]
        self._numbers = nodes
        self._order = order
        matrix = [[matrix[i][j] for j in order] for i in order] if matrix and depot else matrix
        places = [points[k] for k in order] if points else self._laid_out(matrix)
        sites = []
        for i, (k, (x, y, *z)) in enumerate(zip(order, places, strict=True)):
            line, (demand,) = demands[k]
            sites.append(
                site := Site(demand if i else 0, x, y, parts.hidden.get(f"name {nodes[k]}", ""), *z)
            )
            if fault := site_fault(site, capacity):
                source.fault(line, f"node {nodes[k]} (customer {i}): {fault}")
        source.check()
        if not matrix:
            spots = [(site.x, site.y, site.z) for site in sites]
            warn_of_rounding(source, spots, options.distance_rule or rule, metric=metric)
        if matrix and options.distance_rule is not None:
            source.notice(
                "the distance rule has no effect (--distance-rule): the file gives its distances in"
                " a matrix"
            )
        laid_out = bool(matrix) and (not points or parts.hidden.get("map") == LAID_OUT)
        by_node = {nodes[k]: site for k, site in zip(order, sites, strict=True)}
        return Instance(
            tuple(sites),
            capacity,
            costs,
            rule,
            metric,
            tuple(map(tuple, matrix)),
            laid_out,
            georeference=parts.degrees.georeference(by_node),
            **self._texts(),
        )

    def column(self, key: str, whats: Sequence[str]) -> list[tuple[int, list[Number]]]:
        """For each site, the line and the numbers of its row in a section. None is negative."""
        rows = self.parts.table(key, self._numbers, whats)
        for line, values in rows:
            for what, value in zip(whats, values, strict=True):
                if value < 0:
                    self.source.fault(line, f"{what} is negative ({plain(value)})")
        self.source.check()
        return [rows[k] for k in self._order]

    def service_times(self) -> list[Number]:
        """For each site. The depot has none."""
        times: list[Number] = [0] * len(self._order)
        if "SERVICE_TIME_SECTION" in self.entries:
            rows = self.column("SERVICE_TIME_SECTION", ["the service time"])
            times = [time for _, (time,) in rows]
            if times[0]:
                self.source.notice(f"line {rows[0][0]}: the depot's service time was ignored")
            if entry := self.entries.get("SERVICE_TIME"):
                self.source.notice(f"line {entry.line}: {entry.written} gives way to the section")
        elif entry := self.entries.get("SERVICE_TIME"):
            time = self.source.number(entry.value, entry.line, entry.written, minimum=0)
            times = [time] * len(times)
        return [0, *times[1:]]

    def _texts(self) -> dict[str, Any]:
        hidden = self.parts.hidden
        name = self.entries.get("NAME")
        return {
            "name": hidden.get("title", name.value if name else ""),
            "notes": hidden.get("notes", "\n".join(self.parts.comments)),
            "generated": hidden.get("generated", ""),
        }

    def _capacity(self, options: ImportOptions) -> Number:
        if (given := options.number("capacity")) is not None:
            return given
        if (entry := self.entries.get("CAPACITY")) is None:
            section = self.entries.get("CAPACITY_SECTION")
            cause = f"{section.written} is not read, and " if section else ""
            line = section.line if section else None
            self.source.fault(
                line, f"{cause}CAPACITY is missing; add it, or give one with --capacity"
            )
            return INF
        before = self.source.faults
        capacity = self.source.number(
            entry.value, entry.line, entry.written, minimum=0, infinite=True
        )
        if not capacity and self.source.faults == before:
            self.source.fault(entry.line, f"{entry.written} must be above 0")
        return capacity

    def _costs(self) -> Costs:
        costs = Costs()
        for name in ("distance", "load", "vehicle"):
            if entry := self.entries.get(f"{name.upper()}_COST"):
                value = self.source.number(entry.value, entry.line, entry.written, minimum=0)
                costs = replace(costs, stated=True, **{name: value})
        return costs

    def _distances(self) -> tuple[str, str, int]:
        """The metric, the rule, and how many coordinates they take: none with a matrix."""
        source = self.source
        entry = self.entries.get("EDGE_WEIGHT_TYPE")
        kind = self.parts.value("EDGE_WEIGHT_TYPE")
        metric, rule, axes = TYPES.get(kind or "EUC_2D", ("", "", 0))
        if kind in ("", "EUC_2D"):
            rule = self._plain_rule
        if "EDGE_WEIGHT_SECTION" in self.entries:
            metric = "euclidean"
            rule = "exact"
            axes = 0
            if entry and kind != "EXPLICIT":
                source.notice(
                    f"the matrix gives the distances, although {entry.written} is"
                    f" {quoted(entry.value)}"
                )
        elif entry and kind == "EXPLICIT":
            source.refuse(
                f"{entry.written} is {entry.value}, but EDGE_WEIGHT_SECTION is missing", entry.line
            )
        elif entry and not metric:
            offer = ", ".join(("EXPLICIT", *TYPES))
            source.refuse(
                f"{entry.written} must be one of {offer}, not {quoted(entry.value)}", entry.line
            )
        elif not kind:
            source.notice(
                "EDGE_WEIGHT_TYPE is missing; EUC_2D was assumed, which rounds (--distance-rule)"
            )
        if stated := self.entries.get("DISTANCE_RULE"):
            if stated.value.lower() in RULES:
                return metric, stated.value.lower(), axes
            source.fault(
                stated.line,
                f"{stated.written} is one of {', '.join(RULES)}, not {quoted(stated.value)}",
            )
        return metric, rule, axes

    def _nodes(self) -> range:
        """The nodes' numbers, which count from 1 or from 0."""
        source = self.source
        entry = self.entries.get("DIMENSION")
        size = (
            source.count(entry.value, entry.line, entry.written, most=MOST_CUSTOMERS + 1, minimum=1)
            if entry
            else 0
        )
        if (demands := self.entries.get("DEMAND_SECTION")) is None:
            source.refuse("DEMAND_SECTION is missing; the file may be cut short")
        if not entry:
            size = len(demands.rows)
            source.notice(f"DIMENSION is missing; {demands.written} has {size:,} nodes")
        first = 0 if any(row.words[0] == "0" for row in demands.rows) else 1
        return range(first, first + size)

    def _points(self, nodes: range, axes: int) -> list[list[Number]]:
        given = [
            key for key in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION") if key in self.entries
        ]
        if not given and not axes:
            return []
        if not given:
            self.source.refuse(
                "NODE_COORD_SECTION is missing, and there is no EDGE_WEIGHT_SECTION either"
            )
        key, *spare = given if axes else given[::-1]
        for other in spare:
            self.source.notice(
                f"{self.entries[other].written} was ignored: the map shows"
                f" {self.entries[key].written}"
            )
        rows = self.entries[key].rows
        axes = axes or (3 if rows and all(len(row.words) == 4 for row in rows) else 2)
        return [point for _, point in self.parts.table(key, nodes, "xyz"[:axes])]

    def _laid_out(self, matrix: list[list[Number]]) -> list[list[Number]]:
        from travis.problems.geometry.layout import lay_out

        self.source.notice("the file has no coordinates, so the map is laid out from its matrix")
        return [list(point) for point in lay_out(matrix)]

    def _depot(self, nodes: range, demands: list[Number]) -> int:
        """The depot's place among the nodes."""
        source = self.source
        entry = self.entries.get("DEPOT_SECTION")
        named = []
        for at, words, _ in entry.rows if entry else ():
            named += [
                (at, node)
                for word in words
                if (node := source.whole(word, at, "the depot", minimum=-1)) >= 0
            ]
        source.check()
        if not entry or not named:
            idle = [k for k, demand in enumerate(demands) if not demand]
            if not idle or (idle[0] and len(idle) > 1):
                source.refuse(
                    "no DEPOT_SECTION names the depot, and no single node without a demand"
                    " stands out"
                )
            source.notice(
                f"no DEPOT_SECTION names the depot; node {nodes[idle[0]]}, with no demand, was"
                " taken"
            )
            return idle[0]
        (at, node), *others = named
        if others:
            source.refuse(
                f"{entry.written} lists {len(named)} numbers, but the model has one depot", at
            )
        if node not in nodes:
            source.refuse(
                f"the depot is node {node}, but the nodes run from {nodes[0]} to {nodes[-1]}", at
            )
        if demand := demands[depot := nodes.index(node)]:
            source.notice(
                f"the depot, node {node}, has a demand of {plain(demand)}, which is not delivered"
            )
        if depot:
            source.notice(
                f"the depot is node {node}; the other nodes are customers 1 to {len(nodes) - 1}, in"
                " order"
            )
        return depot
