"""What the import dialog says about a file: a summary, and the reader's messages in its words."""

import re

from travis.core.notices import is_warning, reworded
from travis.core.words import counted
from travis.formats.base import ImportOptions
from travis.formats.preview import Preview
from travis.gui.forms import sentence
from travis.problems.perishable.instance import Instance
from travis.problems.speech import Speech

_LABELS = {field.name: field.label for field in ImportOptions.fields()}
_IN_THE_GRID = {
    "columns": "the boxes above the columns",
    "sheet-columns": "the boxes above that sheet's columns",
    "sheets": "the box beside the sheets' tabs",
}
_IDLE_IN_A_DAY = re.compile(
    r"clock times became|customers are numbered|what stands above|.* holds [0-9]+ products?;"
)
"""Notes on what the summary says too, or on numbers that a planner's window does not show."""


def summary(shown: Preview) -> str:
    if shown.reading is None:
        return "⚠ The file cannot be opened like this. The cause is above."
    instance = shown.reading.instance
    text = _day(instance) if shown.is_day else f"A plant and {counted(instance.n, 'customer')}."
    if any(map(is_warning, shown.reading.notices)):
        return f"⚠ {text} Read the warnings above before you open it."
    return text


def _day(instance: Instance) -> str:
    parts = [counted(len(instance.capacities), "vehicle"), counted(instance.line_count, "line")]
    if instance.products:
        parts.append(counted(len(instance.products), "product"))
    load = Speech.of(instance).load(instance.total_demand)
    return f"{counted(instance.n, 'order')} ({load}), {', '.join(parts)}."


def messages(shown: Preview) -> list[str]:
    """The faults, or else the warnings and then the notes."""
    if shown.reading is None:
        return [f"⚠ {sentence(in_words(line.strip()))}" for line in shown.error.split("\n")]
    notices = [reworded(notice, in_words(notice)) for notice in shown.reading.notices]
    notes = [each for each in notices if not is_warning(each)]
    if shown.is_day:
        notes = [each for each in notes if not _IDLE_IN_A_DAY.match(each)]
    warnings = [sentence(each) for each in notices if is_warning(each)]
    return [*warnings, *(f"• {sentence(each)}" for each in notes)]


def in_words(message: str) -> str:
    """A reader's message with this dialog's fields in place of the command line's flags."""
    message = re.sub(r" \((?:--[a-z-]+(?:, )?)+\)", "", message)

    def place(match: re.Match[str]) -> str:
        return _IN_THE_GRID[match[1]] + (f" ({match[2]})" if match[1] == "columns" else "")

    def label(match: re.Match[str]) -> str:
        text = _LABELS.get(match[1].replace("-", "_"))
        return f"“{text}”" if text else match[0]

    flags = "|".join(_IN_THE_GRID)
    message = re.sub(rf"--({flags}) ([^\s;]+?)(?=,? |;|$)", place, message, flags=re.MULTILINE)
    return re.sub(r"(?<![\w'-])--([a-z-]+)", label, message.replace("=COLUMN", ""))
