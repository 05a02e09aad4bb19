"""The process that `child` starts.

With a format as its argument, it reads an extract from standard input; without, a pickled call.
"""

import pickle
import sys
from typing import Any

from travis.core.errors import InputError
from travis.roads.watch import Watch


def main() -> None:
    watch = Watch(lambda share, doing: _send("progress", (share, doing)))
    try:
        if sys.argv[1:]:
            result = _read(sys.argv[1], watch)
        else:
            function, arguments = pickle.load(sys.stdin.buffer)
            result = function(*arguments, watch)
    except InputError as error:
        _send("error", str(error))
    except Exception as error:  # the parent shows it; nobody reads a child's traceback
        _send("error", f"the work on the roads failed ({type(error).__name__}: {error})")
    else:
        _send("result", result)


def _read(format: str, watch: Watch) -> Any:
    from travis.roads.edges import edges_of
    from travis.roads.scan import scan_standard_input
    from travis.roads.turns import turns_of

    ways = scan_standard_input(format)
    watch.reached(0.9, "Joining the streets")
    edges = edges_of(ways)
    return edges, turns_of(edges, ways)


def _send(kind: str, content: object) -> None:
    pickle.dump((kind, content), sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
    sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
