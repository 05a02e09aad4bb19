"""Every solver, by name and model.

A solver's module has `solve`, the generator of steps, and `Options`.
"""

import os
from dataclasses import dataclass, replace
from functools import cache
from importlib.metadata import entry_points

from travis.core.errors import InputError, Unsupported
from travis.core.lazy import load
from travis.core.options import Options
from travis.problems.base import Waiver
from travis.problems.catalogue import MODELS, problem_with, rule_names
from travis.problems.rules import FIRST_RULES, overlooked, refusal
from travis.solvers.loading import methods as vrplc
from travis.solvers.method import Example, Method
from travis.solvers.perishable.labelling.methods import LABELLING
from travis.solvers.perishable.mip.methods import MIP as PERISHABLE_MIP
from travis.solvers.perishable.published.fixed import methods as fixed
from travis.solvers.perishable.published.mvmtp import methods as mvmtp
from travis.solvers.perishable.published.svdsp import methods as svdsp
from travis.solvers.perishable.published.svesp import methods as svesp
from travis.solvers.perishable.ruin_recreate.methods import RUIN_AND_RECREATE
from travis.solvers.production_routing import methods as pidrp
from travis.solvers.protocol import Solver, Task

PROGRAM = "program"
"""The name of a program in another language, once a user has given its command."""


@dataclass(frozen=True)
class Entry:
    """`method` is `module:function` under `travis.solvers`, or the function itself.

    The options class of a named method is its module's `Options`. An exact solver proves its
    result, given time. `ours` says which part of a published method is Travis's design, for all who
    compare with it. `rules` names the rules that it honours; it is refused an instance that uses
    any other. `about` is what it says of itself to somebody who steps through it.
    """

    name: str
    models: tuple[str, ...]
    title: str
    method: str | Solver
    exact: bool = False
    takes_start: bool = False
    takes_pins: bool = False
    options: type[Options] = Options
    ours: str = ""
    rules: frozenset[str] = FIRST_RULES
    about: Method = Method()  # noqa: RUF009 (it is frozen)
    first_rules_under: tuple[str, ...] = ()  # models under which it honours no later rule
    repeats: bool = True  # a run can be made again from its seed, and so need not be recorded whole

    @property
    def description(self) -> str:
        return self.about.description

    @property
    def source(self) -> str:
        return self.about.source

    @property
    def pseudocode(self) -> tuple[str, ...]:
        return self.about.pseudocode

    @property
    def example(self) -> Example | None:
        return self.about.example

    @property
    def marked_title(self) -> str:
        return f"{self.title}, partly ours" if self.ours else self.title

    @property
    def module(self) -> str:
        return (
            f"travis.solvers.{self.method.partition(':')[0]}"
            if isinstance(self.method, str)
            else ""
        )

    def under(self, model: str | None) -> "Entry":
        """The solver with the rules that it honours under this model."""
        if model not in self.first_rules_under:
            return self
        return replace(self, rules=self.rules & FIRST_RULES)

    def solver(self) -> Solver:
        return (
            load(f"travis.solvers.{self.method}") if isinstance(self.method, str) else self.method
        )

    def options_type(self) -> type[Options]:
        return load(f"{self.module}:Options") if self.module else self.options

    def export(self, task: Task, path: str | os.PathLike[str]) -> None:
        """Write a MIP solver's model of the task as LP or MPS, by the path's ending."""
        load(f"{self.module}:export")(task, path)

    def waiver(self, task: Task) -> Waiver | None:
        """The rule of the task that this solver runs without, if there is one."""
        waiver = problem_with(task.model).waiver(task.instance)
        return waiver if waiver and waiver.rule not in self.rules else None

    def require(self, task: Task) -> None:
        """Refuse, by name, whatever the task asks that this solver does not honour."""
        if task.start is not None and not self.takes_start:
            raise Unsupported(f"{self.name} cannot begin from a given plan")
        if task.pins and not self.takes_pins:
            raise Unsupported(f"{self.name} cannot honour pins; use auto, or remove the pins")
        waiver = self.waiver(task)
        waived = {waiver.rule} if waiver else set()
        if missing := overlooked(task.instance.rules, self.rules | waived):
            instead = _able(task, task.model)
            freest = problem_with(task.model).default_model
            if not instead and _able(task, freest):
                instead = [f"the model {freest}"]
            raise refusal(self.name, missing, instead)


