"""A move's sentence names a few customers, and counts many."""

from travis.solvers.perishable.ruin_recreate.moves import Move


def test_a_large_move_is_told_in_counts():
    taken = tuple(range(101, 113))
    move = Move((*taken, 7), taken, (7,), (101, 102), taken[2:], "near each other", "largest first")
    assert move.attempt + move.effect == (
        "Take out a group of 12 customers (near each other) and refill,"
        " which serves customer 7;"
        " drops customers 101 and 102; and moves a group of 10 customers"
    )
