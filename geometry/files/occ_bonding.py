"""Bonds the solids of gmsh's current model where they touch or overlap. Runs in the worker."""

from __future__ import annotations

import gmsh
import numpy as np

from geometry.errors import GeometryError, MeshingError
from geometry.shape_survey import faces_of, tags
from geometry.topology import components
from geometry.wording import listing, loose_bodies_notes

_TOUCHING = 1e-5
"""Faces closer than this share of the part's size touch."""

_INTERFERENCE = 0.01
"""A curved overlap that is thinner than this share of its width is taken for a press fit."""

occ = gmsh.model.occ


def bond(size: float) -> tuple[dict[int, int], tuple[str, ...], tuple[str, ...]]:
    """Make touching solids share their faces; returns the body of each, notes and doubts."""
    solids = gmsh.model.getEntities(3)
    if len(solids) == 1:
        return {solids[0][1]: 1}, (), ()
    gmsh.option.setNumber("Geometry.ToleranceBoolean", _TOUCHING * size)
    pieces_of = occ.fragment(solids, [])[1]
    occ.synchronize()
    owners: dict[int, list[int]] = {}
    for number, pieces in enumerate(pieces_of, 1):
        for _, piece in pieces:
            owners.setdefault(piece, []).append(number)
    bodies = {piece: numbers[0] for piece, numbers in owners.items()}
    for number, pieces in enumerate(pieces_of, 1):
        if not pieces:
            raise MeshingError(f"Body {number} could not be bonded. Unite it in the CAD system.")
        if number not in bodies.values():
            raise GeometryError(
                f"body {number} lies wholly inside body {bodies[pieces[0][1]]}, or is a copy of "
                "it. Delete it, or subtract it from the other body, and export again."
            )
    overlaps = [
        f"{' and '.join(map(str, numbers))} by {occ.getMass(3, piece):.3g} mm³"
        for piece, numbers in owners.items()
        if len(numbers) > 1
    ]
    note = (
        f"Bodies overlap: {listing(overlaps, 6)}. The common volume counts to the lower number, "
        "and the bodies are bonded there without the stress of a press fit."
    )
    if not overlaps:
        return bodies, (), ()
    fits = [
        " and ".join(map(str, numbers))
        for piece, numbers in owners.items()
        if len(numbers) > 1 and _is_interference(piece)
    ]
    doubt = (
        f"Bodies {listing(fits, 6)} overlap like a press fit, whose stress is not computed. Assess "
        "each body alone, with the pressure of the fit as a load. If no fit is meant, give the "
        "mating faces the same size in the CAD system."
    )
    return _reunited(bodies), (note,), (doubt,) if fits else ()


def _is_interference(piece: int) -> bool:
    areas = {face: occ.getMass(2, face) for face in faces_of(piece)}
    curved = sum(areas[face] for face in areas if gmsh.model.getType(2, face) != "Plane")
    width = np.median(np.ptp(np.reshape(occ.getBoundingBox(3, piece), (2, 3)), axis=0))
    thin = 2 * abs(occ.getMass(3, piece)) < _INTERFERENCE * width * curved
    return bool(thin and curved > sum(areas.values()) / 2)


def _reunited(bodies: dict[int, int]) -> dict[int, int]:
    """Fuse the pieces of each body, since a thin common volume would need tiny elements."""
    solids, numbers = [], []
    for number in sorted(set(bodies.values())):
        own = occ.copy([(3, piece) for piece in bodies if bodies[piece] == number])
        fused = occ.fuse(own[:1], own[1:])[0] if own[1:] else own
        solids += fused
        numbers += [number] * len(fused)
    occ.remove([(3, piece) for piece in bodies], recursive=True)
    pieces_of = occ.fragment(solids, [])[1]
    occ.synchronize()
    return {piece: n for n, pieces in zip(numbers, pieces_of, strict=True) for _, piece in pieces}


def loose_notes(bodies: dict[int, int]) -> tuple[str, ...]:
    neighbours = [gmsh.model.getAdjacencies(2, face)[0] for face in tags(2)]
    pairs = np.array([(bodies[each[0]], bodies[each[-1]]) for each in neighbours if len(each)]) - 1
    return loose_bodies_notes(components(max(bodies.values()), *pairs.T))
