"""Saving a model as an LP or MPS file that HiGHS, CBC and GLPK all read."""

import math
import os
import tempfile
from collections.abc import Callable
from pathlib import Path

import pulp

from travis.core.errors import InputError
from travis.core.files import write_atomically
from travis.solvers.mip.model import Model, Variable

_NEGATED = "* The objective is negated: this minimum is minus the model's maximum.\n"


def file_ending(path: str | os.PathLike[str]) -> str:
    """'.lp' or '.mps'. Any other ending is refused."""
    ending = Path(path).suffix.lower()
    if ending not in (".lp", ".mps"):
        raise InputError(f"{path}: a model is saved as .lp or .mps")
    return ending


def write_model(model: Model, path: str | os.PathLike[str]) -> None:
    """Save as LP or MPS, by the ending."""
    text = _lp_text(model) if file_ending(path) == ".lp" else _mps_text(model)
    write_atomically(path, text)


def _lp_text(model: Model) -> str:
    _complete(model, negated=False)
    return _written_by(model.problem.writeLP)


def _mps_text(model: Model) -> str:
    """MPS has no sense that all programs read, so the file minimises."""
    _complete(model, negated=model.maximises)
    heading = _NEGATED if model.maximises else ""
    body = _written_by(model.problem.writeMPS).rpartition("ENDATA")[0]
    # GLPK takes a whole variable for binary unless it is said to have no upper limit.
    unlimited = "".join(f" PL BND       {name}\n" for name in _unlimited_integers(model))
    return f"{heading}{body}{unlimited}ENDATA\n"


def _complete(model: Model, negated: bool) -> None:
    """Give PuLP's problem its objective, and what its writers or their readers would miss."""
    model.problem.sense = pulp.LpMaximize if model.maximises and not negated else pulp.LpMinimize
    objective = -model.objective if negated else model.objective
    if objective.constant:  # PuLP's writers drop a constant
        objective = objective + objective.constant * (_fixed_at_one(model) - 1)
    if not model.constraints:  # GLPK refuses an LP file without any
        model.add(_fixed_at_one(model) >= 1)
    model.problem.setObjective(objective)


def _fixed_at_one(model: Model) -> Variable:
    return model.number(f"one_{model.variables}", 1, 1)


def _written_by(writer: Callable[[str], object]) -> str:
    """The text of one of PuLP's writers, which take only a file's name."""
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder) / "model"
        writer(str(draft))
        return draft.read_text(encoding="ascii")


def _unlimited_integers(model: Model) -> list[str]:
    """The names of the file's whole variables that have a lower limit and no upper one."""
    columns = model.columns
    unlimited = {
        name
        for name, k in columns.index.items()
        if columns.whole[k] and columns.low[k] > -math.inf and columns.high[k] == math.inf
    }
    return [variable.name for variable in model.problem.variables() if variable.name in unlimited]
