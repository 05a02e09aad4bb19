"""What the perishable programmes say about themselves."""

from travis.solvers.method import shipped
from travis.solvers.mip.methods import programme
from travis.solvers.perishable.sources import thesis

MIP = programme(
    "Binary variables choose the customers and the legs between them, and continuous ones time"
    " production and delivery.",
    "With corrections, " + thesis("sections 2.1.1, 4.2.1, 5.1.2 and 5.2.3"),
    shipped(
        "fixed-order.txt",
        "fixed",
        "Watch the progress chart: plans rise from below, the bound falls from above, and the"
        " proof is where they meet.",
    ),
)
