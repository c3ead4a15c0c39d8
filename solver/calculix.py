"""Any problem as a CalculiX input deck, so that a checker can repeat it.

Pressure, gravity and rotation are left to CalculiX; other loads become consistent nodal forces, as
does a second rotation. A motion that no support holds is pinned at one node, so
displacements may then differ by that motion.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from geometry.mesh import Floats, Mesh
from solver.calculix_contact import (
    contact_lines,
    friction_lines,
    sides_of,
    springs_of,
    tightened,
    with_typed_play,
)
from solver.calculix_restraints import Constraints, Sum, constraints_of, driven
from solver.contact.model import ContactModel
from solver.loads import apply_loads
from solver.prescribed import prescribed_displacements
from solver.problem import Action, Gravity, Load, Pressure, Problem, Rotation
from solver.problem_checks import check_problem
from solver.rigid import find_motions
from solver.solid_space import SolidSpace
from solver.space import work
from solver.supports import apply_supports


def write_deck(
    problem: Problem,
    steps: Floats,
    path: str | Path,
    step_names: Sequence[str] | None = None,
    shortenings: Floats | None = None,
) -> None:
    """One static step for each row of (steps, loads) factors, writing U and S to the .frd.

    With contact, the rows are weights on the problem's states, and bolts need the `tie_shortenings`
    of its solution.
    """
    check_problem(problem)
    mesh, space = problem.mesh, SolidSpace(problem, "auto")
    restraints = apply_supports(problem, space)
    contact = ContactModel(problem, space) if problem.has_contact else None
    if contact:
        free, inertia = (contact.floating.nodal(contact.free, of) for of in (None, space.inertia))
    else:
        motions = find_motions(mesh, space, restraints).free
        free, inertia = space.rigid @ motions, space.inertia @ motions
    steps, mixture = np.asarray(steps, dtype=float), problem.mixture
    spin = _native_rotation(problem, steps @ mixture)
    forces = _nodal_forces(problem, space, free, inertia, spin)
    constraints = constraints_of(restraints, free)
    if contact:
        constraints = replace(constraints, springs=constraints.springs + springs_of(contact))
    prescribed = prescribed_displacements(problem, space, restraints)
    if prescribed is not None:
        constraints = driven(constraints, prescribed @ mixture.T)
    bolt_drivers = range(0)
    if contact and problem.bolts:
        assert shortenings is not None, "bolts are tightened as far as in the solution"
        constraints = tightened(constraints, contact, shortenings)
        bolt_drivers = constraints.drivers[-len(problem.bolts) :]
    lines = [
        "** Written by Notchwise. Units: N, mm, MPa, tonne.",
        *_model(replace(problem, mesh=with_typed_play(contact)) if contact else problem),
        *_supports(mesh, constraints),
    ]
    if contact:
        added = len(constraints.springs) + 1
        first_node = len(mesh.points) + len(constraints.drivers) + added
        lines += contact_lines(contact, first_node, len(mesh.cells) + added)
    restored: list[str] = []
    if contact and (contact.unknowns.is_preloaded or contact.unknowns.gap.min() < 0):
        restored = friction_lines(contact, 1.0)
    if contact and restored:
        # As in our own solution, the part is assembled without friction. This step writes nothing.
        tight = {u: values for u, values in constraints.values.items() if u // 3 in bolt_drivers}
        lines += ["** Assembly", "*STEP\n*STATIC", *friction_lines(contact, 1e-4)]
        lines += [*_moved(replace(constraints, values=tight), steps[0]), "*END STEP"]
    for number, (weights, factors) in enumerate(zip(steps, steps @ mixture, strict=True)):
        name = step_names[number] if step_names else str(number + 1)
        lines += [f"** Step {name[:20]!a}", "*STEP\n*STATIC", *_moved(constraints, weights)]
        lines += restored if number == 0 else []
        lines += _step(problem, factors, forces @ factors, spin)
    Path(path).write_text("\n".join(lines) + "\n", encoding="ascii")


def _nodal_forces(
    problem: Problem, space: SolidSpace, free: Floats, inertia: Floats, spin: Rotation | None
) -> Floats:
    """(nodes, 3, loads): what is not left to CalculiX, and the inertia relief of all.

    `free` holds the (nodes, 3, f) motions that nothing stops, and `inertia` their inertia forces.
    """
    loading = apply_loads(problem, space)

    def is_native(action: Action) -> bool:
        return isinstance(action, Pressure | Gravity) or action is spin

    nodal_only = tuple(
        Load(load.name, tuple(a for a in load.actions if not is_native(a)))
        for load in problem.loads
    )
    push = work(loading.forces, free)
    push[np.abs(push) < 1e-9 * loading.magnitudes.sum(axis=1, keepdims=True)] = 0.0
    relief = inertia @ np.linalg.solve(work(free, inertia), push.T)
    return apply_loads(replace(problem, loads=nodal_only), space).forces - relief


def _native_rotation(problem: Problem, steps: Floats) -> Rotation | None:
    """The first whose factor is never negative: CalculiX takes one rotation, and no negative ω²."""
    outward = (
        load for load, factors in zip(problem.loads, steps.T, strict=True) if factors.min() >= 0
    )
    return next((a for load in outward for a in load.actions if isinstance(a, Rotation)), None)


def _model(problem: Problem) -> Iterator[str]:
    mesh = problem.mesh
    yield "*NODE, NSET=NALL"
    for node, point in enumerate(mesh.points.tolist(), start=1):
        yield f"{node}, " + ", ".join(map(_number, point))
    bodies = np.unique(mesh.cell_body)
    for body in bodies:
        yield f"*ELEMENT, TYPE=C3D{mesh.cells.shape[1]}, ELSET=BODY{body}"
        cells = np.flatnonzero(mesh.cell_body == body)
        for row in (np.column_stack([cells, mesh.cells[cells]]) + 1).tolist():
            yield ",\n".join(",".join(map(str, part)) for part in (row[:11], row[11:]) if part)
    yield "*ELSET, ELSET=EALL"
    yield from (f"BODY{body}" for body in bodies)
    for body in bodies:
        material = problem.materials[body]
        yield f"*MATERIAL, NAME=MATERIAL{body}\n*ELASTIC"
        yield f"{_number(material.youngs_modulus)}, {_number(material.poisson_ratio)}"
        yield f"*DENSITY\n{_number(material.density)}"
        yield f"*SOLID SECTION, ELSET=BODY{body}, MATERIAL=MATERIAL{body}"


def _supports(mesh: Mesh, constraints: Constraints) -> Iterator[str]:
    fixed = [unknowns[0] for unknowns, _ in constraints.equations if len(unknowns) == 1]
    equations = [each for each in constraints.equations if len(each[0]) > 1]
    if constraints.springs:
        # Each spring sits on a node of its own, whose x follows the spring's stretch.
        own = range(len(mesh.points), len(mesh.points) + len(constraints.springs))
        yield "*NODE, NSET=SPRINGNODES"
        for node, (unknowns, _) in zip(own, constraints.springs, strict=True):
            yield f"{node + 1}, " + ", ".join(map(_number, mesh.points[unknowns[0] // 3]))
        yield "*ELEMENT, TYPE=SPRING1, ELSET=SPRINGS"
        yield from (f"{cell}, {node + 1}" for cell, node in enumerate(own, len(mesh.cells) + 1))
        yield "*SPRING, ELSET=SPRINGS\n1\n1.0\n*BOUNDARY\nSPRINGNODES, 2, 3"
        equations += [
            (np.append(3 * node, unknowns), np.append(-1.0, factors))
            for node, (unknowns, factors) in zip(own, constraints.springs, strict=True)
        ]
    if constraints.drivers:
        yield "*NODE, NSET=DRIVERS"
        yield from (f"{node + 1}, 0, 0, 0" for node in constraints.drivers)
    if fixed:
        yield "*BOUNDARY"
        yield from (f"{_unknown(unknown)}, {unknown % 3 + 1}" for unknown in fixed)
    if equations:
        yield "*EQUATION"
        for equation in equations:
            yield from _equation(equation)


def _equation(equation: Sum) -> Iterator[str]:
    terms = [f"{_unknown(u)}, {_number(f)}" for u, f in zip(*equation, strict=True)]
    yield str(len(terms))
    yield from (", ".join(terms[start : start + 3]) for start in range(0, len(terms), 3))


def _moved(constraints: Constraints, factors: Floats) -> Iterator[str]:
    if constraints.values:
        yield "*BOUNDARY"
    for unknown, by_load in constraints.values.items():
        yield f"{_unknown(unknown)}, {unknown % 3 + 1}, {_number(float(by_load @ factors))}"


def _step(
    problem: Problem, factors: Floats, forces: Floats, spin: Rotation | None
) -> Iterator[str]:
    mesh = problem.mesh
    pressure, gravity, speed_squared = np.zeros(len(mesh.facets)), np.zeros(3), 0.0
    for factor, load in zip(factors, problem.loads, strict=True):
        for action in load.actions:
            if isinstance(action, Pressure):
                pressure[mesh.facets_of(action.on)] += factor * action.pressure
            elif isinstance(action, Gravity):
                gravity += factor * np.array(action.acceleration)
            elif action is spin:
                speed_squared += factor * action.speed**2

    yield "*CLOAD, OP=NEW"
    flat = forces.ravel()
    yield from (
        f"{_unknown(unknown)}, {_number(flat[unknown])}" for unknown in flat.nonzero()[0].tolist()
    )
    yield "*DLOAD, OP=NEW"
    facets = np.flatnonzero(pressure)
    for facet, side in zip(facets, sides_of(mesh, facets), strict=True):
        yield f"{mesh.facet_cell[facet] + 1}, P{side}, {_number(pressure[facet])}"
    if strength := float(np.linalg.norm(gravity)):
        yield "EALL, GRAV, " + ", ".join(map(_number, (strength, *gravity / strength)))
    if spin and speed_squared:
        # A line may have 132 characters.
        place = (f"{value:.8e}" for value in (speed_squared, *spin.through, *spin.axis))
        yield "EALL, CENTRIF, " + ",".join(place)
    yield "*NODE FILE, NSET=NALL\nU\n*EL FILE, NSET=NALL\nS\n*END STEP"


def _unknown(unknown: int) -> str:
    return f"{unknown // 3 + 1}, {unknown % 3 + 1}"


def _number(value: float) -> str:
    """CalculiX reads 20 characters of a number and silently drops the rest."""
    return f"{value:.12e}"
