"""The answers as tables and sentences, for the window and the command line."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal

from travis.core.numbers import INF, Number, pretty
from travis.core.words import counted, first_few
from travis.planner.what_if.comparison import CURRENT, Row, has_begun
from travis.planner.what_if.delays import PERCENTILE, Risks, StopRisk
from travis.planner.what_if.fewest import Fewest
from travis.planner.what_if.kinds import in_words
from travis.problems.perishable import aim
from travis.problems.perishable.instance import Instance
from travis.problems.speech import Speech, capitalised
from travis.solvers.protocol import Task

NOTHING = "–"
NOTABLE = 0.05
"""The chance from which a stop counts as at risk."""
_MOST_NAMED = 5


def comparison_headers(instance: Instance) -> list[str]:
    hours = "Hours" if Speech.of(instance).clock else "Vehicle time"
    own = [] if instance.terms.serve_most else [capitalised(instance.objective)]
    cost = "Spent" if "Cost" in own else "Cost"
    figures = ["Served", "Orders", cost, "Kilometres", hours, "Freshness", "Vehicles"]
    return ["Scenario", *own, *figures, "Notes"]


def comparison_cells(instance: Instance, row: Row, baseline: Row | None) -> list[str]:
    """A row of the table. Brackets hold the difference from the `baseline`."""
    count = len(comparison_headers(instance)) - 2
    figures = list(_figures(instance, row, baseline)) or [""] * count
    return [row.scenario.name, *figures, remark(instance, row)]


def remark(instance: Instance, row: Row) -> str:
    """Whatever keeps the row from having figures, and the changes unless its name says them."""
    trouble = capitalised(row.fault or ("" if row.status == CURRENT else row.status))
    words = in_words(instance, row.scenario.changes)
    return " · ".join(filter(None, (trouble, "" if words == row.scenario.name else words)))


def _figures(instance: Instance, row: Row, baseline: Row | None) -> Iterator[str]:
    if row.figures is None or row.report is None:
        return
    speech = Speech.of(instance)
    ours = row.figures
    theirs = (baseline and baseline.figures) or ours
    if not instance.terms.serve_most:
        other = (baseline and baseline.report) or row.report
        yield _against(row.report.objective, other.objective, pretty)
    yield _against(ours.served_load, theirs.served_load, speech.load, pretty)
    yield f"{ours.served:,} of {ours.orders:,}"
    yield _against(ours.money, theirs.money, speech.money) if aim.has_costs(instance) else NOTHING
    yield NOTHING if ours.kilometres is None else speech.kilometres(ours.kilometres)
    yield f"{ours.hours:,.1f} h" if speech.clock else pretty(ours.vehicle_time)
    yield NOTHING if ours.freshness is None else f"{ours.freshness:.0%}"
    yield f"{ours.vehicles:,} of {len(row.task.instance.capacities):,}" if row.task else NOTHING


def _against(
    value: Number,
    other: Number,
    spoken: Callable[[Number], str],
    briefly: Callable[[Number], str] | None = None,
) -> str:
    """The difference is that of the figures as they are shown."""
    if spoken(value) == spoken(other):
        return spoken(value)
    low, high = sorted((Decimal(value), Decimal(other)))
    difference = round(high, 2) - round(low, 2) or high - low
    sign = "+" if value > other else "−"
    return f"{spoken(value)} ({sign}{(briefly or spoken)(difference)})"


def comparison_note(day: Task) -> str:
    instance = day.instance
    whole_day = " Scenarios plan the whole day, without its Now line." if has_begun(day) else ""
    better = (
        "serves more, or as much for less"
        if instance.terms.serve_most
        else f"has the better {instance.objective}"
    )
    return (
        f"Each plan is the best found, not a proven optimum. The better plan {better}."
        f" Freshness is the mean share of shelf life left at delivery.{whole_day}"
    )


def fewest_sentences(instance: Instance, fewest: Fewest, row: Row | None = None) -> list[str]:
    """`row` is that fleet's in a comparison."""
    speech = Speech.of(instance)
    lines = list(_verdict(instance, fewest))
    hopeless = list(fewest.hopeless.items())
    lines += [
        f"No fleet can serve {speech.customer(i)}: {why}." for i, why in hopeless[:_MOST_NAMED]
    ]
    if (rest := len(hopeless) - _MOST_NAMED) > 0:
        lines.append(f"No fleet can serve {counted(rest, 'further order')} either.")
    if fewest.left_out:
        names = first_few([speech.customer(i) for i in fewest.left_out], _MOST_NAMED)
        lines.append(
            f"No plan was found that also serves {names}, even with vehicles to spare."
            " The lines may be the limit."
        )
    served = instance.n - len(hopeless) - len(fewest.left_out)
    if row and row.figures and row.figures.served < served and not instance.terms.serve_most:
        lines.append(
            f"The table has a plan that serves fewer, but has a better {instance.objective}."
        )
    return lines


