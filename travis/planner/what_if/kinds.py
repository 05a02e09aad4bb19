"""The kinds of change that a scenario can make, and how a change is typed and worded."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from travis.core.errors import InputError, place
from travis.core.numbers import INF, Number, plain, pretty, typed
from travis.core.words import counted
from travis.planner.scenarios import Change
from travis.planner.what_if import edits
from travis.problems.perishable.instance import Instance
from travis.problems.speech import Speech, capitalised

VEHICLE = "vehicle"
LINE = "line"
PRODUCT = "product"

VEHICLES = "vehicles"
LINES = "lines"

COUNT = "count"
DURATION = "duration"
LOAD = "load"
PERCENT = "%"

LONGEST_NAME = 60


Edit = Callable[[Instance, Number, int | None], Instance]
"""Takes the amount, and the number of a vehicle, line or product; None means all."""


class Kind(NamedTuple):
    """A positive amount loosens the day, and a negative one tightens it."""

    label: str
    help: str
    unit: str
    usual: Number  # the amount that a form offers
    subject: str  # what a change of this kind may name: a vehicle, a line, a product or nothing
    more: str  # in words, with a place for the amount
    less: str
    edit: Edit | None = None  # None for the kinds that add and remove


KINDS = {
    VEHICLES: Kind(
        "Vehicles",
        "Adds copies of the largest vehicle, or takes the smallest away.",
        COUNT,
        1,
        VEHICLE,
        "{} more",
        "{} fewer",
    ),
    "shelf-life": Kind(
        "Shelf life",
        "Orders keep so much longer.",
        DURATION,
        30,
        PRODUCT,
        "{} more shelf life",
        "{} less shelf life",
        edits.shelf_life,
    ),
    "speed": Kind(
        "Speed of the lines",
        "The lines make so many percent more in the same time.",
        PERCENT,
        25,
        LINE,
        "production {} faster",
        "production {} slower",
        edits.speed,
    ),
    LINES: Kind(
        "Lines",
        "Adds copies of the fastest line, such as an oven, or takes the slowest away.",
        COUNT,
        1,
        LINE,
        "{} more",
        "{} fewer",
    ),
    "shift-end": Kind(
        "Shifts end later",
        "Shifts end so much later. If all do, the plant closes as much later.",
        DURATION,
        60,
        VEHICLE,
        "shifts end {} later",
        "shifts end {} earlier",
        edits.shift_end,
    ),
    "shift-start": Kind(
        "Shifts start earlier",
        "Shifts start so much earlier. If all do, the plant lets vehicles load as much earlier.",
        DURATION,
        60,
        VEHICLE,
        "shifts start {} earlier",
        "shifts start {} later",
        edits.shift_start,
    ),
    "windows": Kind(
        "Wider windows",
        "Windows open so much earlier, and close as much later.",
        DURATION,
        15,
        PRODUCT,
        "windows {} wider at each end",
        "windows {} narrower at each end",
        edits.windows,
    ),
    "capacity": Kind(
        "Larger vehicles",
        "Vehicles hold so much more.",
        LOAD,
        10,
        VEHICLE,
        "room for {} more",
        "room for {} less",
        edits.capacity,
    ),
}


def kind_of(change: Change) -> Kind:
    if change.kind not in KINDS:
        raise InputError(f"'{change.kind}' is no kind of change; choose from {', '.join(KINDS)}")
    return KINDS[change.kind]


def read_change(text: str) -> Change:
    """'vehicles=+1', or 'speed=25:Oven 2'."""
    kind, equals, rest = text.partition("=")
    amount, _, of = rest.partition(":")
    if not equals:
        raise InputError(f"write a change as KIND=AMOUNT, such as vehicles=+1, not '{text}'")
    with place(kind):
        number = typed(amount)
    return validated(Change(kind.strip(), number, of.strip()))


def validated(change: Change) -> Change:
    """The change, unless it is wrong on any day."""
    kind = kind_of(change)
    amount = change.amount
    with place(kind.label):
        if not amount or abs(amount) == INF:
            raise InputError(f"the amount must be a number other than {plain(amount)}")
        if kind.unit == COUNT and not isinstance(amount, int):
            raise InputError(f"the amount must be a whole number, not {plain(amount)}")
    return change


def in_words(instance: Instance, changes: Sequence[Change]) -> str:
    """'1 vehicle more, like Van 1; 30 min more shelf life'."""
    speech = Speech.of(instance)
    return capitalised("; ".join(_change_in_words(speech, change) for change in changes))


def _change_in_words(speech: Speech, change: Change) -> str:
    if (kind := KINDS.get(change.kind)) is None:
        return change.kind
    size = max(change.amount, -change.amount)
    amount = {
        COUNT: counted(int(size), kind.subject),
        DURATION: speech.duration(size),
        LOAD: speech.load(size),
        PERCENT: f"{pretty(size)}%",
    }[kind.unit]
    text = (kind.more if change.amount > 0 else kind.less).format(amount)
    if not change.of:
        return text
    name = f"{kind.subject} {change.of}" if change.of.isdecimal() else change.of
    if kind.unit != COUNT:
        return f"{text} ({name})"
    if change.amount == -1:
        return f"without {name}"
    return f"{text} ({'like' if change.amount > 0 else 'first'} {name})"


def usual_name(instance: Instance, changes: Sequence[Change]) -> str:
    """For a scenario that was given none."""
    words = in_words(instance, changes)
    return words if len(words) <= LONGEST_NAME else f"{words[: LONGEST_NAME - 1]}…"
