"""Which radius the case gives each station of the sharp edges, and which stations it names."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from cases.casefile.schema.part import PartCase
from cases.casefile.schema.selectors import describe
from cases.errors import InputError
from cases.part.selecting import select
from cases.part.setup import Setup
from geometry.mesh import Floats, Indices, Selection
from postproc.edges.stations import Stations
from postproc.regions import Regions
from postproc.stress_field import StressField

_ON_THE_EDGE = 1e-3
"""Share of the part's size within which typed coordinates mean the edge."""


def stated_radii(case: PartCase, stations: Stations | None, field: StressField) -> Floats:
    """By station, in mm; NaN where the case states none. Of two tables, the later one counts."""
    radii = np.full(len(stations or ()), case.part.edge_radius or np.nan)
    for number, table in enumerate(case.edge, 1):
        on = select(field.mesh, table.on, f"edge {number}")
        if stations is None or not len(own := _stations_on(stations, field, on)):
            raise InputError(
                f"edge {number}, on: {describe(table.on)} holds no sharp inner edge that can be "
                "rounded. Select the edge, as with { edge_near = [x, y, z] }, or a face beside it. "
                "Edges between two bodies, at a held face, or as narrow as a crack take no radius."
            )
        radii[own] = table.radius
    return radii


def named_stations(
    case: PartCase, setup: Setup, stations: Stations, field: StressField
) -> dict[str, Indices]:
    """For each check point that touches a sharp edge, the stations that may stand for it."""
    found = {name: _stations_on(stations, field, on) for name, on in setup.points.items()}
    for table in case.point:
        if table.at is not None:
            nearest, distance = _nearest(stations, np.array(table.at))
            if distance < _ON_THE_EDGE * field.mesh.size:
                found[table.name] = nearest
    return {name: own for name, own in found.items() if len(own)}


def points_beside_edges(
    case: PartCase, stations: Stations, regions: Regions
) -> Iterator[tuple[str, Floats, float]]:
    """Name, place and distance of each typed point that this mesh cannot tell from an edge."""
    for table in case.point:
        if table.at is not None:
            xyz = np.array(table.at)
            kind, distance = regions.singularity_at(xyz), _nearest(stations, xyz)[1]
            if kind and kind.roundable and distance >= _ON_THE_EDGE * regions.field.mesh.size:
                yield table.name, xyz, distance


def _nearest(stations: Stations, xyz: Floats) -> tuple[Indices, float]:
    """The nearest station, and the distance from its stretch of edge."""
    nearest = np.linalg.norm(stations.xyz - xyz, axis=1).argmin(keepdims=True)
    [(x, y, z)], _ = stations.coordinates(nearest, xyz[None])
    return nearest, float(np.linalg.norm([x, y, max(0, abs(z) - stations.length[nearest[0]])]))


def _stations_on(stations: Stations, field: StressField, on: Selection) -> Indices:
    nodes = field.stresses.surface.nodes_of(field.mesh, on)
    return np.flatnonzero(np.isin(stations.sides, nodes).any(axis=1))
