"""Contacts, rigid ground and bolts in the terms of CalculiX.

Its contact is face to face with a stiff penalty, which is softer in the layer at sharp edges. The
ground is a layer of fixed elements. Bodies that only contact holds hang on weak springs.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from geometry.elements import element_of
from geometry.measures import extents, unit
from geometry.mesh import Floats, Indices, Mesh
from solver.calculix_restraints import Constraints, Sum
from solver.contact.model import ContactModel
from solver.contact.zone import Side, Zone
from solver.equations import HeldNodes, pin_places
from solver.problem import Ground

_PENALTY = 50.0
"""Pressure per overlap, in units of E over the size of the smallest facets."""

_STICK = 0.1
"""Shear per slip before the faces slide, as a share of the penalty."""

_WEAK = 1e-8
"""Rate of the weak springs, in units of E times the size of the part."""


def springs_of(model: ContactModel) -> list[Sum]:
    """The weak springs, then one for each tie of a bolt."""
    problem, held = model.problem, HeldNodes(model.restraints.holds)
    modulus = min(each.youngs_modulus for each in problem.materials.values())
    root = np.sqrt(_WEAK * modulus * problem.mesh.size)
    nodes, directions = pin_places(model.floating.nodal(model.resisted), held)
    springs = [
        (3 * node + np.arange(3), root * d) for node, d in zip(nodes, directions, strict=True)
    ]
    for tie in model.unknowns.ties:
        unknowns = (3 * tie.nodes[:, None] + np.arange(3)).ravel()
        springs.append((unknowns, tie.forces.ravel() / np.sqrt(tie.compliance)))
    kept = [np.abs(factors) > 1e-9 * np.abs(factors).max() for _, factors in springs]
    return [(spring[0][own], spring[1][own]) for spring, own in zip(springs, kept, strict=True)]


def tightened(constraints: Constraints, model: ContactModel, shortenings: Floats) -> Constraints:
    """With a driver for each bolt, which each state moves by its (states, ties) shortening."""
    springs, values, ties = [*constraints.springs], {**constraints.values}, model.unknowns.ties
    first = len(model.problem.mesh.points) + len(springs)
    node = first + len(constraints.drivers)
    for index, tie in enumerate(ties):
        if tie.preloads:
            unknowns, factors = springs[index - len(ties)]
            driver = np.append(unknowns, 3 * node), np.append(factors, -(tie.compliance**-0.5))
            springs[index - len(ties)], values[3 * node] = driver, shortenings[:, index]
            node += 1
    return replace(constraints, springs=springs, values=values, drivers=range(first, node))


def with_typed_play(model: ContactModel) -> Mesh:
    """The mesh with one side of each contact moved, so that it has the clearance of the case."""
    mesh = model.problem.mesh
    points = mesh.points.copy()
    for zone in model.unknowns.zones:
        if not isinstance(zone.source, Ground) and zone.source.play is not None:
            side = zone.sides[0]
            points[mesh.facets[side.facets]] -= (
                side.on_facets(zone.added_gap)[..., None] * side.normals
            )
    return replace(mesh, points=points)


def contact_lines(model: ContactModel, first_node: int, first_cell: int) -> Iterator[str]:
    """The ground's nodes and elements are numbered from those given, counted from 1."""
    mesh = model.problem.mesh
    for number, zone in enumerate(model.unknowns.zones, 1):
        slave = zone.sides[0]
        if isinstance(zone.source, Ground):
            points, cells = _ground(mesh, slave, zone.added_gap)
            yield from _ground_lines(
                number, points, cells + first_node, first_node, first_cell, slave.body
            )
            first_node, first_cell = first_node + len(points), first_cell + len(cells)
        else:
            yield from _surface(f"MASTER{number}", mesh, zone.sides[1].facets)
        yield from _interaction(number, zone, model)


def friction_lines(model: ContactModel, share: float) -> list[str]:
    """Within a step, they set each friction to this share of its value."""
    return [
        f"*CHANGE FRICTION, INTERACTION=LAW{name}\n{_friction(model, zone, share)}"
        for number, zone in enumerate(model.unknowns.zones, 1)
        if zone.source.friction
        for name, *_ in _patches(number, zone, model)
    ]


