"""The ways to start a planner's day. Their module is imported when one is chosen."""

from travis.gui.shell.files import Files

EXAMPLE = "A kitchen's day, from its workbook…"
NEW = (
    (
        "Empty &workbook to fill in…",
        "save_empty_workbook",
        "Save a spreadsheet with sheets for orders, products, vehicles and lines",
    ),
    ("Empty &day, to type in here…", "start_empty_day", "Give the plant, and then add the orders"),
)
"""Each entry's text, its function in `actions`, and its help."""


def run(command: str, files: Files) -> None:
    from travis.gui.planner.workbook import actions

    getattr(actions, command)(files)
