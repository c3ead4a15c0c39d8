"""Which faces and bodies the sliding contacts of a case join."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cases.casefile.schema.contact import Contact, Fit
from cases.casefile.schema.part import PartCase
from cases.casefile.schema.selectors import Selector
from cases.errors import InputError
from cases.part.bolts.holes import bolted_holes
from cases.part.selecting import select
from geometry.face_pairs import FacePair, closest_on, face_pairs
from geometry.holes import Hole
from geometry.mesh import Mesh, Selection
from geometry.selection import coaxial
from geometry.separation import BodyPair
from geometry.wording import listing

_COVERED = 0.98
"""Share of its area from which a face lies wholly against others; the area is sampled."""


@dataclass(frozen=True)
class Mating:
    """Faces that slide on each other, all with one fit and friction."""

    name: str
    """As messages call it."""
    pairs: tuple[FacePair, ...]
    fit: Fit
    implied: bool = False
    """No [[contact]] names it, but its bodies are not bonded."""

    @property
    def on(self) -> Selection:
        """Both sides."""
        return Selection(faces=tuple(sorted({face for pair in self.pairs for face in pair.faces})))


def matings(case: PartCase, mesh: Mesh) -> tuple[Mating, ...]:
    """The sliding contacts of a case in their order, then the plates that its bolts clamp.

    It is enough that `on` picks one side. Faces that meet nothing, like the free ends of a pin,
    are passed over. Where the same two bodies touch elsewhere, they slide without friction.
    """
    sliding = {n: table for n, table in enumerate(case.contact, 1) if table.kind == "sliding"}
    pairs = face_pairs(mesh) if sliding or case.bolt else ()
    owner: dict[FacePair, int] = {}
    for number, table in sliding.items():
        for pair in (pair for each in table.on for pair in _meeting(mesh, pairs, each, number)):
            if owner.setdefault(pair, number) != number:
                raise InputError(
                    f"contact {number}, on: contact {owner[pair]} already joins {in_words(pair)}. "
                    "Give each pair of faces one [[contact]]."
                )
    for named, number in list(owner.items()):
        owner |= {p: number for p in pairs if p not in owner and _same_cylinder(p, named)}
    found = [
        Mating(f"contact {number}", tuple(p for p in pairs if owner.get(p) == number), table)
        for number, table in sliding.items()
    ]
    for number, holes in enumerate(bolted_holes(case, mesh), 1):
        clamped, friction = _clamped(holes, pairs), case.bolt[number - 1].friction
        for k, each in enumerate(found):
            if each.fit.friction is None and any(pair in clamped for pair in each.pairs):
                found[k] = replace(each, fit=each.fit.model_copy(update={"friction": friction}))
        if own := [pair for pair in clamped if pair not in owner]:
            owner |= dict.fromkeys(own, 0)
            found.append(Mating(f"bolt {number}", tuple(own), Fit(friction=friction)))
    for one, other in sorted({pair.bodies for pair in owner}):
        rest = [p for p in pairs if p.bodies == (one, other) and p.touches and p not in owner]
        if rest:
            found.append(Mating(f"bodies {one} and {other}", tuple(rest), Fit(), implied=True))
    return tuple(found)


def _clamped(holes: Sequence[Hole], pairs: Sequence[FacePair]) -> list[FacePair]:
    """Between the plates of each hole, and with whatever touches two of them, like a gasket."""
    bodies = set()
    for plates in {frozenset(hole.bodies) for hole in holes}:
        meeting = {pair.bodies for pair in pairs if plates.intersection(pair.bodies)}
        others = Counter(body for each in meeting for body in each if body not in plates)
        bodies |= {each for each in meeting if all(others[body] != 1 for body in each)}
    return [pair for pair in pairs if pair.bodies in bodies]


def sliding_bodies(case: PartCase, mesh: Mesh) -> set[BodyPair]:
    """The bodies that must not be bonded, as a `mesh` with no bonds at all shows."""
    found = matings(case, mesh)
    bodies = {pair.bodies for each in found for pair in each.pairs}
    for number, table in enumerate(case.contact, 1):
        if table.kind == "bonded":
            pairs = face_pairs(mesh)
            bonded = {p.bodies for each in table.on for p in _meeting(mesh, pairs, each, number)}
            for each in found:
                both = bonded.intersection(pair.bodies for pair in each.pairs)
                if both and isinstance(each.fit, Contact):
                    raise InputError(
                        "contact {}: bodies {} and {} slide on each other by {}, and cannot be "
                        "bonded too. Split one of them in the CAD system.".format(
                            number, *min(both), each.name
                        )
                    )
            bodies -= bonded
    return bodies


def _same_cylinder(one: FacePair, other: FacePair) -> bool:
    """CAD systems often cut a bore into two halves."""
    return one.bodies == other.bodies and any(
        a.diameter and b.diameter and np.isclose(a.diameter, b.diameter, 1e-3) and coaxial(a, b)
        for a, b in zip(one.sides, other.sides, strict=True)
    )


def _meeting(
    mesh: Mesh, pairs: Sequence[FacePair], selector: Selector, number: int
) -> list[FacePair]:
    user = f"contact {number}"
    if mesh.cell_body.max() == 1:
        raise InputError(
            f"{user}: the part is one body, and a contact joins two. Export the bodies without "
            "uniting them; for rigid ground, use a support that only pushes."
        )
    on = select(mesh, (selector,), user)
    if own := [p for p in pairs if {*p.faces} & {*on.faces} or {*p.bodies} & {*on.bodies}]:
        return own
    if not (on.faces or on.bodies):
        raise InputError(f"{user}, on: {selector} holds no face; select faces or a body")
    others = listing((f"{in_words(pair)} ({pair.fit})" for pair in pairs), 3)
    raise InputError(
        f"{user}, on: the faces of {selector} do not meet another body. {_why_not(mesh, on)} "
        + (f"Faces that do meet: {others}." if pairs else "Move the bodies together in CAD.")
    )


def _why_not(mesh: Mesh, on: Selection) -> str:
    facet_body = mesh.cell_body[mesh.facet_cell]
    own = np.isin(mesh.facet_face, on.faces) | np.isin(facet_body, on.bodies)
    nearest = []
    for body in np.unique(facet_body[own]):
        others = mesh.facets[facet_body != body]
        nodes = mesh.points[np.unique(mesh.facets[own & (facet_body == body)])]
        if len(others):
            nearest.append(np.linalg.norm(closest_on(mesh.points, others, nodes)[0], axis=1).min())
    if min(nearest, default=0.0) < 1e-4 * mesh.size:
        return "They reach one at an edge, but no face of it lies against them."
    return f"The nearest is {min(nearest):.3g} mm away, too far for a contact."


def in_words(pair: FacePair) -> str:
    return f"bodies {pair.bodies[0]} and {pair.bodies[1]} at {pair.selector}"


def exposed(on: Selection, contacts: Sequence[Mating]) -> Selection:
    """Without the faces that lie wholly in a contact, unless there are no others.

    A load or support on a pin's diameter is meant for its free ends, and not for the bore too.
    """
    pairs = [pair for contact in contacts for pair in contact.pairs]
    free = {side.number: _COVERED * side.area for pair in pairs for side in pair.sides}
    for pair in pairs:
        for face in pair.faces:
            free[face] -= pair.area
    faces = tuple(face for face in on.faces if free.get(face, 1.0) > 0)
    return replace(on, faces=faces) if faces else on
