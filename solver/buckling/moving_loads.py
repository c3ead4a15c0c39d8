"""The stiffness of loads that change as the part buckles. All others keep size and direction."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from geometry.mesh import Floats, Mesh, Selection
from solver.buckling.discretisation import Discretisation
from solver.buckling.sampling import Samples
from solver.problem import Hydrostatic, Load, Pressure, Resultant, Rotation
from solver.space import Space

LoadStiffness = Callable[[Floats], Floats]
"""The product of a share of G with a (nodes, 3) displacement."""

_FLAT = 0.99
"""A surface is flat if its resultant area is this share of its area."""


def surface_terms(part: Discretisation, load: Load) -> list[LoadStiffness]:
    """Of one load at factor 1."""
    pressed = [f for a in load.actions if isinstance(a, Pressure) for f in a.on.faces]
    bent, terms = _bent_surfaces(part.problem.mesh, Selection(tuple(pressed))), []
    for action in load.actions:
        if isinstance(action, Pressure) and (faces := [f for f in action.on.faces if f in bent]):
            terms.append(_follower_pressure(part.surface(faces), action))
        elif isinstance(action, Hydrostatic):
            terms.append(_follower_pressure(part.surface(action.on.faces), action))
        elif isinstance(action, Resultant) and action.at is not None:
            terms.append(_rigid_arm(action, part.space))
    return terms


def spin_terms(part: Discretisation, load: Load) -> list[LoadStiffness]:
    """`forms.spin_softening` of one load at factor 1."""
    return [_spin_softening(part, each) for each in load.actions if isinstance(each, Rotation)]


def _spin_softening(part: Discretisation, action: Rotation) -> LoadStiffness:
    volume, materials = part.volume, part.problem.materials
    density = np.array([materials[body].density for body in volume.label.tolist()])[:, None]
    axis = volume.components(np.array(action.axis))

    def product(shape: Floats) -> Floats:
        moved = volume.value(shape)
        return volume.load(-density * action.speed**2 * (moved - _dot(moved, axis) * axis))

    return product


def _follower_pressure(surface: Samples, action: Pressure | Hydrostatic) -> LoadStiffness:
    """`forms.follower_pressure`."""
    normal = surface.normal()
    if isinstance(action, Pressure):
        pressure, slope = np.full((len(normal), 1), action.pressure), np.zeros_like(normal)
    else:
        pressure = action.pressure_at(surface.points)[:, None]
        slope = -action.specific_weight * (pressure > 0) * surface.components(np.array(action.up))

    def product(shape: Floats) -> Floats:
        moved, gradient = surface.value(shape), surface.gradient(shape)
        turned = np.einsum("qii,qj->qj", gradient, normal) - np.einsum(
            "qji,qi->qj", gradient, normal
        )
        across = _dot(moved, normal)
        density = pressure * turned + _dot(moved, slope) * normal + across * slope
        flux = across[..., None] * np.eye(3) - moved[:, :, None] * normal[:, None]
        return (surface.load(density) + surface.divergence(pressure[..., None] * flux)) / 2

    return product


def _dot(first: Floats, second: Floats) -> Floats:
    return np.asarray(np.einsum("qi,qi->q", first, second)[:, None])


def _bent_surfaces(mesh: Mesh, pressed: Selection) -> set[int]:
    """The faces of each connected piece of the selection that is not flat.

    A pressure on a flat face alone, such as the end of a strut, mostly stands for a contact force.
    Were it to turn with that face, a free-standing strut would carry four times Euler's load.
    """
    facets = mesh.facets_of(pressed)
    nodes = mesh.facets[facets]
    if not len(facets):
        return set()
    starts = np.arange(0, nodes.size + 1, nodes.shape[1])
    incidence = csr_array((np.ones(nodes.size), nodes.ravel(), starts))
    piece = connected_components(incidence @ incidence.T, directed=False)[1]
    first, second, third = mesh.points[nodes[:, :3].T]
    areas = np.cross(second - first, third - first)
    resultant = np.linalg.norm([np.bincount(piece, each) for each in areas.T], axis=0)
    flat = resultant > _FLAT * np.bincount(piece, np.linalg.norm(areas, axis=1))
    return set(mesh.facet_face[facets[~flat[piece]]].tolist())


def _rigid_arm(action: Resultant, space: Space) -> LoadStiffness:
    """A force F at the end of an arm a that turns with the faces by θ.

    Its potential is θᵀ (tr X I − X) θ / 2 with X = F aᵀ, less that of the tractions which already
    bring its moment into the faces. A load above a beam thus tips it sooner than one below.
    """
    patch = space.patch(action.on)
    arms, arm = patch.points - patch.centroid, np.array(action.at) - patch.centroid
    second = patch.second_moment(arms)
    twists = np.linalg.pinv(np.trace(second) * np.eye(3) - second, rcond=1e-9, hermitian=True)
    # The work of a unit moment is the mean turn about its axis.
    turn = np.array([space.spread(patch, np.cross(twist, arms)) for twist in twists])
    tractions = np.cross(twists @ np.cross(arm, action.force), second).T
    dyad = np.outer(action.force, arm) - tractions
    rate = np.trace(dyad) * np.eye(3) - (dyad + dyad.T) / 2
    return lambda moved: np.tensordot(rate @ np.tensordot(turn, moved, axes=2), turn, axes=1)
