"""Where the states that were solved, or the mesh of a contact, may not be enough."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cases.part.contact.resolution import ContactEvaluation
from cases.part.fkm_at_surface import FkmEvaluation
from cases.part.solved import SolvedPart
from cases.part.sources import loading_of
from postproc.tensors import magnitude
from solver.contact.result import ZoneResult
from solver.face_fitting import format_vector

TABLE_TOLERANCE = 0.03
"""Share of its range by which a stress may be missed between two levels of a history."""

_WORTH_A_DOUBT = 0.5
"""Utilisation from which an error of the table, or more preload, could matter. Our own margin."""


def contact_doubts(solved: SolvedPart) -> Iterator[str]:
    for estimate in solved.refined.evaluation(ContactEvaluation).estimates:
        if estimate.needs_refining:
            zone = estimate.place
            assert isinstance(zone, ZoneResult)
            why = solved.refined.obstacle or "the mesh was given; run the CAD file"
            yield (
                f'The contact "{zone.name}" is only a few elements wide, so its pressure may be '
                f"well above the {estimate.value:.0f} MPa found. Refinement stopped because {why}."
            )
    for name, error in table_errors(solved).items():
        if error > TABLE_TOLERANCE:
            yield (
                f'The history "{name}" is read from a table of states, between which a stress may '
                f"be off by {100 * error:.2g} % of its range. Sum it up as [[block]] tables."
            )
    yield from _at_greatest_preload(solved)


def table_errors(solved: SolvedPart) -> dict[str, float]:
    """For each interpolated history, as a share of the stress range at the points that matter.

    It is half of what a table of every second level would miss; on a smooth curve, a quarter.
    """
    table, errors = solved.loading.plan.table, {}
    pairs = zip(solved.points, solved.stress_points, strict=True)
    places = [
        place for point, place in pairs if point.utilisation > _WORTH_A_DOUBT and not point.excluded
    ]
    for name, columns in table.lines.items() if table else ():
        errors[name] = 0.0
        for stress in (place.sample.stress[columns] for place in places):
            missed = magnitude(stress[1::2] - (stress[:-1:2] + stress[2::2]) / 2).max() / 2
            swing = magnitude(stress[:, None] - stress).max()
            errors[name] = max(errors[name], float(missed / swing) if swing else 0.0)
    return errors


def _at_greatest_preload(solved: SolvedPart) -> Iterator[str]:
    """Cycles run at the least preload, which opens a joint most. The greatest adds mean stress."""
    if not (solved.case.is_preloaded and solved.loading.duties):
        return
    loading = loading_of(solved.case, solved.setup.states, level=1)
    counted = [
        (point, place)
        for point, place in zip(solved.points, solved.stress_points, strict=True)
        if not (point.excluded or point.singular)
    ]
    at_least = max((point.fatigue_utilisation or 0.0 for point, _ in counted), default=0.0)
    if at_least > 1:
        return
    if loading.solved != solved.setup.states:
        if at_least > _WORTH_A_DOUBT:
            yield (
                "A history is solved at the least preload alone, and the greatest could raise its "
                f"fatigue utilisation of {at_least:.2f}. Sum it up as [[block]] tables."
            )
        return
    assessor, stresses = replace(solved.assessor, loading=loading), solved.fe.stresses
    regions = solved.refined.evaluation(FkmEvaluation).regions
    aside = regions.zone | (regions.excluded >= 0)
    worn = assessor.surface(stresses, [], aside).fatigue
    assert worn is not None
    node = int(np.where(aside, 0.0, worn).argmax())
    found = [
        (0.0 if aside[node] else float(worn[node]), format_vector(stresses.surface.points[node]))
    ]
    # Points inside the part, and those in the radii of sharp edges, are no nodes of the surface.
    for point, place in counted:
        if (result := assessor.point(place, stresses).fatigue) is not None:
            found.append((float(np.max(result.utilisation)), point.label))
    if (worst := max(found))[0] > 1:
        yield (
            "The part passes in fatigue at the least preload, but at the greatest it has a "
            f"utilisation of {worst[0]:.2f} at {worst[1]}. Lower the preload, or its scatter."
        )
