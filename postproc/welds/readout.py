"""The structural stress at the toes of a weld, and the stress on its throat, on one mesh. MPa.

Stresses are (stations, loads, 3). At a toe they are σ⊥ across it, σ∥ along it and τ.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geometry.measures import dot, unit
from geometry.mesh import Floats, Indices
from geometry.topology import members
from postproc import tensors
from postproc.stress_field import StressField
from postproc.welds.probing import inner_stress, on_surface
from postproc.welds.roots import Roots
from postproc.welds.toes import Toes

_IN_THE_SURFACE = [0, 1, 3]
_TRANSVERSE_SHEAR = 5

_ASIDE, _ASIDE_WEIGHTS = np.linspace(-0.7, 0.7, 5), np.array([1, 2, 2, 2, 1]) / 8
"""Five paths side by side, in lengths of the path, even out the noise of single tetrahedra."""

_SHORT_RUN = 0.35
"""They keep within this share of the way to the run's end, lest a narrow peak be flattened."""

_SECTION_OFFSET = 0.4
"""Share of the path at which the plate is linearised, clear of the toe's singular stress."""

_AVERAGED_OVER = 2.0
"""In throats, to either side: the nominal stress of a fillet is a mean along it. Our own choice."""

_STRAIGHT = np.cos(np.radians(30))

_YIELDS_OVER, _OF_THE_RUN = 6.0, 0.25
"""Likewise under the largest load, where a peak yields: the shortest fillet of EN 1993-1-8, but no
more than this share of the run. That takes a sixth off a bending stress, and yielding a third."""


@dataclass(frozen=True, eq=False)
class ToeStresses:
    extrapolated: Floats
    """From the surface: the structural hot-spot stress."""
    membrane: Floats
    linearised: Floats
    """Membrane plus bending, through the thickness; both are 0 at a toe of type b."""
    size: Floats
    """(stations,): of the elements at the first point, mm."""


@dataclass(frozen=True, eq=False)
class ThroatStresses:
    mean: Floats
    """σ⊥, τ⊥ and τ∥: the force per length over the throat."""
    spread: Floats
    """The same, as a mean over the length along which it can yield."""
    bending: Floats
    """(stations, loads): 6 M/a² of a fillet that is free to turn; else 0."""
    opening: Floats
    """(stations, loads): `root_opening` of a single fillet round a tube; else 0."""


def _gauss(count: int) -> tuple[Floats, Floats]:
    places, weights = np.polynomial.legendre.leggauss(count)
    return (places + 1) / 2, weights / 2


