"""An instance from a table of orders, and from the sheets beside it if it has any."""

from dataclasses import replace

from travis.core.notices import reworded
from travis.core.numbers import INF, Number, exact
from travis.formats.base import ImportOptions
from travis.formats.perishable.day import description, fleet, order_roles, plant
from travis.formats.perishable.day.cells import Cells, TimeAxis
from travis.formats.perishable.day.lines import LineReader
from travis.formats.perishable.day.products import Goods, read_goods, title_of
from travis.formats.perishable.day.survey import Survey, survey
from travis.formats.tables.layout import layout_of
from travis.formats.tables.site_table import SiteTable
from travis.formats.text.numerals import quoted
from travis.formats.text.source import Source
from travis.problems.perishable.aim import serving_most
from travis.problems.perishable.instance import Instance
from travis.problems.perishable.resources import Line, Vehicle
from travis.problems.speech import DAY, HOUR
from travis.problems.units import Units

_BEFORE_THE_ORDERS = TimeAxis(False, 0, None, (0, 0))
_A_KILOMETRE_A_MINUTE = 60
_MUCH_ROUNDING = 1.15
"""Production that takes this many times as long for being rounded up is worth a warning."""


class DayReader:
    """`options` are those under which to read the orders. `finished` adds all else to them."""

    def __init__(self, source: Source, options: ImportOptions) -> None:
        self._source = source
        self.survey: Survey = survey(source, options)
        self._axis = _BEFORE_THE_ORDERS
        self.options = self._for_orders(self.survey.options)

    def stated(self, table: SiteTable) -> set[str]:
        """The names of the options whose values the sheets give."""
        survey = self.survey
        products = survey.table("products")
        has_lifespans = "lifespan" in table.layout.mapping or self._gives("lifespan")
        has_rates = self._has_lines or bool(products and "rate" in products.layout.mapping)
        given = {
            "lifespan": has_lifespans,
            "rate": has_rates,
            "vehicles": survey.table("vehicles") is not None,
            "capacity": survey.table("vehicles") is not None,
        }
        return {name for name, is_given in given.items() if is_given}

    def finished(self, instance: Instance, table: SiteTable) -> Instance:
        """`instance` has the table's orders, and the values that the options give."""
        source = self._source
        survey = self.survey
        instance = self._with_plant(instance, table)
        site = instance.sites[0]
        plant.offer(source, site, table.clocked, survey.opens_lines, survey.loads_at_plant)
        opens = site.opens if survey.opens_lines else 0
        loading = site.service if survey.loads_at_plant else 0
        if survey.is_day:
            instance = self._with_production(instance, table, opens)
        else:
            self._offer_the_day(table)
            instance = replace(instance, lines=(Line(opens=opens),)) if opens else instance
        instance = self._with_fleet(instance, loading)
        self._collect()
        self._say_what_was_taken(instance, opens, loading)
        return self._described(instance, table) if survey.is_day else instance

    @property
    def _has_lines(self) -> bool:
        return bool(self.survey.table("lines") or self.survey.table("rates"))

    def _gives(self, role: str) -> bool:
        return any(role in each.layout.mapping and each.layout.rows for each in self.survey.tables)

    def _cells(self, kind: str) -> Cells | None:
        table = self.survey.table(kind)
        return table and Cells(table, self._axis)

    def _for_orders(self, options: ImportOptions) -> ImportOptions:
        if cells := self._cells("plant"):
            layout = layout_of(self._source, options)
            options = plant.with_position(self._source, layout, options, cells)
        for cells in filter(None, map(self._cells, ("plant", "vehicles"))):
            if options.speed is None and cells.has("speed"):
                speed = fleet.stated_speed(cells)
                cells.source.check()
                options = replace(options, speed=speed)
        return options

    def _with_plant(self, instance: Instance, table: SiteTable) -> Instance:
        site = instance.sites[0]
        self._axis = TimeAxis(table.clocked, table.first_day, table.window_unit, (0, 0))
        if cells := self._cells("plant"):
            site = plant.described(site, cells)
            cells.source.check()
            instance = replace(instance, sites=(site, *instance.sites[1:]))
        self._axis = self._axis._replace(plant_hours=(site.opens, site.closes))
        return instance

    def _with_production(self, instance: Instance, table: SiteTable, opens: Number) -> Instance:
        source = self._source
        options = self.options
        products = self._cells("products")
        usual = plant.usual_lifespan(self._cells("plant"))
        goods = read_goods(source, table, products, usual)
        source.check()
        reader = LineReader(goods, self.survey.load, _hourly_need(instance), opens)
        sheets = list(filter(None, map(self._cells, ("lines", "rates"))))
        for cells in sheets:
            reader.read_lines(cells)
        if products:
            reader.read_products(products)
        self._collect()
        overridden = options.rate is not None or options.rpt is not None
        lines = reader.lines(overridden)
        if sheets:
            _require_makers(sheets[-1].source, lines, goods, table)
        if not overridden and (unrated := reader.unrated()):
            source.warn(
                f"{quoted(unrated[0] or 'the line')} has no rate for some or all products, so they"
                " take no time there; give one, or name its column with --sheet-columns"
                " lines.rate=COLUMN"
            )
        sites = zip(instance.sites, goods.of_orders, strict=True)
        instance = replace(
            instance,
            sites=tuple(site._replace(product=product) for site, product in sites),
            products=tuple(goods.products),
            lifespan=goods.lifespan if options.lifespan is None else instance.lifespan,
            lines=lines,
        )
        if reader.has_rates and not overridden:
            self._weigh_rounding(instance)
        return instance

    def _with_fleet(self, instance: Instance, loading: Number) -> Instance:
        if loading:
            instance = replace(instance, vehicles=(Vehicle(loading=loading),))
        if (cells := self._cells("vehicles")) is None:
            return instance
        speed = instance.geometry.mean_speed or self.options.speed
        if speed is None and (cells.has("cost_per_km") or cells.has("cost_per_mile")):
            cells.source.warn(
                "for its cost, a kilometre was taken to need a minute; give a --speed"
            )
        mean = exact(speed or _A_KILOMETRE_A_MINUTE)
        capacities, vehicles = fleet.read_fleet(cells, self.survey.load, mean, loading)
        cells.source.check()
        return replace(instance, capacities=capacities, vehicles=vehicles)

    def _collect(self) -> None:
        """Refuse a sheet with faults, and take over what is to be said about each."""
        for table in self.survey.tables:
            if table.kind:
                table.source.check()
                prefix = f"sheet {quoted(table.source.sheet or '')}: "
                for notice in table.source.notices:
                    self._source.notice(reworded(notice, prefix + notice.removeprefix(prefix)))

    def _offer_the_day(self, table: SiteTable) -> None:
        options = self.options
        if options.planner is None and table.clocked:
            self._source.notice("to see times as 08:30, and loads with their unit, use --planner")
        is_settled = options.planner is not None or options.lifespan is not None
        column = None if is_settled else order_roles.lifespan_column(table.layout)
        if column is not None and "lifespan" not in table.layout.chosen:
            self._source.warn(
                f"{table.layout.title(column)} is not read as the shelf life; to read it, use"
                " --planner"
            )

    def _weigh_rounding(self, instance: Instance) -> None:
        rounded = sum(instance.production_times)
        unrounded = sum(replace(instance, production_time="exact").production_times)
        if unrounded and rounded != INF and float(rounded) > _MUCH_ROUNDING * float(unrounded):
            self._source.warn(
                "each order's production is rounded up to whole minutes, which adds"
                f" {float(rounded) / float(unrounded) - 1:.0%} here; to avoid that, set the"
                " production time to exact"
            )

    def _say_what_was_taken(self, instance: Instance, opens: Number, loading: Number) -> None:
        if opens and any(line.opens == opens for line in instance.lines):
            self._source.notice(
                "lines without hours of their own start when the plant opens"
                " (--no-lines-open-with-plant)"
            )
        if loading and any(vehicle.loading == loading for vehicle in instance.vehicles):
            self._source.notice(
                "vehicles without a loading time of their own take the plant's service time"
                " (--no-plant-service-as-loading)"
            )

    def _described(self, instance: Instance, table: SiteTable) -> Instance:
        source = self._source
        vehicles = self._cells("vehicles")
        units = Units(
            clock=table.clocked,
            load=self.survey.load,
            money=(vehicles and vehicles.currency()) or description.currency_of(table.layout),
            day=description.day_of(source, table.layout, table.first_day),
        )
        instance = replace(instance, units=units, name=description.title_of(source, table.layout))
        if not (vehicles or self._has_lines):
            return instance
        if instance.has_prizes:
            source.notice("the orders have prizes, so the aim is their sum, less the costs")
            return instance
        source.notice("the aim is to serve as much as possible, and then to spend least")
        return serving_most(instance)


def _hourly_need(instance: Instance) -> float:
    """The demand, spread from the plant's opening to the end of the last window."""
    minutes = max(site.closes for site in instance.sites[1:] or instance.sites)
    minutes -= instance.sites[0].opens
    return float(instance.total_demand) * HOUR / float(minutes if minutes > 0 else DAY)


def _require_makers(
    source: Source, lines: tuple[Line, ...], goods: Goods, table: SiteTable
) -> None:
    """Refuse, on the sheet of lines, a product that is ordered and that no line makes."""
    seen = set()
    for product, row in zip(goods.of_orders[1:], table.rows[1:], strict=True):
        if product not in seen and all(line.rates.get(product, line.rate) == 0 for line in lines):
            name = quoted(title_of(goods.products[product - 1], product)) if product else ""
            source.fault(
                None,
                f"no line has a rate for {name or 'an order without a product'}, which row"
                f" {row.line} of the orders asks for; give it one",
            )
        seen.add(product)
    source.check()
