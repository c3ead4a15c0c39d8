"""Contact problems with known answers, on mapped meshes whose two sides do not match."""

import subprocess
from dataclasses import replace

import numpy as np

from geometry.elements import HEX20
from geometry.mesh import Selection
from postproc.tensors import mises
from postproc.volume import nodal_stress
from solver.problem import Fixed, Resultant, Sliding, State, Symmetry
from tests.solver.meshes import STEEL, apart, mapped, problem

PLANE_STRAIN = STEEL.youngs_modulus / (1 - STEEL.poisson_ratio**2)

PERSSON = {
    0.001: (84.83, 0.5996), 0.1: (80.92, 0.6090), 0.5: (69.74, 0.6508), 1: (60.93, 0.7046),
    2: (50.42, 0.8059), 5: (36.34, 1.0590), 10: (27.14, 1.3838), 20: (19.78, 1.8722),
}  # fmt: skip
"""E′ΔR/Q to the half angle in degrees and p₀R/Q, from the closed form of Persson (1964) as given by
Ciavarella and Decuzzi (2001). The first row stands for the neat fit."""

PIN_RADIUS, PIN_PLAY = 25.0, 0.01


def faces(*numbers):
    return Selection(faces=numbers)


def in_states(model, *rows, contacts=()):
    states = tuple(State(f"state {n}", tuple(row)) for n, row in enumerate(rows, 1))
    return replace(model, contacts=tuple(contacts), states=states)


def _graded(share, ratio):
    return np.sinh(ratio * share) / np.sinh(ratio)


def hertz(line_load=500.0, radius=10.0):
    """Half of a roller on a flat, 1 mm of it in plane strain; then b and p₀ by Hertz."""

    def roller(cube):
        x = 4 * _graded(cube[:, 0], 4.5)
        rise = radius - np.sqrt(radius**2 - x**2)
        return np.column_stack([x, rise + (5 - rise) * _graded(cube[:, 1], 4), cube[:, 2]])

    def flat(cube):
        x, y = 5 * _graded(cube[:, 0], 4.5), -5 * _graded(1 - cube[:, 1], 4)
        return np.column_stack([x, y, cube[:, 2]])

    mesh = apart(mapped((22, 8, 1), roller, HEX20), mapped((25, 8, 1), flat, HEX20))
    supports = [Symmetry("cuts", faces(1, 5, 6, 11, 15, 16)), Fixed("floor", faces(13), "y")]
    model = problem(mesh, supports, Resultant(faces(4), (0, -line_load / 2, 0)))
    width = np.sqrt(4 * line_load * radius / (np.pi * PLANE_STRAIN / 2))
    model = in_states(model, [1], contacts=[Sliding("track", faces(3, 14))])
    return model, width, 2 * line_load / (np.pi * width)


def persson():
    """Half of a pin in a wide plate, in plane strain, with a state for each row of `PERSSON`."""

    def ring(inner, outer, divisions):
        def mapping(cube):
            radius, turn = inner * (outer / inner) ** cube[:, 1], np.pi * cube[:, 2]
            return np.column_stack([5 * cube[:, 0], radius * np.cos(turn), radius * np.sin(turn)])

        return mapped(divisions, mapping, HEX20)

    hole = PIN_RADIUS + PIN_PLAY
    mesh = apart(ring(hole, 20 * hole, (1, 10, 110)), ring(1.5, PIN_RADIUS, (1, 9, 70)))
    supports = [Symmetry("cuts", faces(1, 2, 5, 6, 11, 12, 15, 16)), Fixed("far", faces(4), "yz")]
    model = problem(mesh, supports, Resultant(faces(13), (0, 5 / 2, 0)))
    rows = ([PLANE_STRAIN * PIN_PLAY / ratio] for ratio in PERSSON)
    return in_states(model, *rows, contacts=[Sliding("pin", faces(3, 14))])


def persson_found(model, solution):
    """For each state: the half angle, midway to the first open corner, and p₀R/Q."""
    [zone] = solution.contact.zones
    angle = np.degrees(np.arctan2(zone.points[:, 2], zone.points[:, 1]))
    for state, pressure in zip(model.states, zone.pressure, strict=True):
        front = (angle[pressure > 0].max() + angle[pressure == 0].min()) / 2
        yield front, pressure.max() * PIN_RADIUS / state.factors[0]


def lug_and_pin(occ):
    shank, head = occ.addBox(-120, -30, 0, 120, 60, 15), occ.addCylinder(0, 0, 0, 0, 0, 15, 30)
    occ.cut(occ.fuse([(3, shank)], [(3, head)])[0], [(3, occ.addCylinder(0, 0, -1, 0, 0, 17, 15))])
    occ.addCylinder(0, 0, -10, 0, 0, 35, 15)


def flush_lug(occ):
    """A quarter, with the pin cut off at the face of the lug."""
    lug_and_pin(occ)
    for body in occ.getEntities(3):
        occ.intersect([body], [(3, occ.addBox(-130, 0, 7.5, 200, 50, 7.5))])


def run_calculix(deck):
    """(steps, nodes, 3): its displacements at the end of each step of the deck at this path."""
    run = subprocess.run(["ccx", deck.stem], cwd=deck.parent, capture_output=True, text=True)
    assert run.returncode == 0 and "*ERROR" not in run.stdout, run.stdout[-2000:]
    found = {}
    for block in deck.with_suffix(".frd").read_text().split("    1PSTEP")[1:]:
        if " -4  DISP" in block:
            rows = [line for line in block.splitlines() if line.startswith(" -1")]
            found[block.split()[2]] = [[row[at : at + 12] for at in (13, 25, 37)] for row in rows]
    return np.array([*found.values()], dtype=float)


def peak_stresses(model, displacement, measure=mises):
    """(steps, bodies): the largest nodal stress, from either solver's displacements."""
    mesh = model.mesh
    stress = measure(nodal_stress(mesh, displacement[:, : len(mesh.points)], model.materials))
    bodies = np.unique(mesh.cell_body)
    return np.transpose(
        [stress[:, mesh.cells[mesh.cell_body == b]].max(axis=(1, 2)) for b in bodies]
    )
