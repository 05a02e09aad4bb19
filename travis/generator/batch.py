"""Many instances at once: every combination of a grid of parameters."""

import hashlib
import math
import re
from collections.abc import Mapping
from itertools import product
from typing import Any

from travis.core.errors import InputError
from travis.core.options import Options
from travis.generator.catalogue import options_type
from travis.generator.record import stated

MOST_INSTANCES = 100_000


def recipes(problem: str, grid: Mapping[str, object], count: int = 1) -> dict[str, dict[str, Any]]:
    """The checked options of every instance, by name.

    A value in the grid is one value or a list of them. Each combination is made `count` times, with
    seeds that count up from its own.
    """
    if isinstance(count, bool) or not isinstance(count, int) or count < 1:
        raise InputError(f"count must be a whole number, at least 1, not {count}")
    axes = {
        name: values if isinstance(values, list | tuple | range) else [values]
        for name, values in grid.items()
    }
    for name, values in axes.items():
        if not values:
            raise InputError(f"the grid has no value for {name}")
    if (size := count * math.prod(map(len, axes.values()))) > MOST_INSTANCES:
        raise InputError(
            f"the grid makes {size:,} instances; a batch has at most {MOST_INSTANCES:,}"
        )
    kind = options_type(problem)
    found = {}
    for combination in product(*axes.values()):
        first = kind.build(dict(zip(axes, combination, strict=True))).as_dict()
        for offset in range(count):
            options = kind.build(first | {"seed": first["seed"] + offset})
            found[name_of(options)] = options.as_dict()
    return found


def name_of(options: Options) -> str:
    """A name that any file system takes and that depends on the options alone:
    `n30-rwtw0.05-seed1`.
    """
    values = stated(options)
    values["seed"] = values.pop("seed")
    return "-".join(name.replace("_", "") + _short(text) for name, text in values.items())


def _short(text: str) -> str:
    if not re.fullmatch(r"[a-z0-9. ]{1,20}", text):
        return "_" + hashlib.sha256(text.encode(errors="replace")).hexdigest()[:10]
    return ("" if text[0].isdigit() else "_") + text.replace(" ", "_")
