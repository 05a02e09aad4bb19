"""What the methods for one tour with free sequences say about themselves."""

from travis.solvers.method import Method

ILS = Method(
    description="Takes a few consecutive deliveries out of the tour, and inserts whoever fits.",
    source="The thesis behind Viergutz and Knust, Algorithm 4.5",
    listing="""
    start  | insert every customer who fits, largest demand first
           | repeat
    shake  |     take out `length` consecutive deliveries, from `position` on
    insert |     insert every unserved customer who fits
    accept |     go on from the result, even if it is worse
    """,
)
