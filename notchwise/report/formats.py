"""The formats of a result's numbers that depend on more than the number."""

from cases.results.assessment import Assessment
from cases.results.part import Point
from postproc.digits import life, number, utilisation


def life_of(assessed: Point | Assessment, unit: str = "") -> str:
    """Tells unlimited life from a fatigue assessment that was not made."""
    if assessed.fatigue_utilisation is None:
        return "not assessed"
    return life(assessed.life_cycles, unit)


def compared(value: float | None, link: str) -> str:
    """Either side of a Comparison with this `link`."""
    return {"life": life, "utilisation": utilisation}.get(link, number)(value)
