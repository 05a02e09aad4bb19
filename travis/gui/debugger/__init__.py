"""Running solvers from the window, and stepping through their runs.

`runner` fills a trace on its own thread. `driver` polls it and shows the `playhead`'s step in the
document. `panel` and the tabs only display the driver.
"""

from travis.gui.debugger.assembly import Debugger

__all__ = ["Debugger"]
