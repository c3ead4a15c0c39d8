"""From the [[weld]] tables of a case to their toes and roots, measured once on the first mesh."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from operator import add

import numpy as np

from cases.casefile.schema.selectors import describe
from cases.casefile.schema.weld import Weld
from cases.errors import InputError
from fatigue.welds.details import DETAILS, THINNEST, Detail
from geometry.measures import dot
from geometry.mesh import Floats, Indices, Mesh, Selection
from geometry.topology import members
from postproc.singularities import sliding_faces
from postproc.surface import extract_surface
from postproc.welds.beads import SHARP, SMOOTH, STEEPEST_FLANK, Edges, Outline
from postproc.welds.probing import Rays
from postproc.welds.rims import set_stations
from postproc.welds.roots import Corners, Roots, find_corners, measure_roots, pair_up
from postproc.welds.toes import Toes, measure_toes
from solver.problem import Support

_SPACING = 0.35
"""Of the stations, in bead widths."""

_PLAIN_WIDTH = 8.0
"""mm: stands for the width of a bead that has neither a face nor a throat."""

_WIDEST_BEAD = 6.0
"""In thicknesses of the thickest plate."""

_SHORTEST_FACE, _SHORTEST_LEDGE = 0.1, 0.5
"""In bead widths. A toe is left out with less free face than the first; or than the second, where a
free edge follows, so that no stress runs across it."""

_DISTURBED = 3.0
"""In plate thicknesses: how far along a seam the spread of a load or support is felt."""

_REMEDY = (
    "Select the sloping faces of the beads, which `notchwise inspect` proposes; or, if no bead is "
    "modelled, the corner edges, as with { edge_near = [x, y, z] }, and give the throat."
)


@dataclass(frozen=True, eq=False)
class Seam:
    """One [[weld]] as the model has it."""

    table: Weld
    detail: Detail
    outline: Outline
    toes: Toes
    roots: Roots
    """Of a fillet; else empty."""
    root_run: Indices
    """The run of toes that each root belongs to."""
    crossing: bool
    """Both plates go on beyond the joint."""
    joined: frozenset[tuple[int, int]]
    """The pairs of faces that it joins, the lower number first."""
    rootless: float
    """Of a fillet, the largest share of a run of its toes on which no throat was found."""
    cut_off: dict[int, Floats]
    """The faces that it ends on, each with the points at which it does."""
    one_sided: np.ndarray
    """By toe: it belongs to a butt weld, and no toe lies on the far face of its plate."""
    added: float = 0.0
    """mm of it that were not selected, but run smoothly on from an edge that was."""

    def runs_into(self, faces: Collection[int], xyz: Floats) -> np.ndarray:
        """Whether each place lies close to where the seam ends on one of these faces."""
        ends = np.vstack([xyz[:0], *(self.cut_off.get(face, xyz[:0]) for face in faces)])
        reach = _DISTURBED * np.median(self.toes.thickness)
        return np.asarray((np.linalg.norm(xyz[:, None] - ends, axis=2) < reach).any(axis=1))

    @property
    def key(self) -> str:
        return f'weld "{self.table.name}"'


@dataclass(frozen=True, eq=False)
class Welding:
    seams: tuple[Seam, ...] = ()
    claimed: frozenset[tuple[int, int]] = frozenset()
    """The pairs of faces whose common edges belong to a weld."""
    unnamed_beads: tuple[tuple[int, ...], ...] = ()
    """Faces that look like beads, and belong to no weld."""
    unwelded: Floats = field(default_factory=lambda: np.empty((0, 3)))
    """Places on sharp edges between two faces that are welded elsewhere."""


def find_welding(
    tables: Sequence[Weld], selections: Sequence[Selection], mesh: Mesh, supports: Sequence[Support]
) -> Welding:
    if not tables:
        return Welding()
    surface = extract_surface(mesh)
    edges = Edges(surface)
    mirrors = {face for each in supports for face in sliding_faces(each, surface)}
    rays = Rays(surface, mirrors)
    beads = edges.likely_beads()
    chosen = [
        _chosen(table, on, mesh, edges, beads) for table, on in zip(tables, selections, strict=True)
    ]
    taken = np.zeros(len(edges.length), dtype=bool)
    for faces, joints in chosen:
        taken |= np.isin(edges.faces, faces).any(axis=1)
        taken[joints] = True
    seams = []
    for table, (faces, joints) in zip(tables, chosen, strict=True):
        width = 2 * table.throat if table.throat else _PLAIN_WIDTH
        added = np.setdiff1d(edges.whole_line(joints), np.flatnonzero(taken))
        joints = np.append(joints, added)
        outline = edges.of_bead(faces, taken) if faces else edges.of_corner(joints, width, taken)
        taken[outline.joints] = True
        seam = _measured(table, outline, edges, rays, mesh)
        seams.append(replace(seam, added=float(edges.length[added].sum())))

    every = reduce(add, (seam.roots for seam in seams))
    spacing = max(float(seam.toes.spacing.max()) for seam in seams)
    toes = np.concatenate([_toe_joints(edges, seam.outline) for seam in seams])
    looped = edges.in_loops(toes, mirrors)
    for index, seam in enumerate(seams):
        roots = pair_up(seam.roots, every, spacing, rays, seam.outline.width)
        if len(roots):
            # The other walls of a tube keep its fillet from turning (EN 1993-1-8, 4.12).
            closed = np.isin(_nearest(edges, _toe_joints(edges, seam.outline), roots.xyz), looped)
            single = roots.free_to_turn
            roots = replace(roots, free_to_turn=single & ~closed, in_a_ring=single & closed)
        seams[index] = replace(seam, roots=roots, one_sided=_one_sided(seam, seams))
        taken |= np.isin(edges.faces, seam.outline.faces).any(axis=1)
        taken |= _at_roots(edges, roots, seam.outline.width, spacing)
    named = {face for seam in seams for face in seam.outline.faces}
    joined = frozenset().union(*(seam.joined for seam in seams))
    loose = np.flatnonzero(edges.sharp & ~taken)
    loose = loose[[tuple(sorted(pair)) in joined for pair in edges.faces[loose].tolist()]]
    return Welding(
        tuple(seams),
        edges.pairs(taken & edges.sharp) - edges.pairs(~taken & edges.sharp),
        tuple(filter(None, (tuple(f for f in bead if f not in named) for bead in beads))),
        edges.middle[loose],
    )


def _chosen(
    table: Weld, on: Selection, mesh: Mesh, edges: Edges, beads: Sequence[tuple[int, ...]]
) -> tuple[list[int], Indices]:
    """The faces of its bead, or else the joints of its corner edges."""
    of_bodies = edges.surface.face[np.isin(edges.surface.body, on.bodies)]
    faces = {*on.faces, *np.intersect1d(of_bodies, edges.faces[edges.sharp]).tolist()}
    joints = np.flatnonzero(np.isin(edges.nodes[:, 2], mesh.nodes_of(Selection(edges=on.edges))))
    # A toe stands for its bead.
    beside = np.isin(edges.faces[joints], [face for bead in beads for face in bead])
    faces |= set(edges.faces[joints][beside].tolist())
    joints = joints[~beside.any(axis=1)]
    if faces and len(joints):
        raise _refusal(
            table, "mixes faces with corner edges; give each kind a [[weld]] of its own."
        )
    if not (faces or len(joints)) or (edges.joints.angle[joints] < SMOOTH).any():
        raise _refusal(table, f"is no bead, and no inner corner. {_REMEDY}")
    if not faces:
        return [], joints
    faces = edges.whole_bead(faces)
    rim = np.isin(edges.faces, list(faces)).sum(axis=1) == 1
    if not (edges.joints.angle[rim] >= SMOOTH).any():
        raise _refusal(table, f"is no bead: it has no toe, only outer edges. {_REMEDY}")
    return sorted(faces), joints


def _refusal(table: Weld, problem: str) -> InputError:
    return InputError(f'weld "{table.name}", on: {describe(table.on)} {problem}')


def _measured(table: Weld, outline: Outline, edges: Edges, rays: Rays, mesh: Mesh) -> Seam:
    width, angle, modelled = outline.width, edges.joints.angle[outline.joints], bool(outline.faces)

    def stations(rows: np.ndarray) -> Toes:
        rim = set_stations(edges.surface, outline.middles[rows], angle[rows], _SPACING * width)
        return measure_toes(rim, rays, width, table.thickness)

    rim = stations(~outline.is_end)
    corners, is_toe = find_corners(rim, width, modelled), rim.angle >= SMOOTH
    fills_corner = bool(corners.is_corner.any())
    detail = DETAILS[table.detail or ("fillet-load-carrying" if fills_corner else "butt")]
    if modelled:
        _require_bead(table, rim, corners, width)
    if detail.fillet and not fills_corner:
        raise _refusal(
            table,
            f"fills no corner between two plates, so it has no throat to be checked as a "
            f'{table.detail!r}. If it is fully penetrated, write detail = "butt".',
        )
    if detail.fillet and not (modelled or table.throat):
        raise InputError(
            f'weld "{table.name}": throat is missing. A fillet on a corner edge has no bead to '
            'measure it on; add it, such as throat = "4 mm"'
        )
    roots = measure_roots(rim, corners, rays, width, table.throat, mesh.size)
    # The mitred corners of a bead have no throat of their own.
    rootless = 0.0
    for own in members(np.where(is_toe, rim.run, -1)).values() if detail.fillet else ():
        missing = rim.spacing[own] @ (is_toe & ~corners.is_corner)[own] - 2 * width
        rootless = max(rootless, float(missing / rim.spacing[own].sum()))
    pairs = np.sort([rim.face, rim.face[corners.opposite]], axis=0).T[corners.is_corner]
    joined = frozenset(map(tuple, pairs.tolist()))
    crossing, roots = bool(roots.crossing.any()), roots[np.full(len(roots), detail.fillet)]

    toes = rim[is_toe]
    if (closing := outline.is_end & (angle > SHARP)).any():
        ends = stations(closing)
        toes += replace(ends, run=ends.run + rim.run.max() + 1)
    toes = toes[toes.free >= np.where(toes.blocked, _SHORTEST_FACE, _SHORTEST_LEDGE) * width]
    _require_method(table, toes, modelled)
    surface = edges.surface
    touched = np.flatnonzero(np.isin(surface.node, edges.nodes[_toe_joints(edges, outline)]))
    touched = touched[~np.isin(surface.face[touched], [*rim.face, *outline.faces])]
    cut_off = {f: surface.points[touched[own]] for f, own in members(surface.face[touched]).items()}
    run = rim.run[roots.toe]
    butt = ~(toes.on_edge | toes.is_stub | toes.mirrored | fills_corner)
    return Seam(table, detail, outline, toes, roots, run, crossing, joined, rootless, cut_off, butt)


def _one_sided(seam: Seam, seams: Sequence[Seam]) -> np.ndarray:
    """Of the toes that could be so, those that no weld has a toe behind."""
    toes, found = seam.toes, seam.one_sided.copy()
    every = reduce(add, (each.toes for each in seams))
    for at in np.flatnonzero(found):
        behind = toes.xyz[at] - toes.depth[at] * toes.normal[at]
        close = np.linalg.norm(every.xyz - behind, axis=1) < seam.outline.width
        found[at] = not (every.normal[close] @ toes.normal[at] < -0.7).any()
    return found


def _require_bead(table: Weld, rim: Toes, corners: Corners, width: float) -> None:
    is_toe = rim.angle >= SMOOTH
    toes, opposite = rim[is_toe], corners.opposite[is_toe]
    flat = (opposite >= 0) & (rim.angle[opposite] >= SMOOTH)
    flat &= dot(toes.normal, rim.normal[opposite]) > 0.9
    problems = {
        "meets its neighbours as steeply as a plate does": np.median(toes.angle)
        > 180 + STEEPEST_FLANK,
        "is wider than the faces beside it": toes.by_run(toes.free, 0.5).max() < 0.7 * width,
        "is far wider than the plates are thick": width > _WIDEST_BEAD * toes.thickness.max(),
        "does not join two plates": np.average(corners.is_corner[is_toe] | flat, None, toes.spacing)
        < 0.4,
    }
    for problem, found in problems.items():
        if found:
            raise _refusal(table, f"is no bead: it {problem}. {_REMEDY}")


def _require_method(table: Weld, toes: Toes, modelled: bool) -> None:
    key = f'weld "{table.name}"'
    if not len(toes):
        raise _refusal(table, f"has no plate beside it on which to read the stress. {_REMEDY}")
    thinnest, least = toes.by_run(toes.thickness, 0.5).min(), THINNEST[table.stress]
    if thinnest < 0.98 * least:
        remedy = 'write stress = "hot-spot"'
        if thinnest < THINNEST["hot-spot"]:
            remedy = "assess it by tests or by rules for sheet, and leave it out with [[exclude]]"
        raise InputError(
            f"{key}: a plate is {thinnest:.3g} mm thick, too thin for the {table.stress} stress, "
            f"whose fatigue classes hold from {least:g} mm; {remedy}"
        )
    if table.stress == "notch" and not (modelled and np.median(toes.angle) > SHARP):
        raise InputError(
            f"{key}, stress: the notch stress needs a modelled bead with sharp toes, which it "
            'rounds itself; model the bead so, or write stress = "hot-spot"'
        )


def _toe_joints(edges: Edges, outline: Outline) -> Indices:
    return outline.joints[(edges.joints.angle[outline.joints] >= SMOOTH) & ~outline.is_end]


def _nearest(edges: Edges, joints: Indices, xyz: Floats) -> Indices:
    from scipy.spatial import KDTree

    return joints[KDTree(edges.middle[joints]).query(xyz)[1]]  # type: ignore[no-any-return]


def _at_roots(edges: Edges, roots: Roots, width: float, spacing: float) -> np.ndarray:
    """By joint: it lies along a root, or where the gap behind a single fillet opens."""
    from scipy.spatial import KDTree

    found = np.zeros(len(edges.length), dtype=bool)
    if not len(roots):
        return found
    depth = roots.length + dot(roots.xyz - roots.start, roots.outward)
    behind = (roots.xyz - depth[:, None] * roots.outward)[~roots.paired]
    along = np.vstack([roots.along, roots.along[~roots.paired]])
    distance, nearest = KDTree(np.vstack([roots.xyz, behind])).query(edges.middle)
    close = distance < 0.3 * width + spacing
    for own in edges.chains(np.flatnonzero(edges.sharp)) if close[edges.sharp].any() else ():
        parallel = np.abs(dot(edges.direction(own), along[nearest[own]])) > 0.8
        found[own] = np.average(close[own] & parallel, None, edges.length[own]) > 0.9
    return found
