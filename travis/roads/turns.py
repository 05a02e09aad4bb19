"""The edge-based graph: its nodes are the edges' directions, and its arcs the turns between them.

So a turn can take time or be forbidden (Caldwell; Winter). The times are those of OSRM's car.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from travis.core.arrays import ranges
from travis.roads.edges import Edges, offsets
from travis.roads.ways import Restriction, Ways

_SHARP_TURN_SECONDS = 7.5
_ONCOMING_SECONDS = 2.0
_U_TURN_SECONDS = 20.0
_NEAR_SIDE_BIAS = 1.075  # a turn to the kerb's side is a little quicker than one to the other
_LOOK_AHEAD = 15.0  # metres, over which a road's heading at a junction is taken
TRESPASS = 3_600.0  # weighs on entering a road for callers only, so that no route cuts through


class Arcs(NamedTuple):
    """An arc drives its tail from start to end, and then turns onto its head."""

    tails: np.ndarray
    heads: np.ndarray
    weights: np.ndarray
    seconds: np.ndarray
    metres: np.ndarray


def turns_of(edges: Edges, ways: Ways) -> Arcs:
    """The allowed turns, in the order of their tails."""
    nodes, leaves = np.unique(edges.tails, return_inverse=True)
    driven = np.isfinite(edges.seconds)
    directions = np.flatnonzero(driven)
    exits = directions[np.argsort(leaves[directions], kind="stable")]
    exit_counts = np.bincount(leaves[directions], minlength=len(nodes))
    reaches = leaves[directions ^ 1]
    tails = np.repeat(directions, exit_counts[reaches])
    heads = exits[ranges((np.cumsum(exit_counts) - exit_counts)[reaches], exit_counts[reaches])]
    junctions = leaves[heads]

    u_turn = heads == tails ^ 1
    lawful = ~_forbidden(edges, tails, heads, ways.restrictions)
    onward = lawful & ~u_turn & ~np.isin(nodes, ways.barriers)[junctions]
    # A car turns round only where it must, or where a two-way road ends among one-way roads.
    is_stuck = np.bincount(tails[onward], minlength=len(driven)) == 0
    two_way = np.repeat(driven[::2] & driven[1::2], 2)
    two_way_counts = np.bincount(leaves[two_way], minlength=len(nodes))
    kept = onward | u_turn & (is_stuck[tails] | lawful & (two_way_counts[junctions] <= 1))
    tails, heads, junctions, u_turn = (each[kept] for each in (tails, heads, junctions, u_turn))

    has_choice = np.bincount(leaves)[junctions] > 2
    boards = edges.ferry[tails // 2] != edges.ferry[heads // 2]
    headings = _headings(edges)
    to_the_right = (headings[heads] - headings[tails ^ 1]) % 360 - 180
    goes_round = edges.roundabout[tails // 2] & edges.roundabout[heads // 2] & ~u_turn
    keeps_left = np.sign(to_the_right[goes_round].round()).sum() > 0  # roundabouts run clockwise
    to_the_kerb = -to_the_right if keeps_left else to_the_right
    seconds = _turning_seconds(to_the_kerb) * (has_choice | boards | u_turn)
    circles = edges.roundabout[tails // 2] | edges.roundabout[heads // 2]
    crosses_oncoming = (to_the_kerb < 0) & has_choice & ~u_turn & ~circles
    seconds += _ONCOMING_SECONDS * _s_curve(13 * -to_the_kerb / 180 - 3.25) * crosses_oncoming
    seconds += _U_TURN_SECONDS * u_turn
    seconds += _delays(nodes, ways)[junctions, tails % 2]
    trespass = edges.callers_only[heads // 2] & ~edges.callers_only[tails // 2]
    return Arcs(
        tails.astype(np.int32),
        heads.astype(np.int32),
        edges.weights[tails] + seconds + TRESPASS * trespass,
        edges.seconds[tails] + seconds,
        edges.metres[tails // 2],
    )


def _turning_seconds(to_the_kerb: np.ndarray) -> np.ndarray:
    """By the angle in degrees: next to nothing straight on, and about half at a right angle."""
    bias = np.where(to_the_kerb >= 0, _NEAR_SIDE_BIAS, 1 / _NEAR_SIDE_BIAS)
    return _SHARP_TURN_SECONDS * _s_curve(13 / bias * np.abs(to_the_kerb) / 180 - 6.5 * bias)


def _s_curve(values: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-values))


def _delays(nodes: np.ndarray, ways: Ways) -> np.ndarray:
    """For each of the nodes, the seconds along its way and against it."""
    delays = np.zeros((len(nodes), 2))
    for k in np.flatnonzero(np.isin(nodes, list(ways.delays))):
        delays[k] = ways.delays[nodes.item(k)]
    return delays


def _headings(edges: Edges) -> np.ndarray:
    """The compass heading at which each direction leaves its junction."""
    firsts = edges.starts[:-1]
    lasts = edges.starts[1:] - 1
    ahead = np.searchsorted(edges.along, edges.along[firsts] + _LOOK_AHEAD)
    behind = np.searchsorted(edges.along, edges.along[lasts] - _LOOK_AHEAD, side="right") - 1
    start = np.column_stack((firsts, lasts)).ravel()
    end = np.column_stack((np.minimum(ahead, lasts), np.maximum(behind, firsts))).ravel()
    north, east = offsets(edges.degrees[start], edges.degrees[end]).T
    return np.degrees(np.arctan2(east, north))


def _forbidden(
    edges: Edges, tails: np.ndarray, heads: np.ndarray, restrictions: list[Restriction]
) -> np.ndarray:
    nodes = edges.tails[heads]
    at_hand = np.flatnonzero(np.isin(nodes, [each.node for each in restrictions]))
    choices: dict[tuple[int, int], list[int]] = defaultdict(list)
    for turn in at_hand.tolist():
        choices[edges.ways.item(tails[turn] // 2), nodes.item(turn)].append(turn)

    forbidden = np.zeros(len(tails), dtype=bool)
    prescribed: dict[tuple[int, int], list[int]] = defaultdict(list)
    for start, node, end, only in restrictions:
        named = [
            turn for turn in choices.get((start, node), ()) if edges.ways[heads[turn] // 2] == end
        ]
        if not only:  # from a way onto itself, it is the U-turn that is meant
            forbidden[[k for k in named if start != end or heads[k] == tails[k] ^ 1]] = True
        elif named:
            prescribed[start, node] += named
    for approach, named in prescribed.items():
        forbidden[[turn for turn in choices[approach] if turn not in named]] = True
    return forbidden
