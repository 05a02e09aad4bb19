"""The six models and their traits. Code asks for a trait, never for a model's name."""

from dataclasses import dataclass

from travis.problems.base import Model


@dataclass(frozen=True, kw_only=True)
class Traits(Model):
    fixed_order: bool = False  # customers are served in the order of the file
    starts_at_zero: bool = False  # production runs from time 0, without gaps
    single_tour: bool = False  # there is one tour, and it has no capacity
    free_production: bool = False  # orders need not be made in the order of delivery
    tour_by_tour: bool = False  # a tour's orders start once the tour before it has left
    whole_fleet: bool = False  # every vehicle may be used, not only the first


MODELS = (
    Traits(
        "fixed",
        "Fixed order, start at 0",
        "One tour in the table's order. Production starts at time 0.",
        fixed_order=True,
        starts_at_zero=True,
        single_tour=True,
    ),
    Traits(
        "fixed-shift",
        "Fixed order, later start",
        "One tour in the table's order. Production may start later.",
        fixed_order=True,
        single_tour=True,
    ),
    Traits(
        "svesp",
        "Free route, same production order",
        "One tour in any order. Orders are made as delivered.",
        single_tour=True,
    ),
    Traits(
        "svdsp",
        "Free route, free production order",
        "One tour in any order. Orders are made in any order.",
        single_tour=True,
        free_production=True,
    ),
    Traits(
        "svmtp",
        "One vehicle, several tours",
        "Vehicle 1, with its capacity. Each tour's orders are made in turn.",
        tour_by_tour=True,
    ),
    Traits(
        "mvmtp",
        "A fleet, several tours each",
        "Every vehicle, with its capacity. Production is interleaved.",
        free_production=True,
        whole_fleet=True,
    ),
)
_BY_NAME = {model.name: model for model in MODELS}


def traits(model: str) -> Traits:
    return _BY_NAME[model]
