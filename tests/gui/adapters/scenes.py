"""A day that is small enough to time in the head, and ways to read a scene."""

from travis.gui.adapters.catalogue import adapter_for
from travis.gui.document.state import Shown, State
from travis.gui.views.annotations import scene_of
from travis.problems.perishable.instance import Instance, Site
from travis.problems.perishable.plan import Plan
from travis.problems.perishable.resources import Line, Product, Vehicle

SITES = (Site(0, 0, 0, 0, 0), Site(10, 70, 100, 30, 0), Site(20, 140, 170, 30, 40))
DAY = State(Instance(SITES, lifespan=100, rate=1), "svesp", Plan(((1, (1, 2)),)))
"""Order 2 expires if production starts before 10, and order 1 is late if it starts after 40."""

KITCHEN = State(
    Instance(
        (
            SITES[0],
            Site(10, 0, 200, 30, 0, product=1, release=8),
            Site(20, 0, 200, 30, 40, product=2),
            Site(15, 0, 200, 0, 40, product=2),
        ),
        capacities=(50, 50),
        rate=1,
        products=(Product(name="soup"), Product(name="salad")),
        lines=(Line(5, 150, changeover=4, name="oven"), Line(rates={1: 0})),
        vehicles=(Vehicle(20, 230, loading=6, name="van"), Vehicle()),
    ),
    "mvmtp",
    Plan(((1, (1, 2)), (2, (3,))), (1, 2, 3), lines=(1, 1, 2)),
)


def chart(shown, name):
    return next(each for each in adapter_for(shown.problem).charts if each.name == name)


def drawn(state, name, selection=(), **choices):
    shown = Shown(state, frozenset(selection), choices)
    return scene_of(chart(shown, name), shown)


def layers(scene, **wanted):
    """Those with something to show whose fields have these values."""
    return [
        layer
        for layer in getattr(scene, "layers", scene)
        if layer.count and all(getattr(layer, name) == value for name, value in wanted.items())
    ]


def spans(scene, **wanted):
    """Where each of their elements begins and ends."""
    return [tuple(span) for layer in layers(scene, **wanted) for span in layer.box[::2].T.tolist()]


def times(scene, **wanted):
    return [begin for begin, _ in spans(scene, **wanted)]


def labels(scene, **wanted):
    found = (layer for layer in layers(scene, **wanted) if layer.label)
    return [layer.label(k) for layer in found for k in range(layer.count)]
