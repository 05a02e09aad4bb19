"""The entries of the Solve menu."""

from collections.abc import Sequence

from PySide6.QtGui import QAction

from travis.gui.debugger.files import Files
from travis.gui.debugger.panel import Panel
from travis.gui.forms import action


def solve_menu(
    panel: Panel, files: Files, submenus: Sequence[QAction], needing_steps: Sequence[QAction]
) -> list[QAction | None]:
    """None stands for a separator."""
    transport = panel.transport
    return [
        transport.run,
        transport.stop,
        panel.live_mode,
        panel.options,
        None,
        transport.forward,
        transport.back,
        transport.into,
        transport.back_into,
        transport.out,
        transport.play,
        transport.next,
        transport.previous,
        transport.first,
        transport.last,
        transport.show_best,
        None,
        transport.why,
        *submenus,
        None,
        action(panel, "Open a r&un…", files.open_run),
        *needing_steps,
        action(
            panel,
            "Export the &MIP…",
            files.export_model,
            help="Write this model as an LP or MPS file",
        ),
        None,
        action(
            panel,
            "Loa&d a solver…",
            files.load_solver,
            help="Run a Python file that registers a solver",
        ),
        action(
            panel,
            "Use a pro&gram…",
            files.use_program,
            help="Solve with a program in any language, which prints its plans",
        ),
    ]
