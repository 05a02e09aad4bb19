"""The solvers of the perishable problem."""

from travis.problems.rules import FIRST_RULES
from travis.solvers.entry import Entry, as_auto
from travis.solvers.method import Method
from travis.solvers.perishable.labelling.methods import LABELLING
from travis.solvers.perishable.mip.methods import MIP as PERISHABLE_MIP
from travis.solvers.perishable.published.fixed import methods as fixed
from travis.solvers.perishable.published.mvmtp import methods as mvmtp
from travis.solvers.perishable.published.svdsp import methods as svdsp
from travis.solvers.perishable.published.svesp import methods as svesp
from travis.solvers.perishable.ruin_recreate.methods import RUIN_AND_RECREATE

_FIXED = ("fixed", "fixed-shift")
_FREE = ("svesp", "svdsp", "svmtp", "mvmtp")
_ONE_VEHICLE = ("svesp", "svdsp", "svmtp")
_SVESP = ("svesp",)
_SVDSP = ("svdsp",)
_MVMTP = ("mvmtp",)
_REPLANNING = "perishable.replanning.solver:solve"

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

_WITH_LINES_AND_SHIFTS = FIRST_RULES | {
    *("products", "release", "prize", "required"),
    *("lines", "line-hours", "changeover"),
    *("shifts", "loading", "tour-limit", "vehicle-cost", "travel-cost"),
    *("batch-ageing", "exact-production", "objective"),
}

# The published methods learn no new rules.
_HARD_WINDOWS = FIRST_RULES - {"tardiness-weight"}
_DEMAND_ONLY = _HARD_WINDOWS - {"travel-weight"}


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


ENTRIES = [
    *as_auto(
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
            replans=_REPLANNING,
        )
    ),
    *as_auto(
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
            replans=_REPLANNING,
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
]
