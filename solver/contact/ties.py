"""Springs between faces that may be tightened, such as bolts."""

from __future__ import annotations

from dataclasses import dataclass

from geometry.mesh import Floats
from solver.space import Field


@dataclass(frozen=True, eq=False)
class Tie:
    """Forces of a fixed pattern at the strength s for which forces · u + compliance × s = δ.

    δ is zero, or for a tie with a preload, the shortening that gives that strength while no load
    acts. All ties are tightened together.
    """

    forces: Floats
    """(nodes, 3): on the part at unit strength, so a bolt's pattern presses the plates together."""
    compliance: float
    preload: tuple[float, ...] | None = None
    """One strength for each `State.level`."""
    tractions: tuple[tuple[tuple[int, ...], Field], ...] = ()
    """Faces, and the traction on them at unit strength, for the recovery of stresses."""
    support: int | None = None
    """For a tie into the ground: index of the support whose reaction includes it."""
