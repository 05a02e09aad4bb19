"""The customer table's columns of times, which follow the schedule that the charts show."""

from decimal import Decimal
from functools import partial

from travis.core.numbers import Number, exact
from travis.gui.adapters.base import Column
from travis.gui.adapters.perishable import timings
from travis.gui.adapters.perishable.timetable import Stops
from travis.gui.document.state import Shown

_FOLLOWS = "It follows the times chosen above the charts; under Both, it is the ESS's."


def _time(name: str, shown: Shown, site: int) -> Number | None:
    if (stop := shown.derived(Stops).stop_of[site]) < 0:
        return None
    time = getattr(timings.on_show(shown)[0].times, name)[stop]
    return exact(round(Decimal(time), 2))


def _column(name: str, title: str, help: str) -> Column:
    return Column(name, title, f"{help} {_FOLLOWS}", partial(_time, name), editable=False)


TIMES = (
    _column("end", "Made", "When the order is complete."),
    _column("delivery", "Delivered", "When its delivery starts."),
    _column("age", "Age", "How old the order is when it is delivered."),
)
