"""What the mixed-integer programmes say about themselves. They differ only in their model."""

from travis.solvers.method import Example, Method

_LISTING = """
start    | write the instance as a model, and begin with any plan that is known
root     | solve it with fractions allowed, and add cuts: that gives a `bound`
         | while the bound promises more than the `best` plan
branch   |     branch on a fractional variable; `nodes` branches give a new `bound`
solution |     on a whole solution, check its plan, and keep it if it beats the `best`
cut      | if the checker rejects the optimum, cut it off and search again
end      | the `best` plan is optimal if the `bound` meets it
"""


def programme(model: str, source: str, example: Example | None = None) -> Method:
    """`model` is a sentence on what the variables decide."""
    return Method(
        description=(
            f"{model} HiGHS solves the model by branch and cut. It shows its solutions and its"
            " bound, but not its tree."
        ),
        source=source,
        listing=_LISTING,
        example=example,
    )
