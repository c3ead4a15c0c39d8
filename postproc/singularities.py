"""Where linear elasticity has no finite stress, judged from geometry, supports and loads.

Judging from growth under refinement alone would miss the weak ones, which grow by a few per cent.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from geometry.measures import unit
from geometry.mesh import Floats, Indices, Mesh, Selection
from postproc.neighbourhood import Neighbourhood, around, as_segments, facet_sides
from postproc.surface import Surface
from solver.problem import Cylindrical, Fixed, Problem, Resultant, Support, Symmetry

EDGE_MARGIN = 4.0
SUPPORT_MARGIN = 2.0
"""The edge of a clamp reads 1.05 to 1.4 times the nominal stress of cantilevers. Our own margin."""

SPRINGS = 'stiffness = "10000 MPa/mm" and shear_stiffness = "4000 MPa/mm"'
"""A bed that gives way as about 20 mm of steel do, and has no singular edge."""

_REAL_EDGE = 1.0
"""Element size in mm that reads about what the tool radius of a sharp edge causes."""

_KINK = 10.0
"""Degrees by which faces must depart from a smooth or a square joint to count."""

_CRACK_LIKE = 331.0
"""Degrees through the material beyond which a radius would fill the notch, not round it."""

_EDGE_REMEDIES = (
    "give the edge its real radius",
    "two bodies meet here, so no edge radius applies; add a [[weld]] if they are welded, or fuse "
    "the bodies if they are one piece",
    "one of its faces is held, so no edge radius applies; use an elastic support, or model the "
    "radius",
    "it is as narrow as a crack, so no edge radius applies; model its real root",
)
"""For each value of `sharp_edge_faults`."""

_MISMATCH = 0.05
"""Relative difference of elastic constants from which a bonded edge counts."""


@dataclass(frozen=True)
class Singularity:
    cause: str
    remedy: str
    in_the_part: bool = False
    """A feature of the part itself, rather than of how it is held or loaded in the model."""
    feature: str = "sharp edge"
    """What the name of a place calls it."""
    roundable: bool = False
    """A sharp inner edge for which `postproc.edges` can find the stress in its real radius."""
    idealised: bool = False
    """It comes from a support or load of the model, and the real part does not have it."""
    welded: bool = False
    """The toe or root of a weld, which `postproc.welds` reads without its singular stress."""

    def threshold(self, highest_elsewhere: float, size: Floats) -> Floats:
        """The utilisation from which it could govern, as read on elements of this size in mm.

        Large elements under-read a real edge the more: its stress grows up to as 1/√size.
        """
        if self.welded:
            return np.full_like(size, np.inf)
        if self.idealised:
            return np.full_like(size, 1 / SUPPORT_MARGIN)
        if not self.in_the_part:
            return np.full_like(size, min(highest_elsewhere, 1 / SUPPORT_MARGIN))
        margin = np.maximum(EDGE_MARGIN, np.sqrt(size / _REAL_EDGE))
        return np.minimum(highest_elsewhere / EDGE_MARGIN, 1 / margin)


_WELD = Singularity(
    "edge of a weld",
    "read the weld's own checks, which hold here in its place",
    in_the_part=True,
    feature="weld toe",
    welded=True,
)


def _idealised(feature: str, cause: str, remedy: str) -> Singularity:
    return Singularity(cause, remedy, feature=feature, idealised=True)


@dataclass(frozen=True, eq=False)
class Singularities:
    kinds: tuple[Singularity, ...]
    reach: Neighbourhood
    """Its labels index `kinds`."""


@dataclass(frozen=True, eq=False)
class Joints:
    """Segments where two faces meet."""

    segments: Indices
    sides: Indices
    """(n, 2): the midside node as a surface node of either face."""
    angle: Floats
    """Degrees through the material: 90 on a box, 180 where smooth, 270 in a sharp corner."""


def find_singularities(problem: Problem, surface: Surface) -> Singularities:
    joints = find_joints(surface)
    found = [
        *_at_supports(problem, surface, joints),
        *_at_seats_and_moved_faces(problem, surface, joints),
        *_at_loads(problem, surface),
        *_at_sharp_edges(problem, surface, joints),
        *_at_bonds(problem, surface, joints),
        (_WELD, joints.segments[welded_joints(problem, surface, joints)]),
    ]
    found = [(kind, segments) for kind, segments in found if len(segments)]
    return Singularities(
        tuple(kind for kind, _ in found), around(surface, [segments for _, segments in found])
    )


def find_joints(surface: Surface) -> Joints:
    sides = facet_sides(surface.facets).reshape(-1, 3)
    sides = sides[np.argsort(surface.node[sides[:, 2]], kind="stable")]
    first, second = sides[:-1], sides[1:]
    meet = (surface.node[first[:, 2]] == surface.node[second[:, 2]]) & (first[:, 2] != second[:, 2])
    first, second = first[meet], second[meet]
    along = unit(surface.points[first[:, 1]] - surface.points[first[:, 0]])
    one, other = surface.normal[first[:, 2]], surface.normal[second[:, 2]]
    turn = np.arctan2((np.cross(one, other) * along).sum(axis=1), (one * other).sum(axis=1))
    # Faces that fold right back are a slit, whichever way round-off turns them.
    angle = np.where(np.abs(turn) > np.radians(179), 360, 180 - np.degrees(turn))
    return Joints(first, np.column_stack([first[:, 2], second[:, 2]]), angle)


_Found = Iterator[tuple[Singularity, Indices]]


def sliding_faces(support: Support, surface: Surface) -> set[int]:
    """Flat faces held along their normal alone, which act as planes of symmetry."""
    if isinstance(support, Symmetry):
        return set(support.on.faces)
    if not isinstance(support, Fixed) or len(support.axes) > 1:
        return set()
    across = np.abs(surface.normal[:, "xyz".index(support.axes)]) > 1 - 1e-6
    return set(support.on.faces) - set(np.unique(surface.face[~across]).tolist())


def _at_supports(problem: Problem, surface: Surface, joints: Joints) -> _Found:
    sliding = np.zeros(len(surface.points), dtype=bool)
    clamps = []
    for support in problem.supports:
        slides = np.isin(surface.face, list(sliding_faces(support, surface)))
        sliding |= slides
        if isinstance(support, Fixed) and not support.prescribed:
            held = np.isin(surface.face, support.on.faces) & ~slides
            clamps.append((support.name, held | np.isin(surface.body, support.on.bodies)))
        yield (
            _idealised(
                "line or point support",
                f'line or point support "{support.name}"',
                "let its `on` select a face of the real size",
            ),
            _lines_and_points(problem.mesh, surface, support.on),
        )
    for name, clamped in clamps:
        yield (
            _idealised(
                "clamped edge",
                f'edge of the clamped support "{name}"',
                f"in place of `fix`, give the support's faces {SPRINGS}",
            ),
            joints.segments[clamped[joints.sides].sum(axis=1) == 1],
        )
    # Mirrored in the sliding face, an obtuse edge becomes a sharp notch.
    obtuse = (sliding[joints.sides].sum(axis=1) == 1) & (joints.angle > 90 + _KINK)
    planes = [face for s in problem.supports if isinstance(s, Symmetry) for face in s.on.faces]
    mirrored = np.isin(surface.face[joints.sides], planes).any(axis=1)
    yield (
        Singularity(
            "sharp notch that a plane of symmetry makes with the next face",
            "give the notch its real radius, or use an elastic support if the plane is a seat",
            in_the_part=True,
        ),
        joints.segments[obtuse & mirrored],
    )
    yield (
        _idealised(
            "edge of a sliding support",
            "edge of a sliding support that the next face does not meet at a right angle",
            'in place of `fix`, write stiffness = "10000 MPa/mm"; or round the notch that a plane '
            "of symmetry there implies",
        ),
        joints.segments[obtuse & ~mirrored],
    )


def _at_seats_and_moved_faces(problem: Problem, surface: Surface, joints: Joints) -> _Found:
    for support in problem.supports:
        held, edges = np.isin(surface.face, support.on.faces), np.ones(len(joints.angle), bool)
        if isinstance(support, Cylindrical):
            cause = f'edge of the cylindrical support "{support.name}"'
            remedy = 'in place of `cylindrical`, write bearing = "free" or give it a `stiffness`'
            # Free to slide or to grow, it is a plane of symmetry or antisymmetry at a square edge.
            if not {"radial", "axial"} <= set(support.motions):
                edges = joints.angle > 90 + _KINK
        elif isinstance(support, Fixed) and support.prescribed:
            cause = f'edge of the face that load "{support.name}" displaces'
            remedy = "in place of `displacement`, give the force that the results show for it"
            held &= ~np.isin(surface.face, list(sliding_faces(support, surface)))
            held |= np.isin(surface.body, support.on.bodies)
        else:
            continue
        edges &= held[joints.sides].sum(axis=1) == 1
        yield _idealised("edge of a held face", cause, remedy), joints.segments[edges]


def _at_loads(problem: Problem, surface: Surface) -> _Found:
    for load in problem.loads:
        for action in load.actions:
            if isinstance(action, Resultant):
                yield (
                    _idealised(
                        "line or point load",
                        f'line or point load "{load.name}"',
                        "let its `on` select a face of the real size",
                    ),
                    _lines_and_points(problem.mesh, surface, action.on),
                )


def _lines_and_points(mesh: Mesh, surface: Surface, on: Selection) -> Indices:
    nodes = np.array(on.nodes, dtype=np.int64)
    lines = [mesh.edges[number] for number in on.edges]
    return np.vstack([as_segments(surface, each) for each in (nodes, *lines)])


def held_nodes(problem: Problem, surface: Surface) -> np.ndarray:
    """By surface node: its displacement is given, and so its traction unknown."""
    held = np.zeros(len(surface.points), dtype=bool)
    for support in problem.supports:
        if isinstance(support, Fixed | Symmetry | Cylindrical):
            held |= np.isin(surface.face, support.on.faces)
            held |= np.isin(surface.body, support.on.bodies)
    return held


def welded_joints(problem: Problem, surface: Surface, joints: Joints) -> np.ndarray:
    """By joint: it is a sharp edge that a weld has claimed."""
    keys = np.sort(surface.face[joints.sides], axis=1) @ [1 << 32, 1]
    claimed = [(one << 32) + other for one, other in problem.welded]
    return np.isin(keys, claimed) & (joints.angle > 180 + _KINK)


def sharp_edge_faults(problem: Problem, surface: Surface, joints: Joints) -> Indices:
    """By joint: −1 if it is no sharp inner edge, 0 if it can be rounded, else why not."""
    held = held_nodes(problem, surface)
    one, other = surface.body[joints.sides].T
    faults = joints.angle <= 180 + _KINK, one != other, held[joints.sides].any(axis=1)
    found = np.select([*faults, joints.angle > _CRACK_LIKE], [-1, 1, 2, 3])
    return np.where(welded_joints(problem, surface, joints), -1, found)


def _at_sharp_edges(problem: Problem, surface: Surface, joints: Joints) -> _Found:
    fault = sharp_edge_faults(problem, surface, joints)
    sharp = fault >= 0
    kinds = np.column_stack([np.sort(surface.face[joints.sides], axis=1), fault])[sharp]
    for kind in np.unique(kinds, axis=0):
        one, other = (face_name(problem.mesh, number) for number in kind[:2])
        yield (
            Singularity(
                f"sharp re-entrant edge between {one} and {other}",
                _EDGE_REMEDIES[kind[2]],
                in_the_part=True,
                roundable=bool(kind[2] == 0),
            ),
            joints.segments[sharp][(kinds == kind).all(axis=1)],
        )


def _at_bonds(problem: Problem, surface: Surface, joints: Joints) -> _Found:
    pairs = np.sort(surface.body[joints.sides], axis=1)
    for pair in np.unique(pairs[pairs[:, 0] != pairs[:, 1]], axis=0):
        one, other = (problem.materials[body].lame for body in pair)
        if not np.allclose(one, other, rtol=_MISMATCH):
            yield (
                Singularity(
                    f"edge of the bond between bodies {pair[0]} and {pair[1]} of unlike stiffness",
                    "assess the joint by its own rules",
                    feature="edge of the bond",
                ),
                joints.segments[(pairs == pair).all(axis=1)],
            )


def face_name(mesh: Mesh, number: int) -> str:
    """The narrowest name that a face has, else its number."""
    sizes = {name: len(on.faces) for name, on in mesh.groups.items() if number in on.faces}
    return min(sizes, key=lambda name: sizes[name], default=f"face {number}")
