"""A point of a part with its stresses: at a surface node, at given coordinates, or inside."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geometry.errors import GeometryError
from geometry.measures import unit
from geometry.mesh import Floats
from postproc.convergence import Sample, largest_stress
from postproc.locate import Location
from postproc.regions import Regions
from postproc.singularities import Singularity

_SNAP_FROM_INSIDE = 2e-4
_SNAP_FROM_OUTSIDE = 5e-3
"""Shares of the part's size within which typed coordinates mean the surface. Our own choice."""

_COINCIDENT = 1e-6
"""Share of the part's size below which a distance is round-off."""


@dataclass(frozen=True, eq=False, kw_only=True)
class StressPoint:
    """A point to be assessed, with its unit-load stresses on one mesh."""

    name: str | None
    """None for a hot spot."""
    xyz: Floats
    sample: Sample
    slope: Floats
    """(loads, 6): change of stress with depth, MPa/mm."""
    body: int
    face: int | None = None
    normal: Floats | None = None
    """None, like `face`, inside the part."""
    node: int | None = None
    """The surface node, for a point that was found as a maximum."""
    singularity: Singularity | None = None
    excluded: str | None = None
    """The name of the exclusion that covers it."""
    artefact: str | None = None
    """The face of a support or load that it lies on."""
    beside_singularity: bool = False
    """No peak of its own: the highest place outside the singular zones."""
    note: str = ""


def point_at_node(regions: Regions, node: int, name: str | None = None) -> StressPoint:
    stresses, surface = regions.field.stresses, regions.surface
    core, excluded = regions.core[node], regions.excluded[node]
    return StressPoint(
        name=name,
        xyz=surface.points[node],
        sample=Sample(stresses.stress[node], stresses.scatter[node], float(surface.size[node])),
        slope=stresses.slope[node],
        body=int(surface.body[node]),
        face=int(surface.face[node]),
        normal=surface.normal[node],
        node=node,
        singularity=regions.field.singularities.kinds[core] if core >= 0 else None,
        excluded=regions.exclusions[excluded].name if excluded >= 0 else None,
        artefact=regions.artefact_at(node),
    )


def point_at(
    regions: Regions, at: Floats, name: str, factors: Floats, body: int | None = None
) -> StressPoint:
    """The point at typed coordinates, moved onto the surface if it nearly lies there.

    On an edge, the face counts that is free and most stressed under the (steps, loads) `factors`.
    With `body`, the point lies in that one.
    """
    field, surface, size = regions.field, regions.surface, regions.field.mesh.size
    cells = None if body is None else field.mesh.cell_body == body
    facets = None if cells is None else cells[field.mesh.facet_cell]
    nearby = field.facet_locator.nearby(at, facets if np.any(facets) else None)
    distance, note = nearby[0].distance, ""
    if distance > _SNAP_FROM_INSIDE * size:
        cell = field.cell_locator.closest(at, cells)
        if cell.distance < distance / 2:
            note = f"It lies {distance:.3g} mm below the surface."
            return point_inside(regions, at, int(field.mesh.cell_body[cell.element]), name, note)
        if distance > _SNAP_FROM_OUTSIDE * size:
            closest = ", ".join(f"{value:.6g}" for value in np.round(nearby[0].xyz, 4) + 0.0)
            raise GeometryError(
                f"lies {distance:.4g} mm outside {f'body {body}' if body else 'the part'}; "
                f"the closest point of its surface is [{closest}]"
            )
        note = f"Moved {distance:.3g} mm onto the surface."

    def preference(location: Location) -> tuple[bool, float]:
        stress = largest_stress(location.interpolate(field.stresses.stress), factors)
        return not field.stresses.held[location.nodes[0]], float(stress)

    as_close = [each for each in nearby if each.distance <= distance + _COINCIDENT * size]
    location = max(as_close, key=preference)
    nearest = int(location.nodes[location.weights.argmax()])
    face, body = int(surface.face[nearest]), int(surface.body[nearest])
    return StressPoint(
        name=name,
        xyz=at if distance < _COINCIDENT * size else location.xyz,
        sample=field.sample_on_surface(location),
        slope=location.interpolate(field.stresses.slope),
        body=body,
        face=face,
        normal=unit(location.interpolate(surface.normal)),
        singularity=regions.singularity_at(location.xyz),
        excluded=regions.exclusion_at(location.xyz, face, body),
        artefact=regions.artefact_at(nearest),
        note=note,
    )


def point_inside(
    regions: Regions, at: Floats, body: int, name: str | None, note: str
) -> StressPoint:
    """A point within a body. It gets no stress gradient, and so no support from one."""
    sample, excluded = regions.field.sample(at, body), regions.exclusion_at(at, None, body)
    slope = np.zeros_like(sample.stress)
    return StressPoint(
        name=name, xyz=at, sample=sample, slope=slope, body=body, excluded=excluded, note=note
    )
