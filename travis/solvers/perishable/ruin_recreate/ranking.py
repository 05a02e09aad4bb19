"""Which of two drafts is better: the one with more value, and of equals the one with less travel."""

from travis.solvers.perishable.ruin_recreate.compiled import small_kernel
from travis.solvers.perishable.ruin_recreate.records import EPS, Draft

_DIGITS = 14
"""The same demands, summed in another order, agree in this many digits."""
_ROUNDING = 10.0**-_DIGITS


@small_kernel
def worth_less(draft: Draft, other: Draft) -> bool:
    value = other.totals.value
    return bool(draft.totals.value < value - EPS - _ROUNDING * abs(value))


@small_kernel
def outranks(draft: Draft, other: Draft) -> bool:
    if worth_less(draft, other):
        return False
    shorter = draft.totals.travel < other.totals.travel * (1 - _ROUNDING) - EPS
    return bool(shorter or worth_less(other, draft))


def rank(draft: Draft) -> tuple[float, float]:
    """The same order as a key for Python: the better draft has the greater rank."""
    value = round(float(draft.totals.value), 9)
    return float(f"{value:.{_DIGITS}g}"), -float(draft.totals.travel)
