"""Counts in messages."""


def counted(count: int, noun: str) -> str:
    """'1 route', '1,250 routes'."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def and_more(count: int) -> str:
    """What follows a list that leaves out so many: ' and 3 more', or nothing."""
    return f" and {count:,} more" if count > 0 else ""
