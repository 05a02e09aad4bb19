"""The choices of an exported figure, for the dialog and for `travis plot`. It needs no Qt."""

import math
from dataclasses import dataclass

from travis.core.options import Options, option

Size = tuple[int, int]
"""Width and height in pixels."""
MM_PER_INCH = 25.4
POINTS_PER_INCH = 72
SCREEN_DPI = 96
TEXT = 11
"""The size of text in the units of a page, which are a screen's pixels."""
_PAGE_AREA = 840 * 560
"""A figure that is sized in pixels is laid out on this many square units, whatever its size."""
_LEAST_SIDE = 240


@dataclass(frozen=True)
class FigureStyle(Options):
    width_mm: float = option(
        90.0,
        "The printed width. A journal's column is about 90 mm, and its page about 190 mm.",
        label="Width (mm)",
        minimum=20,
        maximum=3000,
    )
    height_mm: float | None = option(
        None,
        "The printed height. Left out, it suits the picture.",
        label="Height (mm)",
        minimum=20,
        maximum=3000,
    )
    font_size: float = option(
        8.0,
        "The size of all text in points, at the printed width. Marks and lines follow it.",
        label="Text size (pt)",
        minimum=1,
        maximum=200,
    )
    font: str = option(
        "Arial", "Arial, Helvetica, Times New Roman, Courier New, or any installed font."
    )
    dpi: float = option(
        600.0, "A PNG's dots per inch.", label="PNG resolution (dpi)", minimum=10, maximum=4800
    )
    grey: bool = option(False, "Shades of grey, with dashes to tell lines apart.")
    labels: bool = option(True, "The numbers and names beside marks and in bars.")
    legend: bool = option(True, "The legend above the picture.")
    note: bool = option(True, "The view's line of explanation under the picture, if it has one.")


def in_pixels(size: Size) -> FigureStyle:
    """The style of a figure of so many pixels, whose text grows with it."""
    width, height = (side * MM_PER_INCH / SCREEN_DPI for side in size)
    scale = min(math.sqrt(size[0] * size[1] / _PAGE_AREA), min(size) / _LEAST_SIDE)
    text = TEXT * scale * POINTS_PER_INCH / SCREEN_DPI
    return FigureStyle(width, height, text, dpi=SCREEN_DPI)
