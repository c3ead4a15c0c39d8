"""The structural stress at the toes of a weld, and the stress on its throat, on one mesh. MPa.

Stresses are (stations, loads, 3). At a toe they are σ⊥ across it, σ∥ along it and τ.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geometry.mesh import Floats, Indices
from postproc import tensors
from postproc.stress_field import StressField
from postproc.welds.probing import dot, inner_stress, on_surface
from postproc.welds.roots import Roots
from postproc.welds.toes import Toes

_IN_THE_SURFACE = [0, 1, 3]
_TRANSVERSE_SHEAR = 5

_SECTION_OFFSET = 0.4
"""Share of the path at which the plate is linearised, clear of the toe's singular stress."""

_AVERAGED_OVER = 2.0
"""In throats, to either side: the nominal stress of a fillet is a mean along it. Our own choice."""


@dataclass(frozen=True, eq=False)
class ToeStresses:
    extrapolated: Floats
    """From the surface: the structural hot-spot stress."""
    membrane: Floats
    linearised: Floats
    """Membrane plus bending, through the thickness; both are 0 at a toe of type b."""
    scatter: Floats
    """(stations, loads): how far the raw element stresses stray, at the first point."""
    size: Floats
    """(stations,): of the elements there, mm."""


@dataclass(frozen=True, eq=False)
class ThroatStresses:
    mean: Floats
    """σ⊥, τ⊥ and τ∥: the force per length over the throat."""
    bending: Floats
    """(stations, loads): 6 M/a² of a fillet that is free to turn; else 0."""


def _gauss(count: int) -> tuple[Floats, Floats]:
    places, weights = np.polynomial.legendre.leggauss(count)
    return (places + 1) / 2, weights / 2


def toe_stresses(field: StressField, toes: Toes) -> ToeStresses:
    stresses, count = field.stresses, len(toes)
    xyz = toes.xyz[:, None] + toes.distances[..., None] * toes.away[:, None]
    nodes, shape = on_surface(stresses.surface, xyz.reshape(-1, 3), toes.normal.repeat(3, axis=0))
    # On a curved plate, the axes turn with the surface.
    normal = np.einsum("pn,pnk->pk", shape, stresses.surface.normal[nodes])
    away = np.cross(normal, toes.along.repeat(3, axis=0))
    away /= np.linalg.norm(away, axis=1, keepdims=True).clip(1e-12)
    normal /= np.linalg.norm(normal, axis=1, keepdims=True)
    axes = np.stack([away, np.cross(away, normal), normal], axis=1)
    read = tensors.rotate(np.einsum("pn,pnlc->plc", shape, stresses.stress[nodes]), axes)
    read = read[..., _IN_THE_SURFACE].reshape(count, 3, -1, 3)
    weight = shape[::3].clip(0) / shape[::3].clip(0).sum(axis=1, keepdims=True)
    membrane, linearised = np.zeros((2, count, *read.shape[2:]))
    plates = np.flatnonzero(~toes.on_edge & ~toes.is_stub)
    membrane[plates], linearised[plates] = _linearised(field, toes[plates])
    return ToeStresses(
        np.einsum("sp,splc->slc", toes.weights, read),
        membrane,
        linearised,
        np.einsum("sn,snl->sl", weight, stresses.scatter[nodes[::3]]),
        dot(weight, stresses.surface.size[nodes[::3]]),
    )


def _linearised(field: StressField, toes: Toes) -> tuple[Floats, Floats]:
    """σ_m, and σ_m + σ_b with the moment carried to the toe by the shear force (Dong, 2001)."""
    share, weight = _gauss(10)
    offset, depth = _SECTION_OFFSET * toes.path, toes.thickness / (1 + toes.mirrored)
    start = toes.xyz + offset[:, None] * toes.away
    stress = inner_stress(
        field, start[:, None] - share[:, None] * (depth[:, None] * toes.normal)[:, None]
    )
    mean, moment = (
        tensors.rotate(np.tensordot(each, stress, (0, 1)), toes.axes)
        for each in (weight, 6 * weight * (0.5 - share))
    )
    moment[..., 0] -= 6 * mean[..., _TRANSVERSE_SHEAR] * (offset / depth)[:, None]
    moment[toes.mirrored] = 0
    return mean[..., _IN_THE_SURFACE], (mean + moment)[..., _IN_THE_SURFACE]


def throat_stresses(field: StressField, roots: Roots, run: Indices) -> ThroatStresses:
    """`run` labels the smooth stretch of seam that each root lies on."""
    share, weight = _gauss(20)
    inward, throat = -roots.outward, roots.throat[:, None]
    depth = share * roots.length[:, None]
    stress = inner_stress(field, roots.start[:, None] + depth[..., None] * inward[:, None])
    traction = np.einsum("sqlij,sj->sqli", tensors.to_matrix(stress), roots.up)
    strip = weight * roots.length[:, None] * (1 - roots.bend[:, None] * depth).clip(0)

    # Levers are measured from the middle of the throat.
    offset = roots.start - roots.xyz - throat / 2 * roots.throat_direction
    near, height = dot(offset, inward)[:, None], dot(offset, roots.up)[:, None]
    lever, span = near + depth, roots.length[:, None] + 2 * near
    total = np.einsum("sq,sqli->sli", strip, traction)
    first_moment = np.einsum("sq,sqli->sli", strip * lever, traction)
    tipping = height * dot(total, inward[:, None])
    first_moment -= tipping[..., None] * roots.up[:, None]
    force = total - roots.paired[:, None, None] * first_moment / span.clip(throat)[..., None]
    moment = roots.free_to_turn[:, None] * dot(first_moment, roots.up[:, None])

    normal = np.cross(roots.throat_direction, roots.along)
    axes = np.stack([normal, roots.throat_direction, roots.along], axis=1)
    mean = np.einsum("sli,sji->slj", force, axes) / throat[..., None]
    return ThroatStresses(*(_averaged(each, roots, run) for each in (mean, 6 * moment / throat**2)))


def _averaged(values: Floats, roots: Roots, run: Indices) -> Floats:
    from scipy.spatial import KDTree

    if not len(roots):
        return values
    radius = _AVERAGED_OVER * roots.throat
    one, other = KDTree(roots.xyz).query_pairs(radius.max(), output_type="ndarray").T
    one, other = np.append(one, other), np.append(other, one)
    apart = np.linalg.norm(roots.xyz[one] - roots.xyz[other], axis=1)
    weight = (1 - apart / radius[one]).clip(0) * (run[one] == run[other])
    shape = (-1, *[1] * (values.ndim - 1))
    total = values.copy()
    np.add.at(total, one, weight.reshape(shape) * values[other])
    return total / (1 + np.bincount(one, weight, len(roots))).reshape(shape)