def _penalty(model: ContactModel, zone: Zone) -> float:
    mesh, slave = model.problem.mesh, zone.sides[0]
    size = np.sqrt(np.quantile(extents(mesh.points, mesh.facets[slave.facets])[0], 0.1))
    return float(_PENALTY * model.problem.materials[slave.body].youngs_modulus / size)


def _friction(model: ContactModel, zone: Zone, share: float = 1.0) -> str:
    return f"*FRICTION\n{share * zone.source.friction:.6e}, {_STICK * _penalty(model, zone):.6e}"


def _patches(number: int, zone: Zone, model: ContactModel) -> Iterator[tuple[str, Indices, float]]:
    """Name, facets and pressure per overlap of the parts of the slave that are about as stiff."""
    stiffest = 1 / _penalty(model, zone)
    give = np.maximum(zone.facet_layer, stiffest)
    classes = np.round(np.log2(give / stiffest))
    for index, each in enumerate(np.unique(classes)):
        own = classes == each
        name = f"{number}_{index}" if index else str(number)
        yield name, zone.sides[0].facets[own], float(1 / give[own].mean())


def _interaction(number: int, zone: Zone, model: ContactModel) -> Iterator[str]:
    for name, facets, stiffness in _patches(number, zone, model):
        yield from _surface(f"SLAVE{name}", model.problem.mesh, facets)
        yield f"*SURFACE INTERACTION, NAME=LAW{name}"
        yield f"*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR\n{stiffness:.6e}"
        if zone.source.friction:
            yield _friction(model, zone)
        yield f"*CONTACT PAIR, INTERACTION=LAW{name}, TYPE=SURFACE TO SURFACE"
        yield f"SLAVE{name}, MASTER{number}"


def sides_of(mesh: Mesh, facets: Indices) -> Indices:
    """CalculiX numbers the sides of a cell from 1, in the order of `Element.sides`."""
    sides = mesh.cells[mesh.facet_cell[facets]][:, np.array(element_of(mesh.cells).sides)]
    same = np.sort(sides, axis=2) == np.sort(mesh.facets[facets], axis=1)[:, None]
    return same.all(axis=2).argmax(axis=1) + 1


def _surface(name: str, mesh: Mesh, facets: Indices) -> Iterator[str]:
    yield f"*SURFACE, NAME={name}, TYPE=ELEMENT"
    for cell, side in zip(mesh.facet_cell[facets], sides_of(mesh, facets), strict=True):
        yield f"{cell + 1}, S{side}"


def _ground(mesh: Mesh, side: Side, gap: Floats) -> tuple[Floats, Indices]:
    """Thin prisms on the facets, beyond the `gap` at its corners, in CalculiX's order of nodes."""
    nodes, local = np.unique_inverse(mesh.facets[side.facets])
    normals = np.zeros((len(nodes), 3))
    np.add.at(normals, local, side.normals)
    offset = np.zeros((len(nodes), 1))
    offset[local, 0] = side.on_facets(gap)
    corners = len(element_of(mesh.facets).corners)
    depth = 0.1 * np.sqrt(extents(mesh.points, mesh.facets[side.facets])[0].min())
    points = np.concatenate(
        [mesh.points[nodes] + (offset + share * depth) * unit(normals) for share in (0, 1, 0.5)]
    )
    ends, middles, count = local[:, :corners], local[:, corners:], len(nodes)
    cells = np.hstack([ends, ends + count, middles, middles + count, ends + 2 * count])
    used, cells = np.unique_inverse(cells)
    return points[used], cells


def _ground_lines(
    number: int, points: Floats, cells: Indices, first_node: int, first_cell: int, body: int
) -> Iterator[str]:
    yield f"*NODE, NSET=GROUNDNODES{number}"
    for node, point in enumerate(points.tolist(), first_node):
        yield f"{node}, " + ", ".join(f"{value:.12e}" for value in point)
    yield f"*ELEMENT, TYPE=C3D{cells.shape[1]}, ELSET=GROUND{number}"
    for cell, row in enumerate(cells.tolist(), first_cell):
        yield f"{cell}," + ",".join(map(str, row[:10])) + ",\n" + ",".join(map(str, row[10:]))
    yield f"*SOLID SECTION, ELSET=GROUND{number}, MATERIAL=MATERIAL{body}"
    yield f"*BOUNDARY\nGROUNDNODES{number}, 1, 3"
    yield f"*SURFACE, NAME=MASTER{number}, TYPE=ELEMENT\nGROUND{number}, S1"
