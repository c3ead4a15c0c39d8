"""The assessments for which a part's mesh is refined."""

from __future__ import annotations

from cases.casefile.schema.part import PartCase
from cases.part.assessor import Assessor
from cases.part.contact.resolution import ContactResolution
from cases.part.fkm_at_surface import FkmAtSurface
from cases.part.refining import MeshAssessment
from cases.part.sharp_edges import SharpEdges


def assessments_of(case: PartCase, assessor: Assessor, refinable: bool) -> list[MeshAssessment]:
    edges = SharpEdges(case, assessor)
    surface = FkmAtSurface(case, assessor, refinable, edges.surely_reached)
    found: list[MeshAssessment] = [surface, edges] if refinable else [surface]
    return [*found, ContactResolution(assessor)] if case.has_contact else found
