"""The solvers of production routing."""

from travis.solvers.entry import Entry, as_auto
from travis.solvers.production_routing import methods as pidrp

_PIDRP = ("pidrp",)

ENTRIES = [
    *as_auto(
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
