"""What readers take and what readers and writers return."""

import codecs
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from travis.core.errors import InputError, place
from travis.core.numbers import INF, LARGEST, Number, typed
from travis.core.options import Options, option
from travis.formats.text import units


@dataclass(frozen=True)
class Reading:
    """An instance, what was assumed on the way, and the name of the format that it was in.

    It unpacks into these three. `options` read the next day's file in the same way.
    """

    instance: Any
    notices: tuple[str, ...] = ()
    format: str = ""
    options: "ImportOptions | None" = None

    def __iter__(self) -> Iterator[Any]:
        return iter((self.instance, self.notices, self.format))

    def __getitem__(self, index: int) -> Any:
        return tuple(self)[index]

    def _replace(self, **changes: Any) -> "Reading":
        return replace(self, **changes)


class Writing(NamedTuple):
    """A file's content, and what the format could not hold."""

    content: str | bytes
    notices: tuple[str, ...] = ()


@dataclass(frozen=True)
class ImportOptions(Options):
    """What settles an ambiguous file, and what supplies the values that a file lacks."""

    format: str | None = option(None, "Read the file as this format instead of detecting it.")
    problem: Literal["perishable", "loading", "production-routing"] | None = option(
        None,
        "Tables: the problem. Default: perishable, or production routing under headers such as"
        " 'period 1'. VRPLIB files: perishable honours windows, prizes, reloads and release times.",
    )
    encoding: str | None = option(
        None, "The code page of a file that is not Unicode, such as cp1250 or gbk."
    )
    decimal_mark: Literal["point", "comma"] | None = option(
        None, "Settles numbers such as 1,234: the other mark then groups thousands."
    )
    separator: Literal["comma", "semicolon", "tab", "bar", "space"] | None = option(
        None, "Tables: what stands between the cells."
    )
    sheet: str | None = option(None, "Workbooks: the sheet of the customers or orders.")
    columns: str | None = option(
        None,
        "Tables: which column holds what, by header or position, such as"
        " 'demand=Pallets,x=3,service=none'.",
    )
    plant: str | None = option(
        None, "Tables: the plant's number or name, or 'row N' for the N-th row of data."
    )
    plant_at: str | None = option(
        None, "Tables with no row for the plant: its position, 'X Y' or 'LATITUDE LONGITUDE'."
    )
    demand: str | None = option(None, "Tables: the demand of customers that have none.")
    service: str | None = option(
        None,
        "The service time of customers that have none in a table, or of all in a Solomon file.",
        label="Service",
    )
    dates: Literal["day-first", "month-first"] | None = option(
        None, "Tables: settles dates such as 01/02/2025."
    )
    times: Literal["numbers", "days", "clock"] | None = option(
        None,
        "Tables: windows are plain numbers, a spreadsheet's count of days such as 45352.35, "
        "or clock times such as 8, 830 and 8.30.",
    )
    speed: float | None = option(
        None,
        "Tables: km/h, which turns kilometres into minutes. Default for degrees: 50.",
        minimum=0.1,
        maximum=10_000,
    )
    matrix: str | None = option(None, "A table of travel times, in which inf means no road.")
    lifespan: str | None = option(None, "How long the product keeps, or inf.")
    rate: str | None = option(
        None,
        "How much a line makes in a unit of time, or as in 90/h, or inf.",
        label="Production rate",
    )
    rpt: float | None = option(
        None,
        "Solomon: the time to make 1,000 units, as a share of the complete tour. Default: 0.06.",
        label="RPT",
        minimum=0,
    )
    capacity: str | None = option(None, "What each vehicle holds, or inf.")
    vehicles: int | None = option(None, "The size of the fleet.", minimum=1)
    distance_rule: Literal["ceil", "round", "floor", "exact", "trunc1", "trunc2"] | None = option(
        None, "How distances are rounded."
    )
    roads: str | None = option(
        None, "An OpenStreetMap extract (.osm.pbf): sites in degrees get their times by its roads."
    )
    osrm: str | None = option(
        None,
        "The address of an OSRM server, such as http://localhost:5000, to ask for times by road.",
        label="OSRM server",
    )
    traffic: float | None = option(
        None, "Scales all travel times: 1.2 makes them a fifth longer.", minimum=0.1, maximum=100
    )
    planner: bool | None = option(
        None,
        "Tables: read a planner's day, with clock times, units, shelf lives and the other sheets."
        " Default: if a workbook has a sheet of vehicles, lines or products.",
        label="A planner's day",
    )
    sheets: str | None = option(
        None,
        "Workbooks: which sheet holds the vehicles, lines, rates, products, customers or plant,"
        " such as 'vehicles=Vans,lines=none'.",
    )
    sheet_columns: str | None = option(
        None,
        "Workbooks: which column of those sheets holds what, such as"
        " 'vehicles.capacity=Payload,lines.opens=none'.",
    )
    rates_per: Literal["hour", "minute"] | None = option(
        None, "Workbooks: the time that a line's rate counts in, where its header names none."
    )
    lines_open_with_plant: bool | None = option(
        None,
        "Tables: lines without hours of their own start when the plant opens, and not at 0."
        " Default: in a workbook that is read whole.",
        label="Production starts when the plant opens",
    )
    plant_service_as_loading: bool | None = option(
        None,
        "Tables: vehicles without a loading time of their own take the plant's service time."
        " Default: in a workbook that is read whole.",
        label="The plant's service time is the loading time",
    )

    @property
    def by_road(self) -> bool:
        return bool(self.roads or self.osrm)

    def __post_init__(self) -> None:
        super().__post_init__()
        sources = [f"--{name}" for name in ("matrix", "roads", "osrm") if getattr(self, name)]
        if len(sources) > 1:
            raise InputError(f"{' and '.join(sources)} each give the travel times; choose one")
        for name in ("demand", "service", "lifespan", "rate", "capacity"):
            self.number(name)
        if self.encoding is not None:
            try:
                codecs.lookup(self.encoding)
                b"0000".decode(self.encoding, "replace")
            except (LookupError, ValueError):
                raise InputError(
                    f"unknown encoding '{self.encoding}'; try cp1252, cp1250, cp1251 or gbk"
                ) from None

    def number(self, name: str) -> Number | None:
        """One of the options that are kept as text so that they stay exact and may be inf."""
        if (text := getattr(self, name)) is None:
            return None
        from travis.formats.text import rates  # not needed to start the window

        with place(name):
            digits, spelled = units.split_cell(text.strip())
            unit = units.unit_named(spelled, "time") if name in ("service", "lifespan") else None
            pace = rates.pace_of(text) if name == "rate" else None
            if pace:
                digits = rates.split_rate(text)[0]
            value = typed(digits if unit or pace else text, self.decimal_mark)
            if pace:
                value = rates.per_minute(value, pace)
            if unit:
                value = units.convert(value, unit, units.MINUTES)
        if not (0 <= value <= LARGEST or (value == INF and name not in ("demand", "service"))):
            raise InputError(f"{name} must be between 0 and {LARGEST:,}, not {text}")
        return value


DEFAULTS = ImportOptions()
