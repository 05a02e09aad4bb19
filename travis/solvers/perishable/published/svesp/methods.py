"""What the published methods for one tour with equal sequences say about themselves."""

from travis.solvers.method import Method, shipped
from travis.solvers.perishable.sources import thesis


def _decomposition(swapped: str, tabu_rule: str, algorithm: str, lesson: str) -> Method:
    return Method(
        description=(
            "A tabu search over the order of all customers, served or not. For each order that it"
            " tries, a black box chooses whom to serve, as if that order were fixed. It swaps"
            f" {swapped}."
        ),
        source=thesis(f"Algorithm {algorithm} and section 4.2.2"),
        listing=f"""
        start | put the customers in file order, and let the black box select
              | repeat
              |     for each swap of {swapped} that is not tabu
        try   |         let the black box select in the swapped order, and note its `value`
        wait  |     if every swap is tabu, wait for an iteration
        swap  |     make the swap of highest `value`, even if it loses
              |     for `tenure` iterations, {tabu_rule}
              |     keep the selection if it beats the `best`
        """,
        example=shipped("equal-sequences.txt", "svesp", lesson),
    )


API = _decomposition(
    "two neighbours",
    "the two may not be swapped back",
    "4.1",
    "Watch the table Sequence: a customer moves only one place an iteration, so a gain may need"
    " several swaps that bring nothing.",
)
SWAP = _decomposition(
    "any two customers",
    "neither may move back the way it came",
    "4.2",
    "Step into an iteration to see what its long jumps cost: the black box runs once for every"
    " pair.",
)


def _selection_lists(variant: int, chosen: str, removed: str, lesson: str) -> Method:
    return Method(
        description=(
            "A tabu search over the tour itself. It inserts an unserved customer, if need be in"
            " exchange for one who stands in its way. Whoever is left outside is tabu for a while."
        ),
        source=thesis(f"Algorithm 4.3, variant TS-SL {variant} of section 6.5.1,"),
        listing=f"""
        start    | build a tour: take the customers by demand and window width
        build    |     insert each `customer` at its best feasible position
        skip     |     or skip it, if it has none
                 | repeat
        restart  |     after a long time without progress, build a tour in a random order
        choose   |     of the unserved who are not tabu, take {chosen}
        insert   |     if it fits somewhere, insert it at its best position
        blockers |     otherwise find each customer whose removal alone lets it in
        remove   |         remove {removed}, the `leaver`: tabu for `tenure` iterations
        exchange |         and insert `customer` at its best position
        refuse   |     if `customer` stays outside, it is tabu for `tenure` iterations
                 |     shorten the tenure by 1 after a gain, and lengthen it by 1 otherwise
                 |     keep the tour if its `value` beats the `best`
        """,
        example=shipped("equal-sequences.txt", "svesp", lesson),
    )


TS_SL1 = _selection_lists(
    1,
    "the `customer` of largest demand",
    "the smallest",
    "Nothing is random between restarts. Only the tabu list makes the search try somebody new.",
)
TS_SL2 = _selection_lists(
    2,
    "a random `customer`",
    "a random one",
    "Random exchanges often lose value, but make room that a later insertion uses.",
)
TS_SL3 = _selection_lists(
    3,
    "the `customer` of least window width / demand²",
    "a random one",
    "Large orders with narrow windows are tried first, because they are the hardest to place.",
)
