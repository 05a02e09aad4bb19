"""What a VRPLIB file asks for and the model lacks.

Each such thing is named as the file writes it.
"""

import re
from collections.abc import Collection, Mapping

from travis.formats.detect import PERISHABLE_SECTIONS
from travis.formats.loading.vrplib_syntax import KEYS, Parts
from travis.formats.text.numerals import quoted

ALWAYS_READ = (
    *KEYS,
    "NODE_COORD_SECTION",
    "DISPLAY_DATA_SECTION",
    "EDGE_WEIGHT_SECTION",
    "DEMAND_SECTION",
    "DEPOT_SECTION",
)
SERVICE_KEYS = ("SERVICE_TIME", "SERVICE_TIME_SECTION")
FOREIGN_TYPES = {
    r"\w*PDP\w*|\w*VRP(S|M)?PD\w*|\w*VRPM?B(TW)?": "its vehicles also pick up",
    r"MDC?VRP\w*": "it has several depots",
    r"A?TSP|HCP|SOP|TOUR": "it has no demands and no capacity",
}
"""Those that no problem of ours models."""

_PLAIN_TYPES = ("", "CVRP", "ACVRP", "VRP", "VRPLC")
_LIMITED_TYPES = ("DCVRP", "DVRP", "ADCVRP")
_OTHER_PROBLEMS = {
    r"C?PTP|C?TOP(TW)?|OP(TW)?|PC-?VRP\w*": "its customers are optional and bring prizes",
    **FOREIGN_TYPES,
}
_LACKED = {
    r".*MAX_(DISTANCE|LENGTH|DURATION).*": "only the key DISTANCE limits a route",
    r"SERVICE_TIME(_SECTION)?": "service times count only towards a DISTANCE",
    r"SERVICE_TIME.*|SVC_TIME.*": "the key for service times is SERVICE_TIME",
    r"TIME_WINDOW.*|RELEASE_TIME.*|(READY|DUE)_.*": "the model has no time windows",
    r"(NUM_|MAX_)?VEHICLES|TRUCKS": "the model uses as many vehicles as pay off",
    r"CAPACITY_SECTION|CAPACITIES.*|VEHICLES?_.*|FLEET.*": "the model's vehicles are all alike",
    r"PRIZE.*|PROFIT.*": "every customer is served, and none brings a prize",
    r"PICKUP.*|BACKHAUL.*": "the model has no pickups",
}
_FLAG = "; --problem perishable honours it"


def name_what_is_lacking(parts: Parts) -> None:
    """Refuse another problem, and warn of every key and section that has no effect."""
    source = parts.source
    limited = "DISTANCE" in parts.entries
    has_other_reading = any(key in parts.entries for key in PERISHABLE_SECTIONS)
    kind = parts.value("TYPE")
    if kind not in _PLAIN_TYPES and not (limited and kind in _LIMITED_TYPES):
        entry = parts.entries["TYPE"]
        stated = f"{entry.written} {quoted(entry.value)} is not a CVRP"
        if cause := matching(_OTHER_PROBLEMS, kind):
            refusal = f"{stated}: {cause}, which routing with a loading cost does not model"
            if has_other_reading and not matching(FOREIGN_TYPES, kind):
                refusal += "; open it with --problem perishable"
            source.refuse(refusal, entry.line)
        source.suspect(
            f"line {entry.line}: {stated}; only its demands, capacity and distances are honoured"
        )
    read = (*ALWAYS_READ, "DISTANCE", *(SERVICE_KEYS if limited else ()))
    flagged = {key: f"{matching(_LACKED, key)}{_FLAG}" for key in PERISHABLE_SECTIONS}
    name_the_unread(parts, read, flagged | _LACKED)


def name_the_unread(parts: Parts, read: Collection[str], causes: Mapping[str, str]) -> None:
    """`causes` say, by a pattern for its name, why a key or a section is not honoured."""
    source = parts.source
    for key, entry in parts.entries.items():
        if key not in read:
            stated = f"line {entry.line}: {entry.written}"
            if entry.value:
                stated += f" {quoted(entry.value)}"
            cause = matching(causes, key)
            # What a section holds may be the very thing that a fault misses.
            tell = source.suspect if key.endswith("_SECTION") else source.notice
            tell(
                f"{stated} is not honoured: {cause}"
                if cause
                else f"{stated} is unknown and was ignored"
            )


def matching(causes: Mapping[str, str], name: str) -> str | None:
    return next(
        (cause for pattern, cause in causes.items() if re.fullmatch(pattern, name[:80])), None
    )
