"""Planning by hand in the Gantt chart."""

from travis.gui.adapters.base import Drag
from travis.gui.adapters.perishable import now, planning, timings
from travis.gui.adapters.perishable.charts.gantt import JOB
from travis.gui.adapters.perishable.charts.lanes import Lanes, nearest
from travis.gui.adapters.perishable.timetable import Timetable
from travis.gui.document.state import Shown, State
from travis.problems.perishable import editing
from travis.problems.perishable.editing import Place
from travis.problems.perishable.models import traits


def drag(shown: Shown, drag: Drag) -> State:
    """Drag an order to another place in production, or a delivery to another time or vehicle.

    Times are read in the schedule whose bar or mark was taken.
    """
    kind, _, key = drag.handle.partition(" ")
    on_show = timings.on_show(shown)
    times = next((times for look, times in on_show if look.key == key), on_show[0].times)
    if kind == JOB and traits(shown.model).free_production:
        return _made_at(shown, times, drag)
    if kind == JOB or traits(shown.model).fixed_order:
        raise planning.not_free(shown, "production" if kind == JOB else "delivery")
    return planning.placed(shown, drag.site or 0, _place(shown, times, *drag.now))


def _made_at(shown: Shown, times: Timetable, drag: Drag) -> State:
    time, height = drag.now
    customer = drag.site or 0
    now.require_not_begun(shown, customer)
    stops = times.stops
    line = nearest(shown.derived(Lanes).lines, height)
    others = stops.stop_of[[i for i in stops.plan.production if i != customer]]
    later = (stops.line == line) & (times.start + times.end >= 2 * time)
    rank = int(later[others].nonzero()[0].min(initial=len(others)))
    return planning.with_plan(shown, editing.produced_at(stops.plan, customer, rank, line))


def _place(shown: Shown, times: Timetable, time: float, height: float) -> Place:
    """In the tour that the vehicle at this height then drives, or else in a new one."""
    stops = times.stops
    vehicle = nearest(shown.derived(Lanes).vehicles, height)
    for tour, driver in enumerate(stops.vehicle.tolist()):
        under_way = times.departure[tour] <= time <= times.back[tour]
        if traits(shown.model).single_tour or (driver == vehicle and under_way):
            return Place(tour, int((times.delivery[stops.tour == tour] < time).sum()))
    before = (times.departure < time).nonzero()[0]
    return Place(int(before.max(initial=-1)) + 1, vehicle=vehicle)
