"""Number formatting that the report, the viewer and the terminal share."""

from cases.results.assessment import Assessment
from cases.results.part import Point
from postproc.digits import (
    aligned,
    components,
    life,
    number,
    percent,
    precise,
    quantity,
    remaining,
    utilisation,
    vector,
)

__all__ = [
    "aligned", "compared", "components", "life", "life_of", "number", "percent", "precise",
    "quantity", "remaining", "utilisation", "vector",
]  # fmt: skip


def life_of(assessed: Point | Assessment, unit: str = "") -> str:
    """Tells unlimited life from a fatigue assessment that was not made."""
    if assessed.fatigue_utilisation is None:
        return "not assessed"
    return life(assessed.life_cycles, unit)


def compared(value: float | None, link: str) -> str:
    """Either side of a Comparison with this `link`."""
    return {"life": life, "utilisation": utilisation}.get(link, number)(value)
