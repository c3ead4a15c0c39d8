"""What the result says about the welds beside their checks, and about seams that were left out."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from cases.casefile.schema.selectors import On
from cases.part.fkm_at_surface import FkmEvaluation
from cases.part.setup import select
from cases.part.sharp_edges import edges_of
from cases.part.solved import SolvedPart
from cases.part.welds.assessment import JudgedSeam
from cases.part.welds.checks import position
from cases.results.part import Weld
from cases.results.remarks import Remark, doubt, note, without_effect
from fatigue.welds.details import DETAILS, ONE_SIDED_BUTT
from fatigue.welds.static import SMALLEST_THROAT
from geometry.mesh import Floats
from geometry.wording import listing
from postproc.digits import utilisation as shown
from postproc.welds.beads import Edges

_MATTERS = 0.8
"""Share of a weld's highest toe from which the way in which a stress was read is told."""

_HARMLESS = 0.3
"""Utilisation below which a place would pass as a weld of any kind too. Our own margin."""

_ROOTLESS = 0.1
"""Share of a toe without a throat, from which a fillet is in doubt."""


def seam_remarks(seam: JudgedSeam, record: Weld, has_cycles: bool) -> Iterator[Remark]:
    table, weld = seam.rating.seam.table, f'Weld "{record.name}"'
    for text, is_doubt in (*_of_toes(seam), *_of_roots(seam, record)):
        yield Remark(f"{weld}{text}", is_doubt)
    if added := seam.rating.seam.added:
        yield note(
            f"{weld} is taken to run on from the selected edge for a further {added:.0f} mm, "
            "through all that continues it smoothly."
        )
    if not seam.toes.counted.any():
        yield note(f"{weld} lies wholly in an [[exclude]], and is not assessed.")
    others = [f"{shown(value)} by {name}" for name, value in record.by_rules.items() if value > 1]
    if others and (record.fatigue_utilisation or 0) <= 1:
        yield note(f"{weld} passes in fatigue by {record.rules}, but has {' and '.join(others)}.")

    def idle(keys: tuple[str, ...], reason: str) -> Iterator[Remark]:
        return map(note, without_effect(table.written(keys, f'weld "{table.name}", '), reason))

    if not has_cycles:
        keys: tuple[str, ...] = (
            "fat",
            "fat_along",
            "fat_root",
            "fat_shear",
            "stress",
            "rules",
            "safety_factor",
        )
        keys += ("misalignment", "residual_stress")
        yield from idle(keys, "the case gives no cycles")
    elif table.rules != "FKM":
        yield from idle(("residual_stress",), f"{table.rules} is used without any relief")
    if not seam.rating.detail.fillet:
        yield from idle(("throat", "fat_root"), "the weld is fully penetrated")
    if table.thickness and seam.rating.seam.toes.thickness.max() < table.thickness:
        yield from idle(("thickness",), "all its plates are thinner")


def _of_toes(seam: JudgedSeam) -> Iterator[Remark]:
    rating, toes = seam.rating, seam.rating.seam.toes
    used = seam.toes.fatigue if seam.toes.fatigue.any() else seam.toes.static
    matters = (used >= _MATTERS * used.max()) & (used > 0)

    def worst(rows: np.ndarray) -> int:
        return int(np.where(rows, used, 0).argmax())

    if (short := matters & ~toes.fits).any():
        at = worst(short)
        yield note(
            f": the read-out path of {toes.full_path[at]:.3g} mm does not fit at "
            f"{position(toes.xyz[at])}. The stress is read closer to the toe, or linearised "
            "through the plate if that gives more."
        )
    if (linear := matters & toes.fits & (rating.linearised_share > 0) & seam.toes.resolved).any():
        yield note(
            f": at {position(toes.xyz[worst(linear)])} the stress linearised through the plate "
            "is well above that from the surface, and counts in its place."
        )
    if (behind := matters & rating.from_behind).any():
        yield note(
            f": at {position(toes.xyz[worst(behind)])} the far face of the plate is the more "
            "stressed, and counts."
        )
    if rating.detail is DETAILS["butt"] and not rating.seam.table.fat:
        single = (seam.toes.fatigue * rating.seam.one_sided).max()
        if single <= 1 < (untested := single * rating.detail.fat / ONE_SIDED_BUTT):
            yield doubt(
                " shows on one face of the plate only. Welded from that side alone, it has about "
                f"{shown(untested)}. Give its class as fat: {ONE_SIDED_BUTT:g} for such a weld, 71 "
                f"if its root is tested, and {rating.detail.fat:g} if it is welded from both sides."
            )
    if rating.notch is not None and not rating.notch_counts:
        yield note(
            " is assessed by the hot-spot stress. The notch stress of a fillet that carries load "
            "depends on its root gap, which the model lacks."
        )


