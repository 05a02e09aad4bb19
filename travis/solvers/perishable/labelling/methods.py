"""What the exact labelling says about itself."""

from travis.solvers.method import OURS, Method, shipped

LABELLING = Method(
    description=(
        "If the departure time were known, the best selection would be a longest path, which"
        " labelling finds: it extends partial tours, and drops those that another dominates. So it"
        " searches the departure times by halving intervals, and proves its plan optimal."
    ),
    source=OURS,
    listing="""
    start    | begin with any known plan, and one interval of all departure times
             | while an interval's bound beats the best plan
             |     take the interval of highest bound
    relax    |     relax it: leave at its `earliest`, yet produce until its `latest`
    backward |     backwards, tabulate what the rest of a tour can earn: a `bound`
    forward  |     forwards, extend partial tours, at most `labels` for each customer
    middle   |     if the best of them is no real plan, label the `middle` departure too
    close    |     if `bound` ≤ `best`, close the interval
    halve    |     if the relaxation caused its `bound`, halve the interval
    widen    |     if dropped tours caused its `bound`, queue it with more `labels`
    abandon  |     if neither can be done, leave its `bound` unproved
    shorten  | look for a plan of the same value with less `travel`
    conflict | if no plan serves the pins, name those that conflict
    """,
    example=shipped(
        "fixed-order.txt",
        "fixed",
        "Follow the tree: the narrower an interval, the less its relaxed tour can cheat, until"
        " its bound meets a real plan.",
    ),
)
