"""The supports under which a model with planes of symmetry shows the modes of the whole part.

A symmetric part buckles symmetrically or antisymmetrically about each plane. The model's own
supports allow the first kind. For the second, the plane is held within itself and free across.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from geometry.mesh import Floats, Indices, Mesh, Selection
from solver.face_fitting import FLATNESS, fit_plane
from solver.problem import Fixed, Problem, Support, Symmetry
from solver.space import Hold, Space, work
from solver.supports import Average, Restraints, apply_supports

_PARALLEL = 1e-3
"""Sine or cosine below which planes count as parallel or at right angles."""


@dataclass(frozen=True, eq=False)
class Mirror:
    """A plane of symmetry."""

    name: str
    """Of its support."""
    faces: tuple[int, ...]
    normal: Floats
    """Out of the model."""
    declared: bool
    """False for a face that is only held along its normal: it may as well be a real support."""


@dataclass(frozen=True)
class Family:
    """One kind of mode. The mirrors go by their place in `find_mirrors`."""

    antisymmetric: tuple[int, ...] = ()
    released: tuple[int, ...] = ()
    """The sides of a sector, which are not held at all."""


def find_mirrors(problem: Problem) -> list[Mirror]:
    """Planes that are held along their normal alone, and have the whole model on one side."""
    mesh, mirrors = problem.mesh, list[Mirror]()
    for support in problem.supports:
        others = {face for s in problem.supports if s is not support for face in s.on.faces}
        for face in support.on.faces if isinstance(support, Symmetry | Fixed) else ():
            normal = _bounding_normal(mesh, face)
            if normal is None or not _slides(support, normal, face in others):
                continue
            same = [each for each in mirrors if each.normal @ normal > 1 - _PARALLEL**2]
            if same:
                mirrors[mirrors.index(same[0])] = replace(same[0], faces=(*same[0].faces, face))
            else:
                mirrors.append(Mirror(support.name, (face,), normal, isinstance(support, Symmetry)))
    return mirrors


def _slides(support: Support, normal: Floats, shared: bool) -> bool:
    if isinstance(support, Fixed):
        along = abs(normal["xyz".index(support.axes[0])]) > 1 - _PARALLEL**2
        return len(support.axes) == 1 and along and not (shared or support.prescribed)
    return True


def _bounding_normal(mesh: Mesh, face: int) -> Floats | None:
    normal = fit_plane(mesh, face)
    if normal is None:
        return None
    heights = (mesh.points - mesh.points[mesh.nodes_of(Selection((face,)))[0]]) @ normal
    if min(heights.max(), -heights.min()) > 2 * FLATNESS * mesh.size:
        return None
    return normal if heights.mean() < 0 else -normal


def sector_of(mirrors: Sequence[Mirror]) -> tuple[tuple[int, ...], float]:
    """The mirrors that meet obliquely, and the least angle between them through the model."""
    angles = {
        (i, j): float(np.arccos(-cosine))
        for (i, one), (j, other) in combinations(enumerate(mirrors), 2)
        if _PARALLEL < abs(cosine := one.normal @ other.normal) < 1 - _PARALLEL**2
    }
    return tuple(sorted({i for pair in angles for i in pair})), min(angles.values(), default=np.pi)


def is_slice(mirrors: Sequence[Mirror]) -> bool:
    """Whether the model lies between parallel planes, so that the part's length is unknown."""
    return any(a.normal @ b.normal < _PARALLEL**2 - 1 for a, b in combinations(mirrors, 2))


def families(mirrors: Sequence[Mirror]) -> list[Family]:
    """The model's own first. For planes at right angles, they hold every mode of the whole."""
    sides = sector_of(mirrors)[0]
    square = [index for index in range(len(mirrors)) if index not in sides]
    flips = [each for count in range(len(square) + 1) for each in combinations(square, count)]
    return [Family(flip, loose) for loose in dict.fromkeys([(), sides]) for flip in flips]


def restraints_of(
    problem: Problem, space: Space, mirrors: Sequence[Mirror], family: Family
) -> Restraints:
    changed = {face for i in family.antisymmetric + family.released for face in mirrors[i].faces}

    def rest_of(support: Support) -> Support:
        faces = tuple(face for face in support.on.faces if face not in changed)
        sliding = isinstance(support, Symmetry) or (
            isinstance(support, Fixed) and len(support.axes) == 1
        )
        return replace(support, on=replace(support.on, faces=faces)) if sliding else support

    supports = tuple(map(rest_of, problem.supports))
    restraints = apply_supports(replace(problem, supports=supports), space)
    holds, averages = [hold for hold in restraints.holds if len(hold.nodes)], restraints.averages
    for mirror in (mirrors[index] for index in family.antisymmetric):
        nodes = space.nodes_of(Selection(mirror.faces))
        holds += [Hold(nodes, axis, None) for axis in np.linalg.svd(mirror.normal[None])[2][1:]]
        averages = [each for each in averages if _acts_across(each, nodes, mirror.normal, space)]
    return Restraints(holds, restraints.beds, averages)


def _acts_across(average: Average, plane: Indices, normal: Floats, space: Space) -> bool:
    """Whether a pivot or bearing resists an antisymmetric mode.

    One that the plane cuts is half of a whole. What it holds within the plane, the other half
    cancels; to hold that too would clamp a pinned end.
    """
    if not average.forces[plane].any():
        return True
    force, moment = work(space.rigid, average.forces).reshape(2, 3)
    # The pattern of a force adds up to about 1, and that of a tilting moment to 0.
    if np.linalg.norm(force) > 0.1:
        return bool(abs(force @ normal) > 0.99 * np.linalg.norm(force))
    return bool(abs(moment @ normal) < 0.1 * np.linalg.norm(moment))
