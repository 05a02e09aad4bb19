"""VRPLIB's distances: the types that compute them, and the layouts of a given matrix."""

from collections.abc import Iterator

from travis.core.numbers import Number
from travis.formats.loading.vrplib_syntax import Parts
from travis.formats.text.numerals import quoted

TYPES = {
    "EUC_2D": ("euclidean", "round", 2),
    "EXACT_2D": ("euclidean", "exact", 2),
    "CEIL_2D": ("euclidean", "ceil", 2),
    "FLOOR_2D": ("euclidean", "floor", 2),
    "EUC_3D": ("euclidean", "round", 3),
    "MAN_2D": ("manhattan", "round", 2),
    "MAN_3D": ("manhattan", "round", 3),
    "MAX_2D": ("maximum", "round", 2),
    "MAX_3D": ("maximum", "round", 3),
    "ATT": ("pseudo-euclidean", "ceil", 2),
    "GEO": ("geographical", "ceil", 2),
}
"""The metric, the distance rule and the number of coordinates."""

# A triangle by columns is the opposite triangle by rows.
_TRIANGLES = {
    "UPPER_ROW": (True, False),
    "LOWER_COL": (True, False),
    "LOWER_ROW": (False, False),
    "UPPER_COL": (False, False),
    "UPPER_DIAG_ROW": (True, True),
    "LOWER_DIAG_COL": (True, True),
    "LOWER_DIAG_ROW": (False, True),
    "UPPER_DIAG_COL": (False, True),
}
LAYOUTS = ("FULL_MATRIX", *_TRIANGLES)


def read_matrix(parts: Parts, size: int) -> list[list[Number]]:
    """The matrix in the file's order of nodes.

    Line breaks mean nothing, and the diagonal is ignored.
    """
    source = parts.source
    section = parts.entries["EDGE_WEIGHT_SECTION"]
    count = sum(len(row.words) for row in section.rows)
    layout = _layout(parts, size, count)
    needed = (
        size * size
        if layout == "FULL_MATRIX"
        else size * (size + (1 if _TRIANGLES[layout][1] else -1)) // 2
    )
    if count != needed:
        cause = (
            f"{layout} for {size:,} nodes takes {needed:,} numbers, but {section.written} has"
            f" {count:,}"
        )
        if count < needed:
            cause += "; the file may be cut short"
        source.refuse(cause, section.line)
    matrix: list[list[Number]] = [[0] * size for _ in range(size)]
    cells = _cells(layout, size)
    mirrored = layout != "FULL_MATRIX"
    for at, words, _ in section.rows:
        for word, (i, j) in zip(words, cells, strict=False):
            if i != j:
                matrix[i][j] = length = source.number(
                    word, at, "a distance", minimum=0, infinite=True
                )
                if mirrored:
                    matrix[j][i] = length
    return matrix


def _layout(parts: Parts, size: int, count: int) -> str:
    source = parts.source
    stated = parts.entries.get("EDGE_WEIGHT_FORMAT")
    if (layout := parts.value("EDGE_WEIGHT_FORMAT")) in LAYOUTS:
        return layout
    if stated:
        source.refuse(
            f"{stated.written} must be one of {', '.join(LAYOUTS)}, not {quoted(stated.value)}",
            stated.line,
        )
    section = parts.entries["EDGE_WEIGHT_SECTION"]
    if count != size * size:
        source.refuse(
            f"EDGE_WEIGHT_FORMAT is missing, and {count:,} numbers are no full matrix for {size:,}"
            " nodes; name the layout, such as LOWER_ROW or UPPER_ROW",
            section.line,
        )
    source.notice("EDGE_WEIGHT_FORMAT is missing; the count of numbers shows a FULL_MATRIX")
    return "FULL_MATRIX"


def _cells(layout: str, size: int) -> Iterator[tuple[int, int]]:
    for i in range(size):
        columns = range(size)
        if layout in _TRIANGLES:
            upper, diagonal = _TRIANGLES[layout]
            columns = range(i + 1 - diagonal, size) if upper else range(i + diagonal)
        yield from ((i, j) for j in columns)