def _able(task: Task, model: str) -> list[str]:
    """The solvers to suggest that honour the task's rules under this model."""
    return [
        entry.name
        for entry in entries(model)
        if entry.name in ("auto", "mip") or not entry.module
        if not overlooked(task.instance.rules, entry.rules)
    ]


_FIXED = ("fixed", "fixed-shift")
_FREE = ("svesp", "svdsp", "svmtp", "mvmtp")
_ONE_VEHICLE = ("svesp", "svdsp", "svmtp")
_SVESP = ("svesp",)
_SVDSP = ("svdsp",)
_MVMTP = ("mvmtp",)
_VRPLC = ("vrplc",)
_PIDRP = ("pidrp",)

_OUR_BLACK_BOX = (
    "The settings of the black box that selects the customers are ours: "
    "the thesis gives neither its iterations nor its tenures."
)
_OUR_POSITIONS = (
    "Preferring positions that keep every order fresh (positions=fresh-first) is ours: "
    "Algorithm 4.4 chooses by the windows alone."
)
_OUR_SPLIT = (
    "The extra split for a customer who fits nowhere (completions=latest-first) is ours: "
    "the thesis splits only by load and by freshness."
)
_OUR_TABU_SEARCH = (
    "The penalties, the tenure and the diversification of this tabu search are ours: "
    "the thesis only outlines Wendt's method."
)
_OUR_SAVING = (
    "The saving that counts the load (saving=cost) is ours: "
    "the paper gives no formula, and its values are near those of saving=distance."
)


_WITH_LINES_AND_SHIFTS = FIRST_RULES | {
    *("products", "release", "prize", "required"),
    *("lines", "line-hours", "changeover"),
    *("shifts", "loading", "tour-limit", "vehicle-cost", "travel-cost"),
    *("batch-ageing", "exact-production", "objective"),
}
_WITH_DURATION = FIRST_RULES | {"route-duration"}

# The published methods learn no new rules.
_HARD_WINDOWS = FIRST_RULES - {"tardiness-weight"}
_DEMAND_ONLY = _HARD_WINDOWS - {"travel-weight"}


def _as_auto(entry: Entry) -> list[Entry]:
    """Our strongest method for its models, as `auto` and under its own name."""
    return [replace(entry, name="auto"), entry]


def _from_thesis(
    name: str,
    models: tuple[str, ...],
    title: str,
    method: str,
    about: Method,
    ours: str = "",
) -> Entry:
    """A heuristic of the thesis for free routes."""
    return Entry(
        name,
        models,
        title,
        f"perishable.published.{method}",
        ours=ours,
        rules=_HARD_WINDOWS,
        about=about,
    )