def _verdict(instance: Instance, fewest: Fewest) -> Iterator[str]:
    if not fewest.fleet:
        yield "No order is served." if instance.n else "There is no order to serve."
        return
    served = instance.n - len(fewest.hopeless) - len(fewest.left_out)
    whom = f"{served:,} of the {instance.n:,} orders" if served < instance.n else "all orders"
    claim = "Fewest" if fewest.proved else "Fewest found"
    on_time = " on time" if instance.soft_windows else ""
    vehicles = counted(len(fewest.fleet), "vehicle")
    yield f"{claim}: {vehicles} for {whom}{on_time} ({_fleet(instance, fewest.fleet)})."
    if fewest.stopped and not fewest.proved:
        yield "The search was stopped early."
    bound = fewest.bound
    if bound.vehicles > 1 and not fewest.left_out:
        lead = "Fewer cannot do it" if fewest.proved else f"At least {bound.vehicles:,} are needed"
        yield f"{lead}: {bound.reason}."


def _fleet(instance: Instance, fleet: Sequence[int]) -> str:
    speech = Speech.of(instance)
    own = sorted(set(fleet))
    copies = {k: fleet.count(k) - 1 for k in own}
    extra = [f"{count:,} more like {speech.vehicle(k)}" for k, count in copies.items() if count]
    return ", plus ".join([first_few(list(map(speech.vehicle, own)), _MOST_NAMED), *extra])


RISK_HEADERS = (
    "Order",
    "Late",
    "Stale",
    "Planned",
    f"{PERCENTILE}% by",
    "Due by",
    "Keeps till",
    "Vehicle",
)


def riskiest_first(risks: Risks) -> list[StopRisk]:
    return sorted(risks.stops, key=lambda stop: -stop.either)


def risk_cells(instance: Instance, stop: StopRisk) -> list[str]:
    speech = Speech.of(instance)
    times = stop.planned, stop.percentile, instance.sites[stop.customer].closes, stop.expires
    return [
        speech.customer(stop.customer),
        chance(stop.late),
        chance(stop.stale),
        *(NOTHING if time == INF else speech.moment(time) for time in times),
        speech.vehicle(stop.vehicle),
    ]


def chance(share: float) -> str:
    """Only never reads as 0%, and only always as 100%."""
    if 0 < share < 0.01:
        return "<1%"
    return ">99%" if 0.99 < share < 1 else f"{share:.0%}"


def risk_sentences(instance: Instance, risks: Risks) -> list[str]:
    speech = Speech.of(instance)
    stops = risks.stops
    late = sum(stop.late for stop in stops)
    stale = sum(stop.stale for stop in stops)
    at_risk = sum(stop.either >= NOTABLE for stop in stops)
    lines = [
        f"In {chance(risks.flawless)} of {counted(risks.options.runs, 'run')}, no stop is late or"
        f" stale. On average {late:.1f} are late and {stale:.1f} stale.",
        f"At a risk of {NOTABLE:.0%} or more: {at_risk:,} of {counted(len(stops), 'stop')}.",
    ]
    over = [f"{speech.vehicle(k)} {chance(share)}" for k, share in risks.overtime.items() if share]
    if over:
        lines.append(f"Back after hours: {first_few(over, _MOST_NAMED)}.")
    return lines
