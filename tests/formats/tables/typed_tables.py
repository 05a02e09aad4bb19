"""Small customer tables, with a few columns that a test chooses."""

from tests.formats.samples import reading
from travis.core.notices import is_warning


def table(folder, header, *rows, **options):
    """A plant and a customer for each row, with these further columns."""
    blank = "|" * header.count("|")
    lines = [f"name|x|y|demand|{header}", f"Depot|0|0|0|{blank}"]
    lines += [f"C{k}|{k}0|0|2|{row}" for k, row in enumerate(rows, 1)]
    return reading(folder, "\n".join(lines), separator="bar", **options)


def window(result, i=1):
    return result.instance.sites[i][1:3]


def warned(result):
    return "\n".join(filter(is_warning, result.notices))