_ENTRIES = [
    *_as_auto(
        Entry(
            "labelling",
            _FIXED,
            "Exact labelling",
            "perishable.labelling.solver:solve",
            about=LABELLING,
            exact=True,
            takes_start=True,
            takes_pins=True,
            rules=FIRST_RULES,
        )
    ),
    *_as_auto(
        Entry(
            "ruin-recreate",
            _FREE,
            "Ruin and recreate",
            "perishable.ruin_recreate.solver:solve",
            takes_start=True,
            takes_pins=True,
            rules=_WITH_LINES_AND_SHIFTS,
            first_rules_under=_ONE_VEHICLE,
            about=RUIN_AND_RECREATE,
        )
    ),
    Entry(
        "branch-and-bound",
        _FIXED,
        "Branch and bound",
        "perishable.published.fixed.branch_and_bound:solve",
        about=fixed.BRANCH_AND_BOUND,
        exact=True,
    ),
    Entry(
        "deletion",
        _FIXED,
        "Greedy deletion",
        "perishable.published.fixed.deletion:solve",
        about=fixed.DELETION,
        rules=_DEMAND_ONLY,
    ),
    Entry(
        "tabu",
        _FIXED,
        "Tabu search over selections",
        "perishable.published.fixed.tabu:solve",
        about=fixed.TABU,
        rules=_DEMAND_ONLY,
    ),
    _from_thesis(
        "api", _SVESP, "Decomposition, adjacent swaps", "svesp.api:solve", svesp.API, _OUR_BLACK_BOX
    ),
    _from_thesis(
        "swap", _SVESP, "Decomposition, any swaps", "svesp.swap:solve", svesp.SWAP, _OUR_BLACK_BOX
    ),
    _from_thesis(
        "ts-sl1",
        _SVESP,
        "Selection-list tabu search 1",
        "svesp.selection_lists:solve_1",
        svesp.TS_SL1,
    ),
    _from_thesis(
        "ts-sl2",
        _SVESP,
        "Selection-list tabu search 2",
        "svesp.selection_lists:solve_2",
        svesp.TS_SL2,
    ),
    _from_thesis(
        "ts-sl3",
        _SVESP,
        "Selection-list tabu search 3",
        "svesp.selection_lists:solve_3",
        svesp.TS_SL3,
    ),
    _from_thesis(
        "insertion",
        _SVDSP,
        "Greedy insertion",
        "svdsp.insertion:solve",
        svdsp.INSERTION,
        _OUR_POSITIONS,
    ),
    _from_thesis(
        "ils", _SVDSP, "Iterated local search", "svdsp.ils:solve", svdsp.ILS, _OUR_POSITIONS
    ),
    _from_thesis(
        "ils-df",
        _MVMTP,
        "Iterated local search, DF",
        "mvmtp.ils:solve_df",
        mvmtp.ILS_DF,
        _OUR_SPLIT,
    ),
    _from_thesis(
        "ils-tw",
        _MVMTP,
        "Iterated local search, TW",
        "mvmtp.ils:solve_tw",
        mvmtp.ILS_TW,
        _OUR_SPLIT,
    ),
    _from_thesis(
        "ils-rnd",
        _MVMTP,
        "Iterated local search, RND",
        "mvmtp.ils:solve_rnd",
        mvmtp.ILS_RND,
        _OUR_SPLIT,
    ),
    _from_thesis(
        "rfps",
        _MVMTP,
        "Routing first, production second",
        "mvmtp.rfps:solve",
        mvmtp.RFPS,
        _OUR_TABU_SEARCH,
    ),
    Entry(
        "mip",
        _FIXED + _FREE,
        "Mixed-integer programme",
        "perishable.mip.solver:solve",
        about=PERISHABLE_MIP,
        exact=True,
        rules=_WITH_LINES_AND_SHIFTS,
        first_rules_under=_FIXED + _ONE_VEHICLE,
    ),
    *_as_auto(
        Entry(
            "string-removal",
            _VRPLC,
            "Ruin and recreate by strings",
            "loading.string_removal:solve",
            about=vrplc.STRING_REMOVAL,
            rules=_WITH_DURATION,
            takes_start=True,
        )
    ),
    Entry("scatter", _VRPLC, "Scatter search", "loading.scatter:solve", about=vrplc.SCATTER),
    Entry(
        "savings",
        _VRPLC,
        "Clarke-Wright savings",
        "loading.savings:solve",
        about=vrplc.SAVINGS,
        ours=_OUR_SAVING,
    ),
    Entry("ants", _VRPLC, "MAX-MIN ant system", "loading.ants:solve", about=vrplc.ANTS),
    Entry(
        "mip",
        _VRPLC,
        "Mixed-integer programme",
        "loading.mip:solve",
        about=vrplc.MIP,
        exact=True,
        rules=_WITH_DURATION,
    ),
    *_as_auto(
        Entry(
            "setup-search",
            _PIDRP,
            "Setup search and reinsertion",
            "production_routing.setup_search:solve",
            about=pidrp.SETUP_SEARCH,
        )
    ),
    Entry(
        "scatter",
        _PIDRP,
        "Three-phase scatter search",
        "production_routing.published.scatter:solve",
        about=pidrp.SCATTER,
    ),
    Entry(
        "vns",
        _PIDRP,
        "Matheuristic with VNS",
        "production_routing.published.vns:solve",
        about=pidrp.VNS,
    ),
    Entry(
        "mip",
        _PIDRP,
        "Mixed-integer programme",
        "production_routing.mip:solve",
        about=pidrp.MIP,
        exact=True,
    ),
]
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
