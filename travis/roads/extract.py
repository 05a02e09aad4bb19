"""Opening an OpenStreetMap extract: its size, its format, and the progress of its reading."""

import os
import stat
from collections.abc import Callable
from pathlib import Path

from travis.core.errors import InputError
from travis.roads import child
from travis.roads.edges import Edges
from travis.roads.turns import Arcs
from travis.roads.watch import Watch

MOST_BYTES = 300_000_000
_READING_SHARE = 0.9


def stamp(path: Path) -> tuple[object, ...]:
    """What changes when the file does. One that is too large, or no file, is refused."""
    try:
        status = path.stat()
    except (OSError, ValueError) as error:
        raise _unopened(error) from None
    if not stat.S_ISREG(status.st_mode):
        raise InputError("this is not a file; name an OpenStreetMap extract (.osm.pbf)")
    if status.st_size > MOST_BYTES:
        raise InputError(
            f"the extract has {-(-status.st_size // 10**6):,} MB, and the limit is"
            f" {MOST_BYTES // 10**6} MB; cut out the town, or use a routing server (--osrm URL)"
        )
    return path.resolve(), status.st_size, status.st_mtime_ns, status.st_ctime_ns


def read(path: Path, watch: Watch, prepare: Callable[[], object]) -> tuple[Edges, Arcs]:
    """The extract's graph. `prepare` is called while the child is at work."""
    try:
        source = path.open("rb", buffering=0)
    except OSError as error:
        raise _unopened(error) from None
    with source:
        format = _format(source.read(512))
        size = source.seek(0, os.SEEK_END)
        source.seek(0)

        def meanwhile() -> None:
            # The child reads through this same open file, so the position is the child's.
            watch.reached(_READING_SHARE * min(1, source.tell() / size), "Reading the extract")
            prepare()

        graph: tuple[Edges, Arcs] = child.run((format,), source, watch, meanwhile)
        return graph


def _format(head: bytes) -> str:
    if b"OSMHeader" in head[:32]:
        return "pbf"
    if b"<osm " in head or b"<osm>" in head:
        return "osm"
    if not head:
        raise InputError("the file is empty")
    if head.startswith((b"\x1f\x8b", b"BZh", b"PK\x03\x04")):
        raise InputError("the file is packed; unpack it, or fetch the extract as .osm.pbf")
    raise InputError("this is not an OpenStreetMap extract (.osm.pbf), or its start is damaged")


def _unopened(error: Exception) -> InputError:
    cause = getattr(error, "strerror", None) or str(error)
    return InputError(f"the extract cannot be opened: {cause.lower()}")
