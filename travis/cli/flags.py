"""Parsers, and flags made from the fields of an `Options` class."""

import argparse
from collections.abc import Iterable
from typing import Any, NoReturn

from travis.cli import console
from travis.core.errors import InputError
from travis.core.options import Field

SETTINGS = {
    "vehicles": ("N", "Cut the fleet, or repeat its last vehicle."),
    "distance_rule": (
        "RULE",
        "How distances are rounded: ceil, round, floor, exact, trunc1 or trunc2.",
    ),
    "travel_weight": ("X", "Perishable: what a unit of travel time costs."),
    "fleet_weight": ("X", "Perishable: what a unit of the used vehicles' capacity costs."),
    "tardiness_weight": (
        "X",
        "Perishable: what a unit of lateness costs. 'none' keeps the windows hard.",
    ),
    "distance_cost": ("X", "Loading cost: what a unit of distance costs."),
    "load_cost": ("X", "Loading cost: what a unit of load costs over a unit of distance."),
    "vehicle_cost": ("X", "Loading cost: what each route costs."),
    "route_duration": (
        "X",
        "Loading cost: the most that a route's length and service times may add up to, or inf.",
    ),
}


class Parser(argparse.ArgumentParser):
    """A command's flags. It raises where argparse would exit."""

    def __init__(self, command: str, description: str | None, **more: Any) -> None:
        super().__init__(f"travis {command}", description=description, allow_abbrev=False, **more)
        self.taken = {"help"}

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")

    def exit(self, status: int = 0, message: str | None = None) -> NoReturn:
        raise console.Finished(status)

    def print_help(self, file: Any = None) -> None:
        console.say(self.format_help().rstrip())

    def flag(self, *names: str, **how: Any) -> None:
        self.taken.add(names[-1].lstrip("-").replace("-", "_"))
        self.add_argument(*names, **how)

    def add_fields(
        self, title: str, fields: Iterable[Field], prefix: str, several: bool = False
    ) -> None:
        """Give each field a flag, unless its name is taken.

        `given(arguments, prefix)` returns the values as text.
        """
        group = self.add_argument_group(title)
        for field in fields:
            if field.name in self.taken:
                continue
            self.taken.add(field.name)
            how: dict[str, Any] = {"metavar": placeholder(field), "nargs": "+" if several else None}
            if field.kind is bool:
                how = {"action": argparse.BooleanOptionalAction}
            about = explain(field).replace("%", "%%")
            group.add_argument(
                flag_name(field.name),
                dest=f"{prefix}.{field.name}",
                default=argparse.SUPPRESS,
                help=about,
                **how,
            )

    def add_settings(self) -> None:
        """The flags that override an instance; `given(arguments, "setting")` returns them."""
        group = self.add_argument_group("overriding the instance")
        for name, (value, about) in SETTINGS.items():
            self.taken.add(name)
            group.add_argument(
                flag_name(name),
                dest=f"setting.{name}",
                metavar=value,
                default=argparse.SUPPRESS,
                help=about,
            )


def given(arguments: argparse.Namespace, prefix: str) -> dict[str, Any]:
    """The values of those flags of a group that the user gave."""
    return {
        key.partition(".")[2]: value
        for key, value in vars(arguments).items()
        if key.startswith(f"{prefix}.")
    }


def peek(command: str, arguments: list[str], *names: str) -> dict[str, list[str]]:
    """The values of the flags that decide which other flags there are."""
    parser = Parser(command, None, add_help=False)
    for name in names:
        parser.flag(flag_name(name), action="append", default=[])
    return vars(parser.parse_known_args(arguments)[0])


def flag_name(name: str) -> str:
    return "--" + name.replace("_", "-")


def placeholder(field: Field) -> str:
    return "|".join(field.choices) or {int: "N", float: "X", bool: "true|false"}.get(
        field.kind, "TEXT"
    )


def explain(field: Field) -> str:
    default = str(field.default).lower() if field.kind is bool else field.default
    return field.help if field.default in (None, "") else f"{field.help} Default: {default}."
