"""How the methods of the thesis cite it."""


def thesis(part: str) -> str:
    return (
        f"{part} of the dissertation behind Viergutz and Knust, “Integrated production and"
        " distribution scheduling with lifespan constraints”, Annals of Operations Research"
    )
