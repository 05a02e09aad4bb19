"""Which of two drafts is better: the one with more value, and of equals the one with less travel."""

from travis.solvers.jit.compiler import inner_kernel
from travis.solvers.perishable.ruin_recreate.records import EPS, Draft

_DIGITS = 14
"""The same demands, summed in another order, agree in this many digits."""
ROUNDING = 10.0**-_DIGITS


@inner_kernel(inline="always")
def worth_less(draft: Draft, other: Draft, rounding: float) -> bool:
    """`rounding` is the share by which two equal sums may differ."""
    value = other.totals.value
    return bool(draft.totals.value < value - EPS - rounding * abs(value))


@inner_kernel(inline="always")
def outranks(draft: Draft, other: Draft, rounding: float) -> bool:
    if worth_less(draft, other, rounding):
        return False
    shorter = draft.totals.travel < other.totals.travel * (1 - rounding) - EPS
    return bool(shorter or worth_less(other, draft, rounding))


def rank(draft: Draft) -> tuple[float, float]:
    """The same order as a key for Python: the better draft has the greater rank."""
    value = round(float(draft.totals.value), 9)
    return float(f"{value:.{_DIGITS}g}"), -float(draft.totals.travel)