def _of_roots(seam: JudgedSeam, record: Weld) -> Iterator[Remark]:
    rating, found = seam.rating, seam.rating.seam
    if found.detail.fillet and (found.rootless > _ROOTLESS or not len(found.roots)):
        yield doubt(
            " has a stretch with no throat between two plates, so its root is not checked there. "
            "Select the fillet's own faces alone, and give any other seam a [[weld]] of its own."
        )
    if not (found.detail.fillet or found.table.fat):
        yield note(
            " is taken as fully penetrated with a sound root, as the drawing must demand. If it is "
            "welded from one side only, give its class as fat."
        )
    if not len(found.roots):
        return
    if rating.detail is not found.detail:
        yield note(
            f' carries load, so it is assessed as "{record.detail}" and not as '
            f'"{found.table.detail}".'
        )
    used = max(record.throat_utilisation or 0.0, record.root_utilisation or 0.0)
    if not rating.counted.all() and rating.if_other_is_cut > max(used, _HARMLESS):
        yield note(
            ": both plates go on beyond the joint, and the more loaded one is taken as uncut. "
            f"If it is cut, the root has {shown(rating.if_other_is_cut)}; then write "
            'detail = "fillet-load-carrying".'
        )
    if found.crossing and rating.counted.all() and used > 1:
        yield note(
            ": both plates go on beyond the joint, and the more loaded one is taken as cut. If it "
            'runs through, write detail = "fillet-not-load-carrying".'
        )
    if found.roots.free_to_turn.any() and used > _HARMLESS:
        yield note(" has no fillet opposite, so its throat takes the bending about the seam too.")
    if rating.opens[seam.roots.fatigue.argmax()] and (record.root_utilisation or 0) > _HARMLESS:
        yield note(" has no fillet inside the tube, and the bending of the wall governs its root.")
    if (record.throat or 0) < 0.98 * SMALLEST_THROAT:
        yield Remark(
            f" has a throat of {record.throat:.3g} mm, and the rules hold from "
            f"{SMALLEST_THROAT:g} mm. Make it larger.",
            is_doubt=used > _HARMLESS,
        )


def undeclared(solved: SolvedPart) -> Iterator[Remark]:
    """In a part without a [[weld]], a bead would pass as parent metal, with no root checked."""
    if not (rating := edges_of(solved.refined).rating):
        return
    loaded = rating.counted & ~rating.stated & (rating.value > _HARMLESS)
    surface = solved.refined.evaluation(FkmEvaluation).regions.surface
    beads = (
        [face for bead in Edges(surface).likely_beads() for face in bead] if loaded.any() else []
    )
    beside = surface.face[rating.stresses.edges.stations.sides]
    if faces := np.intersect1d(beads, beside[loaded]).tolist():
        yield doubt(
            f"Face(s) {listing(faces)} look like weld beads, and belong to no [[weld]]. Add them "
            "to one; or, if they are machined, state the radius of their edges as part.edge_radius."
        )


def left_out(solved: SolvedPart) -> Iterator[Remark]:
    """In a part with welds, a seam that no [[weld]] names would get the parent metal's strength."""
    welding, regions = solved.setup.welding, solved.refined.evaluation(FkmEvaluation).regions
    surface = regions.surface

    def counted(xyz: Floats) -> Floats:
        for region in regions.exclusions if len(xyz) else ():
            xyz = xyz[~region.reach.contains(xyz)]
        return xyz

    if len(bare := counted(welding.unwelded)):
        yield doubt(
            f"Two plates that are welded elsewhere have no weld at {position(bare[0])}, "
            "where the model carries a load that the real gap does not. Give that edge a [[weld]], "
            "or model the gap."
        )
    rating = edges_of(solved.refined).rating
    named = {face for table in solved.case.edge for face in _faces(solved, table.on)}
    faces = [
        face
        for bead in welding.unnamed_beads
        for face in bead
        if face not in named and (regions.excluded[surface.face == face] < 0).any()
    ]
    if faces:
        yield doubt(
            f"Face(s) {listing(faces)} look like weld beads, and belong to no [[weld]]. Add them "
            "to one; or, if they are machined, name them in an [[edge]] with their edges' radius."
        )
    elif rating and not len(bare):
        open_ = np.where(rating.counted & ~rating.stated, rating.value, 0)
        if open_.max() > _HARMLESS:
            xyz = rating.stresses.edges.stations.xyz[open_.argmax()]
            yield doubt(
                f"The sharp inner edge at {position(xyz)} belongs to no weld, and has no radius. "
                "If it is welded, add it to a [[weld]]; if it is rolled or machined, state its "
                "radius as part.edge_radius."
            )


def _faces(solved: SolvedPart, on: On) -> tuple[int, ...]:
    return select(solved.mesh, on, "edge").faces
