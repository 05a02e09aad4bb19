"""A new order from typed text, for the form and for the command line."""

import math
from collections.abc import Mapping
from dataclasses import replace
from statistics import median_low, mode
from typing import Any

from travis.core.errors import InputError
from travis.core.numbers import INF, Number, exact, plain, pretty
from travis.formats.attribute_values import typed_value
from travis.formats.tables.order_cells import spelling
from travis.formats.tables.position_cells import degrees_of
from travis.formats.text.numerals import is_numeric, quoted
from travis.formats.text.typed_times import typed_clock_time
from travis.problems.attributes import Unit, attributes_of
from travis.problems.details import detail_headers
from travis.problems.geometry.globe import Degrees, Georeference, Point, project, scaled
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.site import Site
from travis.problems.speech import HOUR, Speech

_LIMITS = {"latitude": 90, "longitude": 180}
_MOST_DEGREE_PLACES = 6
_SWAPPED_IF_NEARER_BY = 20
"""A factor on the distance from the plant."""


class FieldError(InputError):
    """What is wrong with one field of an order."""

    def __init__(self, field: str, cause: str) -> None:
        super().__init__(cause)
        self.field = field


def place_fields(instance: Instance) -> tuple[str, str]:
    """Latitude and longitude where the map is tied to the globe, and else its own axes."""
    return ("latitude", "longitude") if _projection(instance) else ("x", "y")


def field_names(instance: Instance) -> list[str]:
    product = ["product"] if instance.products else []
    return ["name", *place_fields(instance), *product, "demand", "opens", "closes", "service"]


def own_columns(instance: Instance) -> list[str]:
    return detail_headers((*instance.sites[1:], *instance.terms.held))


def usual_values(instance: Instance, product: int | None = None) -> dict[str, Any]:
    """What the fields that may stay empty then mean: the whole day, and what others have."""
    orders = instance.sites[1:]
    if product is None:
        product = mode(site.product for site in orders) if orders else 0
    alike = [site for site in orders if site.product == product] or list(orders)
    usual = {"name": "", "product": product, "opens": instance.sites[0].opens}
    usual["service"] = median_low(site.service for site in alike) if alike else 0
    if instance.closing_time != INF:
        usual["closes"] = instance.closing_time
    return usual


def typed_order(
    instance: Instance,
    fields: Mapping[str, str],
    details: Mapping[str, str],
    product: int | None = None,
) -> Site:
    """The order whose `field_names` and `own_columns` have these texts. Raises `FieldError`."""
    given = {name: text.strip() for name, text in fields.items() if text.strip()}
    if "product" in given:
        product = _value(instance, "product", product_number(instance, given["product"]))
    values = usual_values(instance, product)
    values["x"], values["y"] = position(instance, given)
    for name in ("name", "demand", "opens", "closes", "service"):
        if name in given:
            values[name] = _value(instance, name, given[name])
        elif name not in values:
            raise FieldError(name, f"{_noun(name)} is missing")
    if values["closes"] < values["opens"]:
        opens, closes = (Speech.of(instance).moment(values[end]) for end in ("opens", "closes"))
        raise FieldError("closes", f"the window closes at {closes}, before it opens at {opens}")
    own = tuple((header, text.strip()) for header, text in details.items() if text.strip())
    return Site(**values, details=own)


def with_order(instance: Instance, site: Site) -> Instance:
    """The order becomes the last customer."""
    grown = replace(instance, sites=(*instance.sites, site))
    globe = _projection(instance)
    point = (site.x, site.y)
    if globe is None or point in globe.known:
        return grown
    known = {**globe.known, point: _roundest_degrees(globe, point)}
    return replace(grown, georeference=Georeference(known, globe.centre, globe.speed))


def product_number(instance: Instance, text: str) -> str:
    """From a name, the start of one, or a number."""
    wanted = spelling(text)
    names = [spelling(product.name) for product in instance.products]
    found = [k for k, name in enumerate(names, 1) if name == wanted]
    if not wanted or (not found and is_numeric(wanted)):
        return text
    found = found or [k for k, name in enumerate(names, 1) if name.startswith(wanted)]
    if len(found) > 1:
        raise InputError(f"{quoted(text)} fits several products; type more, or the number")
    if not found:
        raise InputError(f"there is no product {quoted(text)}; add it to the table of products")
    return str(found[0])


def kilometres_away(instance: Instance, fields: Mapping[str, str]) -> float | None:
    """From the plant to where the `place_fields` point, if the map has a scale."""
    globe = _projection(instance)
    place = globe and globe.degrees(position(instance, fields))
    plant = instance.geometry.degrees(0)
    return math.hypot(*project(place, plant)) if place and plant else None


def position(instance: Instance, fields: Mapping[str, str]) -> Point:
    """Where on the map the `place_fields` point."""
    names = place_fields(instance)
    for name in names:
        if not fields.get(name, "").strip():
            raise FieldError(name, f"the {name} is missing")
    globe = _projection(instance)
    if globe is None:
        return _value(instance, "x", fields["x"]), _value(instance, "y", fields["y"])
    place = Degrees(*(_angle(name, fields[name]) for name in names))
    _refuse_swapped(globe, place)
    return _projected(globe, place)


def _value(instance: Instance, name: str, text: str) -> Any:
    attribute = attributes_of(Site)[name]
    by_clock = instance.units.clock and attribute.unit is Unit.MOMENT
    try:
        value = typed_clock_time(text) if by_clock else typed_value(attribute, text)
    except InputError as error:
        raise FieldError(name, f"{_noun(name)}: {error}") from None
    if fault := attribute.fault(value):
        raise FieldError(name, fault)
    return value


def _noun(name: str) -> str:
    return "the size of the order" if name == "demand" else attributes_of(Site)[name].noun


def _angle(name: str, text: str) -> Number:
    try:
        angle = degrees_of(text, name)
    except InputError as error:
        raise FieldError(name, f"the {name} {error}") from None
    limit = _LIMITS[name]
    if not -limit <= angle <= limit:
        raise FieldError(
            name, f"the {name} must be between -{limit} and {limit}, not {plain(angle)}"
        )
    return angle


def _refuse_swapped(globe: Georeference, place: Degrees) -> None:
    assert globe.centre is not None
    away, swapped = (math.hypot(*project(each, globe.centre)) for each in (place, place[::-1]))
    if away > _SWAPPED_IF_NEARER_BY * max(swapped, 10):
        raise FieldError(
            "latitude",
            f"that place is {pretty(away, 0)} km from the plant; are latitude and longitude"
            " swapped?",
        )


def _projection(instance: Instance) -> Georeference | None:
    globe = instance.georeference
    return globe if globe and globe.centre else None


def _projected(globe: Georeference, place: Degrees) -> Point:
    assert globe.centre is not None
    return scaled(project(place, globe.centre), HOUR / float(globe.speed) if globe.speed else 1)


def _roundest_degrees(globe: Georeference, point: Point) -> Degrees:
    """The degrees with the fewest digits that fall on this position: those that were typed."""
    derived = globe.degrees(point)
    assert derived is not None
    for places in range(_MOST_DEGREE_PLACES):
        place = Degrees(*(exact(round(angle, places)) for angle in derived))
        if _projected(globe, place) == point:
            return place
    return derived
