"""Which points of one face lie opposite which of another, and how far apart."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
from scipy.spatial import KDTree

from geometry.measures import centres, extents
from geometry.mesh import Floats, Indices, Mesh, Selection
from solver.contact.forms import Form
from solver.contact.sampling import Samples, Target, exact_weights, quadrature
from solver.errors import ModelError
from solver.problem import Ground, Sliding

_REACH, _MEETING, _DEEPEST = 0.2, 0.1, 0.02
"""Shares of the smaller face's extent: up to the first, points are paired; faces meet if they come
within the second, and overlap by no more than the third. Our own limits of small displacement."""

_ROUND_OFF = 1e-7
"""Share of the part's size below which a gap is none."""

_PIECES, _MOST_PIECES = 2.5, 10
"""Pieces of quadrature along each side of the smaller of two opposite facets."""

_SAME_COVER = 0.03
"""If the shares of both sides that the other covers differ by less, the first is the slave."""

_FINER = 4.0
"""Unless the facets of the second are this many times smaller in area."""


@dataclass(frozen=True, eq=False)
class Pairing:
    """The pressure is interpolated on the slave side, and integrated at its samples."""

    source: Sliding | Ground
    slave: Samples
    """With the true normals."""
    master: Samples | None
    """The point opposite each; None for the ground."""
    gap: Floats
    modelled_gap: Floats | float = 0.0
    """Before a typed play took its place."""


class Faces:
    """What is known of each face, found once."""

    def __init__(self, mesh: Mesh, mirrors: Sequence[int] = ()) -> None:
        self.mesh, self.mirrors = mesh, mirrors
        """The faces on planes of symmetry."""
        self.form, self.target = cache(partial(Form.of, mesh)), cache(partial(Target, mesh))
        self.body = mesh.cell_body[mesh.facet_cell]
        """By facet."""

    def samples(self, face: int, pieces: Indices | int = 1) -> Samples:
        found = quadrature(self.mesh, self.mesh.facets_of(Selection((face,))), pieces)
        return replace(found, normal=self.form(face).normals(found.xyz, found.normal))

    def body_of(self, face: int) -> int:
        return int(self.body[np.argmax(self.mesh.facet_face == face)])

    def opposite(
        self, face: int, samples: Samples, others: Sequence[int]
    ) -> tuple[Samples, Samples, Floats]:
        """Those `samples` that face one of the `others`, the nearest such points, and the gaps."""
        found = []
        for other in others:
            reach = _REACH * self.extent(face, other)
            rays, hit, beside = self.target(other).hits(samples.xyz, samples.normal, reach)
            own = samples[rays]
            gap = ((hit.xyz - own.xyz) * own.normal).sum(axis=1)
            slant = -(hit.normal * own.normal).sum(axis=1)
            gap -= self.form(face).standoff(own.xyz, own.normal)
            gap -= self.form(other).standoff(hit.xyz, hit.normal) / slant
            found.append((rays, gap, np.abs(gap) + beside, hit))
        rays, gap, distance = (np.concatenate([each[i] for each in found]) for i in range(3))
        order = np.lexsort((distance, rays))
        best = order[np.unique(rays[order], return_index=True)[1]]
        return samples[rays[best]], Samples.joined([each[3] for each in found])[best], gap[best]

    def extent(self, *faces: int) -> float:
        return min(self.target(face).extent for face in faces)


def on_ground(faces: Faces, ground: Ground) -> Iterator[Pairing]:
    """One for each body."""
    for body in sorted({faces.body_of(face) for face in ground.on.faces}):
        own = sorted({face for face in ground.on.faces if faces.body_of(face) == body})
        parts = [faces.samples(face, 2) for face in own]
        gaps = [ground.play / (2 if faces.form(face).cylinder else 1) for face in own]
        yield Pairing(ground, Samples.joined(parts), None, np.repeat(gaps, list(map(len, parts))))


