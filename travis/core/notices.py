"""Notes and warnings. Both are text, so one list holds them in the order in which they arose."""


class WarningText(str):
    """A notice that the result is probably not what the user meant. Any other notice is a note."""


def is_warning(notice: object) -> bool:
    return isinstance(notice, WarningText)


def reworded(notice: str, text: str) -> str:
    """The text as a notice of the same kind."""
    return WarningText(text) if is_warning(notice) else text
