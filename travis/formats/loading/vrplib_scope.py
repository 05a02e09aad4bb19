"""What a VRPLIB file asks for and the model lacks.

Each such thing is named as the file writes it.
"""

import re

from travis.formats.loading.vrplib_syntax import KEYS, Parts
from travis.formats.text.numerals import quoted

_READ = (
    *KEYS,
    "NODE_COORD_SECTION",
    "DISPLAY_DATA_SECTION",
    "EDGE_WEIGHT_SECTION",
    "DEMAND_SECTION",
    "DEPOT_SECTION",
)
_PLAIN_TYPES = ("", "CVRP", "ACVRP", "VRP", "VRPLC")
_OTHER_PROBLEMS = {
    r"C?PTP|C?TOP(TW)?|OP(TW)?|PC-?VRP\w*": "its customers are optional and bring prizes",
    r"\w*PDP\w*|\w*VRP(S|M)?PD\w*|\w*VRPM?B(TW)?": "its vehicles also pick up",
    r"MDC?VRP\w*": "it has several depots",
    r"A?TSP|HCP|SOP|TOUR": "it has no demands and no capacity",
}
_LACKED = {
    r"DISTANCE|.*MAX_(DISTANCE|LENGTH|DURATION).*": "routes may be of any length",
    r"SERVICE_TIME.*|SVC_TIME.*": "the model has no times",
    r"TIME_WINDOW.*|RELEASE_TIME.*|(READY|DUE)_.*": "the model has no time windows",
    r"(NUM_|MAX_)?VEHICLES|TRUCKS": "the model uses as many vehicles as pay off",
    r"CAPACITY_SECTION|CAPACITIES.*|VEHICLES?_.*|FLEET.*": "the model's vehicles are all alike",
    r"PRIZE.*|PROFIT.*": "every customer is served, and none brings a prize",
    r"PICKUP.*|BACKHAUL.*": "the model has no pickups",
}


def name_what_is_lacking(parts: Parts) -> None:
    """Refuse another problem, and warn of every key and section that has no effect."""
    source = parts.source
    if (kind := parts.value("TYPE")) not in _PLAIN_TYPES:
        entry = parts.entries["TYPE"]
        stated = f"{entry.written} {quoted(entry.value)} is not a CVRP"
        if cause := _matching(_OTHER_PROBLEMS, kind):
            source.refuse(
                f"{stated}: {cause}, which routing with a loading cost does not model", entry.line
            )
        source.suspect(
            f"line {entry.line}: {stated}; only its demands, capacity and distances are honoured"
        )
    for key, entry in parts.entries.items():
        if key not in _READ:
            stated = f"line {entry.line}: {entry.written}"
            if entry.value:
                stated += f" {quoted(entry.value)}"
            cause = _matching(_LACKED, key)
            # What a section holds may be the very thing that a fault misses.
            tell = source.suspect if key.endswith("_SECTION") else source.notice
            tell(
                f"{stated} is not honoured: {cause}"
                if cause
                else f"{stated} is unknown and was ignored"
            )


def _matching(causes: dict[str, str], name: str) -> str | None:
    return next(
        (cause for pattern, cause in causes.items() if re.fullmatch(pattern, name[:80])), None
    )
