"""Refines the mesh where a contact is narrower than its elements, and along its sharp edges.

A roller on a coarse mesh presses on one row of corners, at a tenth of its real pressure. The
stresses alone do not show that.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

import fatigue
from cases.casefile.schema.part import PartCase
from cases.part.assessor import Assessor
from cases.part.fe_result import FeResult
from cases.part.fkm_at_surface import regions_of
from cases.part.refining import Estimate, Evaluation
from geometry.model import Spot
from postproc.bolt_heads import near_heads
from postproc.convergence import finer_spots
from postproc.tensors import mises
from solver.contact.result import ContactResult, ZoneResult

MOST_AT_FRONT = 0.4
"""Share of a contact's force that may lie on corners beside open ones. Hertz's pressure has about
that with four corners across. Our own limit."""

_ALL_AT_FRONT = 0.9
"""From this share on, the contact may be far narrower than one element."""

_HEAVY = 0.5
"""Share of a zone's largest force from which a state must be resolved. Our own margin."""

_ROUGH, _UNRESOLVED = 2.0, 10.0
"""A pressure matters if so many times as much would reach the yield strength: where the contact is
a few elements wide, and where it may be narrower than one. Our own margins."""

_NEAR_THE_PEAK = 0.92
"""Share of the highest stress from which a sharp edge gets elements within its strip."""


@dataclass(frozen=True, eq=False)
class ContactEvaluation(Evaluation):
    """An estimate holds a zone, its peak pressure, and as its error the share at the front."""


@dataclass(frozen=True, eq=False)
class ContactResolution:
    case: PartCase
    assessor: Assessor

    def evaluate(self, meshes: Sequence[FeResult]) -> ContactEvaluation:
        fe = meshes[-1]
        assert fe.solution and fe.solution.contact
        estimates, spots = [], []
        for zone in fe.solution.contact.zones:
            force = zone.pressure @ zone.area
            heavy = force > _HEAVY * force.max()
            # A bolt's cone bounds the pressure, however few elements lie across it.
            front = zone.at_front & ~near_heads(fe.problem.bolts, zone.points)
            shares = (zone.pressure * front)[heavy] @ zone.area / force[heavy]
            share, peak = float(shares.max(initial=0)), float(zone.pressure.max())
            strength = min(
                fatigue.component_strengths(*self.assessor.inputs(b, None))[1] for b in zone.bodies
            )
            margin = _UNRESOLVED if share > _ALL_AT_FRONT else _ROUGH
            tolerance = MOST_AT_FRONT if margin * peak > strength else None
            estimates.append(Estimate(zone, peak, share, tolerance))
            if estimates[-1].needs_refining:
                spots += _where_it_presses(fe, zone, np.flatnonzero(heavy)[shares > MOST_AT_FRONT])
        if fe.solution.contact.at_edge.any():
            counts = regions_of(self.case, self.assessor.setup, fe, meshes[0]).excluded < 0
            spots += _along_edges(fe, fe.solution.contact, counts)
        return ContactEvaluation(estimates, spots)


def _where_it_presses(fe: FeResult, zone: ZoneResult, states: np.ndarray) -> list[Spot]:
    from scipy.spatial import KDTree

    surface, pressure = fe.stresses.surface, zone.pressure[states].max(axis=0)
    corners = np.argsort(-pressure, kind="stable")[: np.count_nonzero(pressure)]
    own = np.flatnonzero(np.isin(surface.face, zone.faces) & (surface.body == zone.bodies[0]))
    return finer_spots(surface, own[KDTree(surface.points[own]).query(zone.points[corners])[1]])


def _along_edges(fe: FeResult, contact: ContactResult, counts: np.ndarray) -> Iterator[Spot]:
    """All at once, since a lug has four like peaks there that a coarse mesh reads unevenly."""
    surface = fe.stresses.surface
    nodes = np.unique(surface.facets[contact.facets[contact.at_edge]])
    highest = counts * mises(fe.stresses.stress).max(axis=1)
    nodes = nodes[highest[nodes] > _NEAR_THE_PEAK * highest.max()]
    nodes = nodes[np.argsort(-highest[nodes], kind="stable")]
    for zone in contact.zones:
        coarse = np.isin(surface.face[nodes], zone.faces) & (surface.size[nodes] > zone.edge_width)
        if zone.edge_width:
            yield from finer_spots(surface, nodes[coarse])