def toe_stresses(field: StressField, toes: Toes) -> ToeStresses:
    stresses, surface = field.stresses, field.stresses.surface
    # Arrays run over stations, paths side by side, and the points on each.
    aside = (_ASIDE * np.minimum(toes.path, _SHORT_RUN * toes.to_end)[:, None])[..., None]
    along = unit(toes.along[:, None] + aside * toes.bend[:, None])
    away = unit(toes.away[:, None] - dot(along, toes.away[:, None])[..., None] * along)
    start = toes.xyz[:, None] + aside * (toes.along[:, None] + along) / 2
    xyz = start[:, :, None] + toes.distances[:, None, :, None] * away[:, :, None]
    grid = xyz.shape[:3]
    nodes, shape = on_surface(surface, xyz.reshape(-1, 3), toes.normal.repeat(3 * len(_ASIDE), 0))

    # On a curved plate, the axes turn with the surface.
    normal = unit(np.einsum("pn,pnk->pk", shape, surface.normal[nodes]))
    across = unit(np.cross(normal, along.reshape(-1, 3).repeat(3, axis=0)))
    axes = np.stack([across, np.cross(across, normal), normal], axis=1)
    read = tensors.rotate(np.einsum("pn,pnlc->plc", shape, stresses.stress[nodes]), axes)
    read = read[..., _IN_THE_SURFACE].reshape(*grid, -1, 3)
    size = dot(shape.clip(0), surface.size[nodes]) / shape.clip(0).sum(axis=1)

    membrane, linearised = np.zeros((2, len(toes), *read.shape[3:]))
    plates = np.flatnonzero(~toes.on_edge & ~toes.is_stub)
    membrane[plates], linearised[plates] = _linearised(field, toes[plates])
    extrapolated = np.einsum("a,sp,saplc->slc", _ASIDE_WEIGHTS, toes.weights, read)
    return ToeStresses(
        extrapolated, membrane, linearised, size.reshape(grid)[..., 0] @ _ASIDE_WEIGHTS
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
    pull, middle = dot(total, roots.up[:, None]), dot(strip, lever) / strip.sum(axis=1).clip(1e-300)
    in_wall = dot(first_moment, roots.up[:, None]) - middle[:, None] * pull
    wall = roots.length[:, None]
    opening = roots.in_a_ring[:, None] * root_opening(pull, in_wall, middle[:, None], throat, wall)

    normal = np.cross(roots.throat_direction, roots.along)
    axes = np.stack([normal, roots.throat_direction, roots.along], axis=1)
    mean = np.einsum("sli,sji->slj", force, axes) / throat[..., None]
    near, far = _AVERAGED_OVER * roots.throat, _YIELDS_OVER * roots.throat
    for own in members(run).values():
        length = np.linalg.norm(np.diff(roots.xyz[own], axis=0), axis=1).sum()
        far[own] = np.maximum(near[own], far[own].clip(0, _OF_THE_RUN * length))
    at_stations, to_the_ends = _straight_line(mean, roots, run)
    stresses = (mean - at_stations, near), (mean, far), (6 * moment / throat**2, near)
    rest, *others = (_averaged(*each, roots, run) for each in (*stresses, (opening, near)))
    return ThroatStresses(to_the_ends + rest, *others)


def root_opening(
    pull: Floats, moment: Floats, offset: Floats, throat: Floats, wall: Floats
) -> Floats:
    """N/a + 6 M/a² at the root of a single fillet round a tube, in MPa. N and mm, per length.

    The `moment` is that in the fused wall, whose middle has this `offset` from the throat's. The
    real joint is softer: the wall takes half of the pull's moment, and a thin throat gives way.
    In a thick wall the root is the sharper notch. These three factors are our own, chosen to cover
    the notch stresses of benchmarks/tube_root.py.
    """
    on_throat = np.minimum(throat / wall, 1) * (moment + pull * offset / 2)
    return (pull / throat + 6 * on_throat / throat**2) * np.maximum(wall / 6, 1) ** 0.4


def _straight_line(values: Floats, roots: Roots, run: Indices) -> tuple[Floats, Floats]:
    """The part M/W of each straight run: at its stations, and with those spread out to its ends.

    A mean would take a fifth off it in a short seam. A fillet round the end takes more than that.
    """
    found = np.zeros((2, *values.shape))
    for own in members(run).values():
        along, xyz = roots.along[own], roots.xyz[own]
        apart = np.linalg.norm(roots.xyz[roots.flanked, None] - xyz, axis=2)
        closed = (apart < _AVERAGED_OVER * roots.throat[own]).any()
        if len(own) > 2 and (along @ along[0]).min() > _STRAIGHT and not closed:
            place = (xyz - xyz.mean(axis=0)) @ along[0]
            line = place[:, None, None] * np.tensordot(place, values[own], 1) / (place @ place)
            found[:, own] = line, line * len(own) / (len(own) - 1)
    return found[0], found[1]


def _averaged(values: Floats, radius: Floats, roots: Roots, run: Indices) -> Floats:
    from scipy.spatial import KDTree

    if not len(roots):
        return values
    one, other = KDTree(roots.xyz).query_pairs(radius.max(), output_type="ndarray").T
    one, other = np.append(one, other), np.append(other, one)
    apart = np.linalg.norm(roots.xyz[one] - roots.xyz[other], axis=1)
    weight = (1 - apart / radius[one]).clip(0) * (run[one] == run[other])
    shape = (-1, *[1] * (values.ndim - 1))
    total = values.copy()
    np.add.at(total, one, weight.reshape(shape) * values[other])
    return total / (1 + np.bincount(one, weight, len(roots))).reshape(shape)
