"""Bonds the solids of gmsh's current model where they touch or overlap. Runs in the worker."""

from __future__ import annotations

import gmsh
import numpy as np

from geometry.errors import GeometryError, MeshingError
from geometry.files.cad_solids import Overlap
from geometry.separation import BodyPair
from geometry.shape_survey import faces_of, tags

_TOUCHING = 1e-5
"""Faces closer than this share of the part's size touch."""

_INTERFERENCE = 0.01
"""An overlap below this share of its width is thin; if curved, it is taken for a press fit."""

occ = gmsh.model.occ


def bond(solids: dict[int, int], size: float) -> tuple[dict[int, int], tuple[Overlap, ...]]:
    """Make touching solids share their faces. Takes and returns the body of each solid."""
    if len(solids) == 1:
        return solids, ()
    gmsh.option.setNumber("Geometry.ToleranceBoolean", _TOUCHING * size)
    fragments = occ.fragment([(3, solid) for solid in solids], [])[1]
    pieces_of = dict(zip(solids.values(), fragments, strict=True))
    occ.synchronize()
    owners: dict[int, list[int]] = {}
    for number, pieces in pieces_of.items():
        for _, piece in pieces:
            owners.setdefault(piece, []).append(number)
    bodies = {piece: numbers[0] for piece, numbers in owners.items()}
    for number, pieces in pieces_of.items():
        if not pieces:
            raise MeshingError(f"Body {number} could not be bonded. Unite it in the CAD system.")
        if number not in bodies.values():
            raise GeometryError(
                f"body {number} lies wholly inside body {bodies[pieces[0][1]]}, or is a copy of "
                "it. Delete it, or subtract it from the other body, and export again."
            )
    overlaps = tuple(_overlap(piece, each) for piece, each in owners.items() if len(each) > 1)
    return _reunited(bodies) if overlaps else bodies, overlaps


def _overlap(piece: int, bodies: list[int]) -> Overlap:
    areas = {face: occ.getMass(2, face) for face in faces_of(piece)}
    curved = sum(areas[face] for face in areas if gmsh.model.getType(2, face) != "Plane")
    width = np.median(np.ptp(np.reshape(occ.getBoundingBox(3, piece), (2, 3)), axis=0))
    volume, is_curved = abs(occ.getMass(3, piece)), curved > sum(areas.values()) / 2
    depth = 2 * volume / (curved if is_curved else sum(areas.values()))
    return Overlap(tuple(bodies), volume, depth, bool(depth < _INTERFERENCE * width), is_curved)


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


def touching_pairs(bodies: dict[int, int]) -> frozenset[BodyPair]:
    """The bodies that have a face in common."""
    users = ({bodies[solid] for solid in gmsh.model.getAdjacencies(2, f)[0]} for f in tags(2))
    return frozenset((min(each), max(each)) for each in users if len(each) == 2)
