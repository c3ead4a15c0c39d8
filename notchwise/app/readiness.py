"""What a run would stumble on, found on the faces alone. It warns; only the run decides."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from cases.casefile.reading.keys import KeyPath, name_of
from cases.casefile.schema.bolt import Bolt
from cases.casefile.schema.conditions import Load, Support
from cases.casefile.schema.loading import Step
from cases.casefile.schema.part import PartCase
from cases.casefile.schema.selectors import On
from cases.casefile.schema.strength import Material
from cases.context import blaming
from cases.errors import InputError
from cases.part.actions import build_loads
from cases.part.bolts.placing import bases, place_bolts
from cases.part.materials import build_material
from cases.part.setup import build_support
from cases.results.part import SHARPEST
from fatigue import MATERIALS
from geometry.measures import extents
from geometry.mesh import Indices, Mesh, Selection
from geometry.separation import pieces_of
from geometry.wording import listing
from notchwise.app.preview import Preview
from notchwise.app.reading import Reading, complete
from solver import problem
from solver.balance import driven_motions, imbalance_of
from solver.loads import apply_loads
from solver.problem_checks import check_problem
from solver.rigid import find_motions
from solver.solid_space import SolidSpace
from solver.space import rigid_motions
from solver.supports import apply_supports

_STEEL = MATERIALS["S355"]
"""Stands for any material: none makes a part loose."""


@dataclass(frozen=True)
class Finding:
    path: KeyPath
    """Where the form can mend it."""
    text: str
    hint: bool = False
    """It may do no harm."""


_LAST: WeakKeyDictionary[Preview, tuple[str, list[Finding]]] = WeakKeyDictionary()
"""The tables that were last checked on a part, and what was found."""


class _HullSpace(SolidSpace):
    """Its mass lies on the faces, which is near enough to tell a rigid motion."""

    def __init__(self, mesh: Mesh, piece_of_body: Indices) -> None:
        self._mesh = mesh
        self.centre = mesh.points.mean(axis=0)
        self.rigid = rigid_motions(mesh.points - self.centre)
        area = np.repeat(extents(mesh.points, mesh.facets)[0], mesh.facets.shape[1])
        mass = 1e-9 * np.bincount(mesh.facets.ravel(), area, len(mesh.points))
        self.inertia = mass[:, None, None] * self.rigid
        self.piece = np.zeros(len(mesh.points), dtype=np.int64)
        self.piece[mesh.cells] = piece_of_body[mesh.cell_body - 1, None]


def findings(preview: Preview, reading: Reading) -> list[Finding]:
    if "results" in reading.data["part"]:
        return []
    found = [*_of_the_part(preview, reading), *_of_joints(preview, reading)]
    found += [*_of_the_material(reading), *_idle_loads(reading)]
    acting = repr([reading.data.get(key) for key in ("support", "load", "step", "bolt", "contact")])
    if (last := _LAST.get(preview)) is None or last[0] != acting:
        last = _LAST[preview] = acting, list(_of_the_model(preview, reading))
    return sorted(found + last[1], key=lambda each: each.hint)


def _of_the_model(preview: Preview, reading: Reading) -> Iterator[Finding]:
    try:
        with blaming(""):
            yield from _loose(preview, reading)
    except InputError as error:
        table = str(error).split()[0].lower()
        yield Finding((table if table in ("load", "bolt", "contact") else "support",), str(error))


def _of_the_part(preview: Preview, reading: Reading) -> Iterator[Finding]:
    mesh = preview.hull.mesh
    for text in (*mesh.doubts, *mesh.notes):
        if "set unit" in text:
            yield Finding(("part", "unit"), text)
        elif text in mesh.doubts:
            yield Finding(("part",), text)
    stated = "edge_radius" in reading.data["part"] or {"edge", "weld"} & set(reading.data)
    if preview.hull.refinable and preview.drawing["sharpEdges"] and not stated:
        text = f"State the real radius of the sharp inner edges, or they count as R{SHARPEST:g}."
        yield Finding(("part", "edge_radius"), text, hint=True)


def _of_joints(preview: Preview, reading: Reading) -> Iterator[Finding]:
    if "contact" in reading.data:
        return
    hull, faces = preview.hull, preview.drawing["faces"]
    pins = (pair for face, pair in hull.touching().items() if faces[face]["diameter"])
    for pairs, text in (
        (hull.fits, "overlap like a press fit, which needs a sliding contact"),
        (pins, "are bonded round a cylinder. Add a contact, to say whether they slide"),
    ):
        if bodies := listing(("{} and {}".format(*pair) for pair in pairs), 3):
            yield Finding(("contact",), f"Bodies {bodies} {text}.")


def _of_the_material(reading: Reading) -> Iterator[Finding]:
    if table := complete(Material, reading.data.get("material"), reading.folder):
        try:
            with blaming(""):
                build_material(table)
        except InputError as error:
            yield Finding(("material",), str(error))


def _idle_loads(reading: Reading) -> Iterator[Finding]:
    steps = reading.entries("step", Step)
    acting = {name for step in steps for name, factor in step.factors.items() if factor}
    acting |= {name for step in steps for name in step.turn or ()}
    by_steps = steps and not any(key in reading.data for key in ("block", "history"))
    for load in reading.entries("load", Load):
        index = [name_of(each) for each in reading.data["load"]].index(load.name)
        sizes = [getattr(a, key) for a in load.actions for key in a.given(*a.on_faces, "gravity")]
        if sizes and not any(np.any(size) for size in sizes):
            yield Finding(("load", index), f'The load "{load.name}" is zero.')
        elif by_steps and load.name not in acting:
            yield Finding(("step",), f'The load "{load.name}" is in no step, so it never acts.')


def _loose(preview: Preview, reading: Reading) -> Iterator[Finding]:
    """Whatever slides or only pushes is taken to hold; the run tells if it lifts off."""
    joined = {*preview.hull.touching().values(), *preview.hull.fits, *preview.sliding(reading)}
    picker = preview.picker(reading, "support")
    mesh, bodies = picker.mesh, int(picker.mesh.cell_body.max())
    if any(each["error"] for each in preview.placements(reading)):
        return

    def selected(on: On, _user: str) -> Selection:
        return picker.select(on)

    tables = enumerate(reading.entries("support", Support), 1)
    supports = tuple(build_support(table, number, selected) for number, table in tables)
    loads, moved = build_loads(reading.entries("load", Load), selected)
    supports += moved + _under_bolts(preview, reading, supports)
    if not loads:
        return
    elastic = dict.fromkeys(range(1, bodies + 1), problem.Elasticity(_STEEL.youngs_modulus))
    model = problem.Problem(mesh, elastic, tuple(map(_holding, supports)), loads)
    check_problem(model)
    space = _HullSpace(mesh, pieces_of(bodies, joined))
    motions = find_motions(mesh, space, apply_supports(model, space))
    imbalance, allowance = imbalance_of(model, apply_loads(model, space), motions.free)
    steps = [[s.factors.get(load.name, 0) for load in loads] for s in reading.entries("step", Step)]
    factors = np.array(steps or [[1.0] * len(loads)])
    driven = driven_motions(imbalance, allowance, factors).any(axis=0)
    if driven.any():
        names = " or ".join(np.array(motions.names)[driven])
        what = f"no support holds its {names}" if supports else "it has no support"
        yield Finding(("support",), f"The part is loose: {what}, and the loads do not balance.")


def _under_bolts(
    preview: Preview, reading: Reading, supports: tuple[problem.Support, ...]
) -> tuple[problem.Ground, ...]:
    bolts, mesh = tuple(reading.entries("bolt", Bolt)), preview.hull.mesh
    case = PartCase.model_construct(bolt=bolts, material=Material(name=_STEEL.name))  # type: ignore[call-arg]
    materials = dict.fromkeys(np.unique(mesh.cell_body).tolist(), _STEEL)
    return bases(place_bolts(case, mesh, materials), supports)


def _holding(support: problem.Support) -> problem.Support:
    """A support that stops the same motions; a clamp is far quicker to apply than springs."""
    if isinstance(support, problem.Ground):
        support = problem.Elastic(support.name, support.on, 1.0, support.friction)
    if isinstance(support, problem.Elastic) and support.shear_stiffness and support.on.faces:
        return problem.Fixed(support.name, support.on, "xyz")
    return support
