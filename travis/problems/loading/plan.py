"""A plan is its routes."""

from dataclasses import dataclass

Route = tuple[int, ...]


@dataclass(frozen=True)
class Plan:
    """Each route lists its customers in the order of driving, without the depot.

    Empty routes are dropped.
    """

    routes: tuple[Route, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(
            self, "routes", tuple(tuple(map(int, route)) for route in self.routes if len(route))
        )

    @property
    def served(self) -> tuple[int, ...]:
        """The customers, route by route."""
        return tuple(customer for route in self.routes for customer in route)
