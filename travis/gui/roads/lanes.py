"""Tours that share a road are drawn side by side, on the right, so that none hides another."""

from typing import NamedTuple

import numpy as np

from travis.gui.roads.polylines import Indices, Polylines, Reals

_SAME = 1e-5
"""Points within so many units are one: two paths may differ in their last digits."""
_GAP = 0.7
_WIDEST = 7.0
"""The legs in one direction overlap rather than take more pixels than this."""


class Lanes(NamedTuple):
    """Both go by point."""

    asides: Reals  # how many pixels to the right of the road it is drawn
    sharing: Reals  # how many legs go on from it to the same point


def lanes(legs: Polylines, widths: Reals, tours: Indices) -> Lanes:
    """There must be a leg, and they are listed tour by tour. A tour that comes by again keeps to
    its lane.
    """
    tails = legs.tails
    pieces = _names(legs)
    order = np.argsort(pieces, kind="stable")
    owners = legs.owners[tails[order]]
    is_first = np.diff(pieces[order], prepend=pieces.min() - 1) != 0
    opens_lane = is_first | (np.diff(tours[owners], prepend=-1) != 0)
    room = (widths[owners] + _GAP) * opens_lane
    firsts = np.flatnonzero(is_first)
    sharing = np.diff(firsts, append=len(order))
    before = room.cumsum() - room
    inner = before - np.repeat(before[firsts], sharing)
    middles = (inner + room / 2)[opens_lane][opens_lane.cumsum() - 1]
    squeeze = np.minimum(1, _WIDEST / np.add.reduceat(room, firsts))
    asides = np.zeros(len(legs.points))
    asides[tails[order]] = middles * np.repeat(squeeze, sharing)
    asides[legs.starts[:-1]] = 0  # a leg begins and ends in the middle of its site
    counts = np.ones(len(legs.points))
    counts[tails[order]] = np.repeat(sharing, sharing)
    return Lanes(asides, counts)


def _names(legs: Polylines) -> np.ndarray:
    """A number for each straight piece, the same for those with the same start and end."""
    rounded = np.rint(legs.points.view(float) / _SAME).astype(np.int64)
    x, y = rounded.view(np.uint64).reshape(-1, 2).T
    places = x * np.uint64(0x9E3779B97F4A7C15) ^ y
    mixed = places[legs.tails] * np.uint64(0xC2B2AE3D27D4EB4F) + places[legs.tails + 1]
    return (mixed >> np.uint64(2)).astype(np.int64)