def between_bodies(faces: Faces, contact: Sliding) -> Iterator[Pairing]:
    """One for each two bodies that meet."""
    cover = _cover(faces, contact)
    if not cover:
        raise ModelError(
            f'Contact "{contact.name}": its faces do not meet. Select faces of two bodies that '
            "lie opposite each other and touch, or nearly so; `notchwise inspect` lists them."
        )
    by_bodies: dict[tuple[int, int], set[tuple[int, int]]] = {}
    for one, other in cover:
        for pair in ((one, other), (other, one)):
            by_bodies.setdefault((faces.body_of(pair[0]), faces.body_of(pair[1])), set()).add(pair)
    for first, second in sorted(key for key in by_bodies if key[0] < key[1]):
        sides = by_bodies[first, second], by_bodies[second, first]
        (share, size), (other_share, other_size) = (_covered(faces, each, cover) for each in sides)
        leads = (
            share > other_share
            if abs(share - other_share) > _SAME_COVER
            else size < _FINER * other_size
        )
        yield _paired(faces, contact, sides[0 if leads else 1])


def _cover(faces: Faces, contact: Sliding) -> dict[tuple[int, int], float]:
    """For each two faces that meet: the area of the first that lies opposite the second."""
    cover, numbers = {}, sorted(set(contact.on.faces))
    for face in numbers:
        others = [each for each in numbers if faces.body_of(each) != faces.body_of(face)]
        if not others:
            continue
        samples = faces.samples(face)
        own, hit, gap = faces.opposite(face, samples, others)
        for other in np.unique(opposite := faces.mesh.facet_face[hit.facet]).tolist():
            chosen, extent = opposite == other, faces.extent(face, other)
            if -_DEEPEST * extent <= gap[chosen].min() <= _MEETING * extent:
                cover[face, other] = float(own.weight[chosen].sum())
    return cover


def _covered(
    faces: Faces, pairs: set[tuple[int, int]], cover: dict[tuple[int, int], float]
) -> tuple[float, float]:
    """The share of the first faces of these pairs that the second cover, and their facets' area."""
    mesh = faces.mesh
    facets = mesh.facets_of(Selection(tuple({face for face, _ in pairs})))
    area = extents(mesh.points, mesh.facets[facets])[0]
    return sum(cover.get(pair, 0.0) for pair in pairs) / area.sum(), round(float(area.mean()), 6)


def _paired(faces: Faces, contact: Sliding, pairs: set[tuple[int, int]]) -> Pairing:
    slaves, masters, gaps, modelled = [], [], [], []
    for face in sorted({face for face, _ in pairs}):
        others = sorted(other for own, other in pairs if own == face)
        samples = faces.samples(face, _pieces(faces.mesh, face, others))
        own, hit, gap = faces.opposite(face, samples, others)
        modelled.append(gap.copy())
        for other in np.unique(opposite := faces.mesh.facet_face[hit.facet]).tolist():
            chosen = opposite == other
            forms = faces.form(face), faces.form(other)
            gap[chosen] = _true_gap(gap[chosen], *forms, contact.play, faces.mesh.size)
        slaves.append(own)
        masters.append(hit)
        gaps.append(gap)
    slave, master = Samples.joined(slaves), Samples.joined(masters)
    if all(faces.form(face).normal is not None for pair in pairs for face in pair):
        slave = replace(slave, weight=exact_weights(faces.mesh, slave, master))
    return Pairing(contact, slave, master, np.concatenate(gaps), np.concatenate(modelled))


def _pieces(mesh: Mesh, face: int, others: Sequence[int]) -> Indices:
    """For each facet of the face: enough for the kinks of the facets opposite."""
    own, theirs = (mesh.facets[mesh.facets_of(Selection((*each,)))] for each in ([face], others))
    nearest = KDTree(centres(mesh.points, theirs)).query(mesh.points[own])[1]
    ratio = extents(mesh.points, own)[0] / extents(mesh.points, theirs)[0][nearest].min(axis=1)
    return np.minimum(np.ceil(_PIECES * np.sqrt(np.maximum(ratio, 1))), _MOST_PIECES).astype(int)


def _true_gap(gap: Floats, one: Form, other: Form, play: float | None, size: float) -> Floats:
    """Without the noise of the facets; or with the typed play in place of the modelled one."""
    if play is not None and one.fits(other):
        return np.full_like(gap, play / 2)
    noise = one.noise + other.noise + _ROUND_OFF * size
    if np.ptp(gap) <= 2 * noise:
        middle = float(np.median(gap))
        gap = np.full_like(gap, middle if abs(middle) > noise / 2 else 0.0)
    return gap if play is None else gap - gap.min() + play
