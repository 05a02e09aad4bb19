"""Writing a `.vrp` file that loses nothing.

What VRPLIB lacks goes into keys of our own, and texts behind `#:`.
"""

from collections.abc import Iterator

from travis.core.numbers import Number, plain
from travis.formats.base import Writing
from travis.formats.degrees import degree_lines
from travis.formats.loading.vrplib_weights import TYPES
from travis.formats.road_lines import road_lines
from travis.formats.text.decoding import tidy
from travis.formats.text.literals import literal
from travis.problems.loading.instance import ROUTE_DURATION, Costs, Instance

LAID_OUT = "laid out from the matrix"


def render(instance: Instance) -> Writing:
    axes = 3 if any(site.z for site in instance.sites) else 2
    lines = (
        *_texts(instance),
        *degree_lines(instance.geometry, first=1),
        *map(_disguised, road_lines(instance.geometry)),
        *_keys(instance, axes),
        *_sections(instance, axes),
    )
    return Writing("".join(f"{line}\n" for line in lines))


def _texts(instance: Instance) -> Iterator[str]:
    hidden = {"generated": instance.generated, "map": LAID_OUT * instance.laid_out}
    for key, field, text in (
        ("NAME", "title", instance.name),
        ("COMMENT", "notes", instance.notes),
    ):
        lines = text.split("\n") if key == "COMMENT" else [text]
        if text and all(map(_survives, lines)):
            yield from (f"{key} : {line}".rstrip() for line in lines)
        else:
            hidden[field] = text
    hidden |= {
        f"name {node}": site.name for node, site in enumerate(instance.sites, 1) if site.name
    }
    for key, text in hidden.items():
        if text:
            yield _disguised(f"#: {key} {literal(text)}")


def _disguised(comment: str) -> str:
    """Some programs look for these words anywhere in a file."""
    return comment.replace("_SECTION", r"\u005fSECTION").replace("EOF", r"EO\u0046")


def _survives(text: str) -> bool:
    return (
        text.isprintable()
        and text == tidy(text).strip()
        and "_SECTION" not in text
        and "EOF" not in text
    )


def _keys(instance: Instance, axes: int) -> Iterator[str]:
    yield "TYPE : CVRP"
    yield f"DIMENSION : {len(instance.sites)}"
    if instance.matrix:
        yield from ("EDGE_WEIGHT_TYPE : EXPLICIT", "EDGE_WEIGHT_FORMAT : FULL_MATRIX")
        yield f"DISPLAY_DATA_TYPE : {'TWOD_DISPLAY' if axes == 2 else 'COORD_DISPLAY'}"
        implied = "exact"
    else:
        fitting = {
            rule: name
            for name, (metric, rule, own) in TYPES.items()
            if (metric, own) == (instance.metric, axes)
        }
        implied = (
            instance.distance_rule if instance.distance_rule in fitting else next(iter(fitting))
        )
        yield f"EDGE_WEIGHT_TYPE : {fitting[implied]}"
    yield f"CAPACITY : {plain(instance.capacity)}"
    if ROUTE_DURATION in instance.rules:  # service times are read only beside this key
        yield f"DISTANCE : {plain(instance.route_duration)}"
    if len(services := _services(instance)) == 1 and any(services):
        yield f"SERVICE_TIME : {plain(*services)}"
    if instance.distance_rule != implied:
        yield f"DISTANCE_RULE : {instance.distance_rule}"
    if instance.costs != Costs():
        for name in ("distance", "load", "vehicle"):
            yield f"{name.upper()}_COST : {plain(getattr(instance.costs, name))}"


def _sections(instance: Instance, axes: int) -> Iterator[str]:
    if instance.matrix:
        yield "EDGE_WEIGHT_SECTION"
        yield from (" ".join(map(plain, row)) for row in instance.matrix)
    yield "DISPLAY_DATA_SECTION" if instance.matrix and axes == 2 else "NODE_COORD_SECTION"
    for node, site in enumerate(instance.sites, 1):
        yield " ".join(map(plain, (node, site.x, site.y, site.z)[: axes + 1]))
    yield "DEMAND_SECTION"
    yield from (f"{node} {plain(site.demand)}" for node, site in enumerate(instance.sites, 1))
    if len(_services(instance)) > 1:
        yield "SERVICE_TIME_SECTION"
        yield from (f"{node} {plain(site.service)}" for node, site in enumerate(instance.sites, 1))
    yield from ("DEPOT_SECTION", "1", "-1", "EOF")


def _services(instance: Instance) -> set[Number]:
    return {site.service for site in instance.sites[1:]}
