"""What the published methods for one tour with differing sequences say about themselves."""

from travis.solvers.method import Method, shipped
from travis.solvers.perishable.sources import thesis

_ATTEMPT = """
        |     price each position: α × added travel + (1 − α) × next stop's delay
late    |     if every position breaks a time window, skip `customer`
loss    |     if its detour costs more than its `demand` brings, skip it
insert  |     deliver to it at the position of least `cost`, and make its order last
repair  |     if orders would now expire, make those last instead, largest first
expired |     if one would still expire, undo all this and skip `customer`
""".strip("\n")

INSERTION = Method(
    description=(
        "Builds the production order and the tour together, from the largest order down. Each"
        " customer gets one try, at the position that Solomon's criterion finds cheapest."
    ),
    source=thesis("Algorithm 4.4 and section 4.3.1"),
    listing=f"""
start   | begin with an empty production order and an empty tour
        | for each `customer`, largest `demand` first
{_ATTEMPT}
""",
    example=shipped(
        "differing-sequences.txt",
        "svdsp",
        "Watch the table Sequences: production and delivery come to differ, and a repair moves an"
        " order that would expire to the end of production.",
    ),
)

ILS = Method(
    description=(
        "Shakes a few consecutive deliveries out of the tour, and inserts whoever fits. It always"
        " goes on from the result, and shakes harder while it finds nothing better."
    ),
    source=thesis("Algorithm 4.5 and section 4.3.3"),
    listing=f"""
start   | fill an empty tour
        | repeat
shake   |     take out `length` consecutive deliveries, from `position` on
        |     fill the tour
        |     move the position on by the length, and add 1 to the length
        |     after a new best, or at half the tour, the length is 1 again
accept  |     go on from this `value` even if it is worse, and remember the `best`

fill    | to fill: for each unserved customer, largest demand first
{_ATTEMPT}
""",
    example=shipped(
        "differing-sequences.txt",
        "svdsp",
        "Short shakes are undone by the insertions that follow. A longer one lets another"
        " customer in first.",
    ),
)
