"""What an instance's numbers stand for. It only describes: no rule and no solver depends on it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Units:
    """By default, numbers are plain numbers."""

    clock: bool = False  # times are minutes since midnight, and are shown as 10:30
    load: str = ""  # what a demand counts, as the user wrote it: "trays", "kg"
    money: str = ""  # the currency's sign or code: "£", "CHF"
    day: str = ""  # the date of that midnight, as 2027-01-04


PLAIN_UNITS = Units()
