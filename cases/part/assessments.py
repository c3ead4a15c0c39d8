"""The assessments for which a part's mesh is refined."""

from __future__ import annotations

from cases.casefile.schema.part import PartCase
from cases.part.assessor import Assessor
from cases.part.contact.resolution import ContactResolution
from cases.part.fkm_at_surface import FkmAtSurface
from cases.part.refining import MeshAssessment
from cases.part.sharp_edges import SharpEdges
from cases.part.welds.assessment import Welds


def assessments_of(case: PartCase, assessor: Assessor, refinable: bool) -> list[MeshAssessment]:
    edges = SharpEdges(case, assessor)
    found: list[MeshAssessment] = [FkmAtSurface(case, assessor, refinable, edges.surely_reached)]
    if refinable:
        found.append(edges)
    if case.has_contact:
        found.append(ContactResolution(case, assessor))
    if case.weld:
        found.append(Welds(case, assessor))
    return found
