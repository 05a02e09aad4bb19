"""The solvers of routing with a loading cost."""

from travis.problems.rules import FIRST_RULES
from travis.solvers.entry import Entry, as_auto
from travis.solvers.loading import methods as vrplc

_VRPLC = ("vrplc",)
_WITH_DURATION = FIRST_RULES | {"route-duration"}
_OUR_SAVING = (
    "The saving that counts the load (saving=cost) is ours: "
    "the paper gives no formula, and its values are near those of saving=distance."
)

ENTRIES = [
    *as_auto(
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
]
