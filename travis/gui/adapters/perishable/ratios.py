"""DV, RWTW, RPL and RPT, as figures to read and as dials to turn."""

from functools import partial

from travis.core.numbers import typed
from travis.generator.measures import Measures, measure
from travis.gui.adapters.base import Dial
from travis.gui.adapters.perishable import edits
from travis.gui.document.state import State
from travis.problems.perishable.instance import Instance

_TOUR = "over the travel time of one tour through all customers"
_RATIOS = {
    "dv": (
        "Demand spread",
        "Demand variability: the demands' standard deviation over their mean. At 0 all are equal.",
    ),
    "rwtw": ("Window width", f"Relative width of time windows: their mean width, {_TOUR}."),
    "rpl": ("Lifespan", f"Relative product lifespan: the lifespan, {_TOUR}."),
    "rpt": ("Making time", f"Relative production time: the time to make 1,000 units, {_TOUR}."),
}
_REACH = {"dv": 1.0, "rwtw": 0.02, "rpl": 0.02, "rpt": 0.02}
_latest: tuple[Instance, Measures] | None = None


def measured(instance: Instance) -> list[tuple[str, float | None, str]]:
    """Each ratio's abbreviation, value and meaning."""
    global _latest
    known = _latest
    if known is None or known[0] is not instance:
        known = _latest = instance, measure(instance)
    return [(name.upper(), getattr(known[1], name), help) for name, (_, help) in _RATIOS.items()]


def dials(instance: Instance) -> list[Dial]:
    return [
        Dial(f"{_RATIOS[name][0]} ({short})", help, value, partial(_turned, name), _REACH[name])
        for name, (short, value, help) in zip(_RATIOS, measured(instance), strict=True)
    ]


def _turned(name: str, state: State, text: str) -> State:
    from travis.generator.rescale import rescale

    return edits.with_instance(state, rescale(state.instance, **{name: float(typed(text))}))
