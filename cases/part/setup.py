"""From the tables of a part case to the solver's supports and loads."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from cases.casefile.schema import conditions, strength
from cases.casefile.schema.part import PartCase
from cases.casefile.schema.probes import CheckPoint
from cases.casefile.schema.selectors import On, describe
from cases.context import blaming
from cases.errors import InputError
from cases.part.actions import build_loads
from cases.part.bolts.placing import BoltGroup, bases, place_bolts
from cases.part.finishes import Finish, best_of
from cases.part.materials import build_material, thickest_section
from cases.part.mating import exposed, matings
from cases.part.selecting import select, within_body
from cases.part.welds.seams import Welding, find_welding
from fatigue.materials import Material
from geometry.mesh import Mesh, Selection
from geometry.model import Model
from solver import problem

_LONGEST_DEFAULT_NAME = 24

MaterialTables = dict[int, tuple[str, strength.Material]]
"""By body: the key of its table in the case, and that table."""


@dataclass(frozen=True, eq=False)
class Setup:
    """All selections of a case, made once on its first mesh; their numbers hold on every mesh."""

    supports: tuple[problem.Support, ...]
    loads: tuple[problem.Load, ...]
    materials: dict[int, Material]
    finishes: dict[int, Finish]
    """By face."""
    points: dict[str, Selection]
    exclusions: dict[str, Selection]
    contacts: tuple[problem.Sliding, ...] = ()
    states: tuple[problem.State, ...] = ()
    """As `Loading.solved`."""
    bolt_groups: tuple[BoltGroup, ...] = ()
    welding: Welding = field(default_factory=Welding)

    @property
    def bolts(self) -> tuple[problem.Bolt, ...]:
        return tuple(bolt.model for group in self.bolt_groups for bolt in group.bolts)

    @property
    def conditions(self) -> tuple[object, ...]:
        """All that a solution depends on beside its mesh, for the cache."""
        return self.supports, self.loads, self.elasticity, self.contacts, self.states, self.bolts

    @property
    def elasticity(self) -> dict[int, problem.Elasticity]:
        return {
            body: problem.Elasticity(m.youngs_modulus, m.poisson_ratio, m.density)
            for body, m in self.materials.items()
        }

    def problem(self, mesh: Mesh) -> problem.Problem:
        return problem.Problem(
            mesh,
            self.elasticity,
            self.supports,
            self.loads,
            self.bolts,
            self.contacts,
            self.states,
            welded=self.welding.claimed,
        )


def set_up(
    case: PartCase, model: Model | None, mesh: Mesh, states: tuple[problem.State, ...] = ()
) -> Setup:
    tables = material_tables(case, mesh)
    materials = {}
    for body, (key, table) in tables.items():
        with blaming(key):
            materials[body] = build_material(table, partial(thickest_section, model, mesh, body))
    joints = matings(case, mesh)

    def free_faces(on: On, user: str) -> Selection:
        return exposed(select(mesh, on, user), joints)

    supports = tuple(build_support(table, n, free_faces) for n, table in enumerate(case.support, 1))
    loads, moved = build_loads(case.load, free_faces)
    bolt_groups = place_bolts(case, mesh, materials)
    supports += moved + bases(bolt_groups, supports)
    if model and model.refinable:
        _require_even_spread(mesh, supports, loads)
    welds = [select(mesh, weld.on, f'weld "{weld.name}"') for weld in case.weld]
    return Setup(
        welding=find_welding(case.weld, welds, mesh, supports),
        supports=supports,
        loads=loads,
        materials=materials,
        finishes=_finishes(case, mesh, tables, symmetry_faces(supports)),
        points={p.name: on for p in case.point if (on := _point(mesh, p))},
        exclusions={
            e.name: select(mesh, e.on, f'exclude "{e.name}"') for e in case.exclude if e.on
        },
        contacts=tuple(
            problem.Sliding(j.name, j.on, j.fit.friction or 0.0, j.fit.play) for j in joints
        ),
        states=states,
        bolt_groups=bolt_groups,
    )


def _require_even_spread(
    mesh: Mesh, supports: tuple[problem.Support, ...], loads: tuple[problem.Load, ...]
) -> None:
    """Shared node by node, a force would drift to wherever the mesh is refined."""
    users = [(f'support "{s.name}"', s.on) for s in supports if isinstance(s, problem.Pivot)]
    for load in loads:
        forces = (action for action in load.actions if isinstance(action, problem.Resultant))
        users += [(f'load "{load.name}"', action.on) for action in forces]
    for user, on in users:
        alone = Selection(faces=on.faces), Selection(edges=on.edges)
        if all(len(mesh.nodes_of(part)) < len(mesh.nodes_of(on)) for part in alone):
            raise InputError(
                f"{user}, on: a force cannot be spread over a body, or over faces and edges at "
                "once. Select faces alone or edges alone; for a weight, use gravity."
            )


def _point(mesh: Mesh, table: CheckPoint) -> Selection | None:
    user = f'point "{table.name}"'
    on = _on_surface(mesh, table.on, user) if table.on else None
    return on if table.body is None else within_body(mesh, on, table.body, user)


def _on_surface(mesh: Mesh, on: On, user: str) -> Selection:
    found = select(mesh, on, user)
    outer = found.faces or np.isin(mesh.cell_body[mesh.facet_cell], found.bodies).any()
    loose = mesh.nodes_of(Selection(edges=found.edges, nodes=found.nodes))
    if not (outer or np.isin(loose, mesh.facets).any()):
        raise InputError(
            f"{user}, on: {describe(on)} lies wholly inside the part; for a point there, "
            "write at = [x, y, z] in place of `on`"
        )
    return found


def build_support(
    table: conditions.Support, number: int, selected: Callable[[On, str], Selection]
) -> problem.Support:
    name = table.name or describe(table.on)
    name = name if table.name or len(name) <= _LONGEST_DEFAULT_NAME else f"no. {number}"
    on = selected(table.on, f'support "{name}"')
    if table.contact:
        return problem.Ground(name, on, table.friction or 0.0, table.play or 0.0, table.stiffness)
    if table.fix:
        return problem.Fixed(name, on, table.fix)
    if table.cylindrical:
        return problem.Cylindrical(name, on, tuple(dict.fromkeys(table.cylindrical)))
    if table.pivot:
        return problem.Pivot(name, on, table.pivot)
    if table.bearing:
        return problem.Bearing(name, on, table.bearing, table.axial, table.stiffness)
    if table.stiffness:
        return problem.Elastic(name, on, table.stiffness, table.shear_stiffness or 0.0)
    return problem.Symmetry(name, on)


def symmetry_faces(supports: Iterable[problem.Support]) -> list[int]:
    return [face for s in supports if isinstance(s, problem.Symmetry) for face in s.on.faces]


def material_tables(case: PartCase, mesh: Mesh) -> MaterialTables:
    tables = dict.fromkeys(np.unique(mesh.cell_body).tolist(), ("material", case.material))
    for number, entry in enumerate(case.body, 1):
        bodies = select(mesh, entry.on, f"body {number}").bodies
        if not bodies:
            raise InputError(
                f"body {number}, on: {describe(entry.on)} is no solid; write {{ body = 1 }} or "
                "the name of an element set, as `notchwise inspect` lists them"
            )
        tables |= dict.fromkeys(bodies, (f"body {number}, material", entry.material))
    return tables


def _finishes(
    case: PartCase, mesh: Mesh, tables: MaterialTables, symmetry: list[int]
) -> dict[int, Finish]:
    faces, first = np.unique(mesh.facet_face, return_index=True)
    bodies_behind = mesh.cell_body[mesh.facet_cell[first]]
    body_of = dict(zip(faces.tolist(), bodies_behind.tolist(), strict=True))
    everywhere = (case.fatigue or strength.Fatigue()).model_dump(
        include=set(Finish.__annotations__)
    )
    finishes = {
        face: Finish(tables[body][1].roughness, **everywhere) for face, body in body_of.items()
    }
    for number, finish in enumerate(case.finish, 1):
        on = select(mesh, finish.on, f"finish {number}")
        finished = [*on.faces, *faces[np.isin(bodies_behind, on.bodies)].tolist()]
        if not finished:
            raise InputError(
                f"finish {number}, on: {describe(finish.on)} holds no outer face; select faces "
                "or a body, as `notchwise inspect` lists them"
            )
        changes = finish.model_dump(exclude={"on"}, exclude_none=True)
        finishes |= {face: replace(finishes[face], **changes) for face in finished}
    for face in symmetry:
        finishes[face] = best_of([finishes[f] for f in body_of if body_of[f] == body_of[face]])
    return finishes
