"""Every solver, by name and model.

A solver's module has `solve`, the generator of steps, and `Options`.
"""

from functools import cache
from importlib.metadata import entry_points

from travis.core.errors import InputError, Unsupported
from travis.problems.catalogue import MODELS, problem_with, rule_names
from travis.problems.rules import overlooked, refusal
from travis.solvers.entry import Entry as Entry
from travis.solvers.entry import has_begun
from travis.solvers.loading import catalogue as loading
from travis.solvers.perishable import catalogue as perishable
from travis.solvers.production_routing import catalogue as production_routing
from travis.solvers.protocol import Task

PROGRAM = "program"
"""The name of a program in another language, once a user has given its command."""

_ENTRIES = [*perishable.ENTRIES, *loading.ENTRIES, *production_routing.ENTRIES]
PLUGIN_FAILURES: list[str] = []


def entries(model: str | None = None) -> list[Entry]:
    """All solvers, or those for one model."""
    _load_plugins()
    return [entry.under(model) for entry in _ENTRIES if model is None or model in entry.models]


def find(name: str, model: str) -> Entry:
    problem_with(model)
    for entry in _ENTRIES:
        if entry.name == name and model in entry.models:
            return entry.under(model)
    if found := next((entry for entry in entries(model) if entry.name == name), None):
        return found
    if name.partition(" ")[0] == PROGRAM:
        raise InputError(
            "a program runs only when you give its command: with --program, or with Solve →"
            " Use a program"
        )
    offer = f"for {model}, choose from {', '.join(entry.name for entry in entries(model))}"
    if others := [other for entry in _ENTRIES if entry.name == name for other in entry.models]:
        raise InputError(f"solver '{name}' is for {', '.join(others)}; {offer}")
    raise InputError(f"unknown solver '{name}'; {offer}")


def require(entry: Entry, task: Task) -> None:
    """Refuse, by name, whatever the task asks that the solver does not honour."""
    if has_begun(task) and not entry.replans:
        raise Unsupported(f"{entry.name} cannot keep the past of a day that has begun; use auto")
    if task.start is not None and not entry.takes_start:
        raise Unsupported(f"{entry.name} cannot begin from a given plan")
    if task.pins and not entry.takes_pins:
        raise Unsupported(f"{entry.name} cannot honour pins; use auto, or remove the pins")
    waiver = entry.waiver(task)
    waived = {waiver.rule} if waiver else set()
    if missing := overlooked(task.instance.rules, entry.rules | waived):
        instead = _able(task, task.model)
        freest = problem_with(task.model).default_model
        if not instead and _able(task, freest):
            instead = [f"the model {freest}"]
        raise refusal(entry.name, missing, instead)


def _able(task: Task, model: str) -> list[str]:
    """The solvers to suggest that honour the task's rules under this model."""
    return [
        entry.name
        for entry in entries(model)
        if entry.name in ("auto", "mip") or not entry.module
        if not overlooked(task.instance.rules, entry.rules)
    ]


def ours_in(name: str, model: str) -> str:
    """What is ours in a published method. Empty for any other solver, installed or not."""
    return next(
        (entry.ours for entry in _ENTRIES if entry.name == name and model in entry.models), ""
    )


def register(entry: Entry) -> None:
    """Add a solver from outside the package.

    It may replace its own earlier version, but not one of ours.
    """
    known = [model for models in MODELS.values() for model in models]
    if not entry.models or not set(entry.models) <= set(known):
        raise InputError(f"solver '{entry.name}' must name its models, from {', '.join(known)}")
    if unknown := sorted(entry.rules - rule_names()):
        offer = ", ".join(sorted(rule_names()))
        raise InputError(
            f"solver '{entry.name}' lists the unknown rule '{unknown[0]}'; choose from {offer}"
        )
    clashes = [
        old for old in _ENTRIES if old.name == entry.name and set(old.models) & set(entry.models)
    ]
    if any(old.module for old in clashes):
        raise InputError(f"the name '{entry.name}' is taken by one of Travis's own solvers")
    _ENTRIES[:] = [*(old for old in _ENTRIES if old not in clashes), entry]


@cache
def _load_plugins() -> None:
    """Import the modules that installed packages list under the entry point `travis.solvers`."""
    for plugin in entry_points(group="travis.solvers"):
        try:
            plugin.load()
        except Exception as error:  # somebody else's code must not keep Travis from starting
            PLUGIN_FAILURES.append(
                f"the solver plug-in '{plugin.name}' could not be loaded: {error}"
            )
