"""Travis: plan production and delivery together.

    instance = travis.generate(n=30, seed=1)
    solution = travis.solve(instance, "svesp", time_limit=2)

The names in `__all__` are the public interface. Each is imported on first use.
"""

from travis.core.version import __version__

TYPE_CHECKING = False  # importing `typing` would delay the command's handling of Ctrl-C
if TYPE_CHECKING:
    from typing import Any

    from travis import loading, production_routing
    from travis.api import (
        DataWarning,
        Notice,
        check,
        generate,
        read,
        read_solution,
        register_solver,
        solve,
        write,
    )
    from travis.core.errors import InputError, TravisError, Unsupported
    from travis.core.options import Options, option
    from travis.problems.base import Report, Solution, Violation
    from travis.problems.perishable.instance import Instance, Site
    from travis.problems.perishable.plan import Plan, Tour
    from travis.problems.perishable.resources import Line, Product, Vehicle
    from travis.solvers.protocol import Control, Outcome, Step, Table, Task

__all__ = [
    "Control",
    "DataWarning",
    "InputError",
    "Instance",
    "Line",
    "Notice",
    "Options",
    "Outcome",
    "Plan",
    "Product",
    "Report",
    "Site",
    "Solution",
    "Step",
    "Table",
    "Task",
    "Tour",
    "TravisError",
    "Unsupported",
    "Vehicle",
    "Violation",
    "__version__",
    "check",
    "generate",
    "loading",
    "option",
    "production_routing",
    "read",
    "read_solution",
    "register_solver",
    "solve",
    "write",
]

_MODULES = ("loading", "production_routing")
_HOMES = {
    "api": (
        "DataWarning",
        "Notice",
        "check",
        "generate",
        "read",
        "read_solution",
        "register_solver",
        "solve",
        "write",
    ),
    "core.errors": ("InputError", "TravisError", "Unsupported"),
    "core.options": ("Options", "option"),
    "problems.base": ("Report", "Solution", "Violation"),
    "problems.perishable.instance": ("Instance", "Site"),
    "problems.perishable.plan": ("Plan", "Tour"),
    "problems.perishable.resources": ("Line", "Product", "Vehicle"),
    "solvers.protocol": ("Control", "Outcome", "Step", "Table", "Task"),
}


def __getattr__(name: str) -> "Any":
    from travis.core.lazy import load

    if name in _MODULES:
        __import__(f"travis.{name}")
        return globals()[name]
    for module, names in _HOMES.items():
        if name in names:
            return load(f"travis.{module}:{name}")
    raise AttributeError(f"module 'travis' has no attribute '{name}'")


def __dir__() -> list[str]:
    return list(__all__)
