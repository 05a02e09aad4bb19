"""A planner's day with a plant, one vehicle and one line, and no orders yet."""

from dataclasses import dataclass

from travis.core.errors import InputError, place
from travis.core.options import Options, option
from travis.formats.tables.positions import SPEED, given_point
from travis.formats.text import clock
from travis.formats.text.typed_times import typed_clock_time
from travis.problems.geometry.globe import Degrees, Georeference
from travis.problems.perishable.aim import serving_most
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.resources import Line, Vehicle
from travis.problems.perishable.site import Site
from travis.problems.units import Units


@dataclass(frozen=True)
class Plant(Options):
    name: str = option("Our kitchen", "What the plant is called on the sheets.")
    place: str = option("", "In degrees, such as 53.80, -1.55.", label="Latitude, longitude")
    opens: str = option("06:00", "Production and loading start no earlier.")
    closes: str = option("16:00", "Every vehicle is back by then.")
    load: str = option("trays", "What the orders count.", label="Unit of load")
    money: str = option("", "Its sign or code, such as £ or CHF.", label="Currency")
    speed: float = option(
        SPEED, "As the crow flies.", label="Mean speed (km/h)", minimum=0.1, maximum=10_000
    )


def empty_day(plant: Plant) -> Instance:
    try:
        degrees = Degrees(*given_point(plant.place, degrees=True))
    except InputError:
        raise InputError("give the latitude and then the longitude, such as 53.80, -1.55") from None
    with place("the plant's hours"):
        opens = typed_clock_time(plant.opens)
        closes = typed_clock_time(plant.closes)
    if closes <= opens:
        closes += clock.DAY
    georeference, (point,) = Georeference.projecting([degrees], plant.speed)
    day = Instance(
        (Site(0, opens, closes, *point, name=plant.name.strip()),),
        notes=clock.NOTE,
        georeference=georeference,
        units=Units(clock=True, load=plant.load.strip(), money=plant.money.strip()),
        lines=(Line(opens=opens, name="Line 1"),),
        vehicles=(Vehicle(name="Van 1"),),
    )
    return serving_most(day)
