"""The buckling modes on one mesh, and how far that mesh can be trusted."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from geometry.mesh import Floats, Indices
from solver.buckling.mirrors import Family, Mirror, sector_of
from solver.buckling.model import BucklingModel
from solver.buckling.modes import Mode
from solver.buckling.search import search


@dataclass(frozen=True, eq=False)
class Trial:
    modes: tuple[Mode, ...]
    """Lowest first; none above the ceiling times `margin`."""
    open_families: tuple[Family, ...]
    """Those that this mesh does not rule out."""
    least: float
    """On this mesh, no state has a lower factor in the families that were searched."""
    margin: float
    """By up to this factor the mesh may be too stiff."""
    unknowns: int
    skin: tuple[Floats, Indices, Floats] | None
    """Points, facets and displacement of the `shown` mode."""
    shown: Mode | None
    """The lowest mode that the part is sure to have; without one, the lowest."""


def try_mesh(
    model: BucklingModel,
    states: Floats,
    families: Sequence[Family],
    ceiling: float,
    strengths: Mapping[int, float],
) -> Trial:
    margin, mirrors = model.part.stiffening(), model.mirrors
    ceilings = {each: ceiling * margin * allowance(each, mirrors) for each in families}
    found, least, still_open = list[tuple[Mode, Floats]](), math.inf, list[Family]()
    for family, bound, modes in search(model, states, ceilings, strengths):
        found += modes
        least = min(least, bound / allowance(family, mirrors))
        if bound < 0.999 * ceilings[family]:
            still_open.append(family)
    shown = min(found, key=lambda x: (not is_sure(x[0], mirrors), x[0].factor), default=None)
    return Trial(
        modes=tuple(sorted((mode for mode, _ in found), key=lambda mode: mode.factor)),
        open_families=tuple(still_open),
        least=least,
        margin=margin,
        unknowns=model.unknowns,
        skin=model.part.skin(shown[1]) if shown else None,
        shown=shown[0] if shown else None,
    )


def is_sure(mode: Mode, mirrors: Sequence[Mirror]) -> bool:
    """Whether the real part buckles so. Any other mode can raise a doubt, but fails nothing."""
    declared = all(mirrors[index].declared for index in mode.family.antisymmetric)
    return declared and not (mode.family.released or mode.whirls)


def allowance(family: Family, mirrors: Sequence[Mirror]) -> float:
    """How much lower the whole part's factor may be than that of a sector with free sides.

    The sector of angle α bends in about n = π / α waves round the axis. A ring's factor goes with
    n² − 1, and is lowest for n = 2. This is our own estimate.
    """
    return max((math.pi / sector_of(mirrors)[1]) ** 2 / 3, 1.0) if family.released else 1.0
