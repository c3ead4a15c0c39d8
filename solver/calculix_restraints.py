"""Supports in the terms that CalculiX has: fixed unknowns, linear equations and point springs."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from geometry.mesh import Floats, Indices
from solver.equations import HeldNodes, pin_places
from solver.forms import spring_bed
from solver.space import Hold
from solver.supports import Restraints, SpringBed

Sum = tuple[Indices, Floats]
"""Unknowns, each 3 × node + axis, and their factors."""


@dataclass(frozen=True)
class Constraints:
    equations: list[Sum]
    """Each is zero. Its first unknown depends on the rest, and comes first nowhere else."""
    springs: list[Sum]
    """Each is the stretch of a spring of unit rate."""
    drivers: range = range(0)
    """Added nodes, after those of the springs, whose x is the right-hand side of an equation."""
    values: dict[int, Floats] = field(default_factory=dict)
    """For each unknown that the steps prescribe, its (loads,) displacements."""


def constraints_of(restraints: Restraints, free: Floats) -> Constraints:
    """`free` holds (nodes, 3, f) motions that no support stops; they are pinned."""
    nodes, directions = pin_places(free, HeldNodes(restraints.holds))
    pins = [Hold(node[None], each, None) for node, each in zip(nodes, directions, strict=True)]
    equations = _nodal_equations(HeldNodes(restraints.holds + pins))

    rigid = [each.forces.ravel() for each in restraints.averages if not each.compliance]
    if rigid:
        rows = np.array([row / np.abs(row).max() for row in rigid])
        for unknowns, factors in equations:
            rows[:, unknowns] -= np.outer(rows[:, unknowns[0]], factors)
        equations += _reduced(rows, np.arange(rows.shape[1]))

    springs = [spring for bed in restraints.beds for spring in _bed_springs(bed)]
    for average in restraints.averages:
        if average.compliance:
            row = average.forces.ravel() / np.sqrt(average.compliance)
            springs.append(_significant(np.arange(len(row)), row))
    return Constraints(equations, springs)


def driven(constraints: Constraints, prescribed: Floats) -> Constraints:
    """The same, with each equation equal to its sum in the (nodes, 3, loads) displacements."""
    flat, noise = prescribed.reshape(-1, prescribed.shape[2]), 1e-10 * np.abs(prescribed).max()
    first = node = len(prescribed) + len(constraints.springs)
    equations, values = [], {}
    for unknowns, factors in constraints.equations:
        target = factors @ flat[unknowns]
        if np.abs(target).max() <= noise:
            equations.append((unknowns, factors))
        elif len(unknowns) == 1:
            values[int(unknowns[0])] = target / factors[0]
        else:
            equations.append((np.append(unknowns, 3 * node), np.append(factors, -1.0)))
            values[3 * node], node = target, node + 1
    return Constraints(equations, constraints.springs, range(first, node), values)


def _nodal_equations(held: HeldNodes) -> list[Sum]:
    projectors, kind = np.unique((np.eye(3) - held.free).round(13), axis=0, return_inverse=True)
    by_kind = [_reduced(projector, np.arange(3)) for projector in projectors]
    return [
        (3 * node + axes, factors)
        for node, index in zip(held.nodes, kind.ravel(), strict=True)
        for axes, factors in by_kind[index]
    ]


def _reduced(rows: Floats, unknowns: Indices) -> list[Sum]:
    """Gauss-Jordan elimination of rows of about unit size; dependent ones drop out."""
    rows = rows.copy()
    pivots: dict[np.intp, np.intp] = {}
    while True:
        sizes = np.abs(rows)
        sizes[list(pivots)] = 0.0
        row, column = np.unravel_index(np.argmax(sizes), rows.shape)
        if sizes[row, column] < 1e-7:
            break
        pivot_row = rows[row] / rows[row, column]
        rows -= np.outer(rows[:, column], pivot_row)
        rows[row], pivots[row] = pivot_row, column
    sums = []
    for row, column in pivots.items():
        order = np.roll(np.arange(len(unknowns)), -column)
        sums.append(_significant(unknowns[order], rows[row, order]))
    return sums


def _bed_springs(bed: SpringBed) -> list[Sum]:
    """Each facet's matrix as a sum of squares: exact, where springs at the nodes would not be."""
    patch = bed.patch
    rates = bed.stiffness(patch.points, patch.normals).transpose(2, 3, 0, 1)
    values, vectors = np.linalg.eigh(spring_bed.elemental(patch.basis, stiffness=rates).tolocal())
    unknowns = patch.basis.element_dofs.T
    return [
        _significant(unknowns[facet], np.sqrt(values[facet, mode]) * vectors[facet, :, mode])
        for facet, mode in np.argwhere(values > 1e-10 * values[:, -1:])
    ]


def _significant(unknowns: Indices, factors: Floats) -> Sum:
    kept = np.abs(factors) > 1e-11 * np.abs(factors).max()
    return unknowns[kept], factors[kept]
