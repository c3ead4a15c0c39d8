"""Bodies that touch are bonded. Round a pin or in a bore, the user must say that they are."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from cases.casefile.schema.part import PartCase
from cases.errors import InputError
from cases.part.mating import in_words, matings
from cases.part.selecting import select
from cases.results.remarks import Remark, doubt, note
from geometry.description import Face, describe_faces
from geometry.face_pairs import face_pairs
from geometry.interfaces import interfaces
from geometry.measures import extents, normals
from geometry.mesh import Mesh
from geometry.wording import listing
from solver.errors import ModelError

_GAPS = "No load crosses these gaps"

_FLAT = 0.95
"""Length of a face's mean normal; an arc of 60° has this much."""


def unconfirmed_bonds(case: PartCase, mesh: Mesh) -> Iterator[Remark]:
    yield from _unjoined_faces(case, mesh)
    bonds = {n: table for n, table in enumerate(case.contact, 1) if table.kind == "bonded"}
    if (found := interfaces(mesh)) is None:
        if bonds:
            raise InputError(
                f"contact {min(bonds)}: no two bodies of this part are bonded. They must touch, "
                "and not slide on each other elsewhere; remove this [[contact]]"
            )
        return
    inner, bodies = found
    confirmed: set[int] = set()
    for number, contact in bonds.items():
        user = f"contact {number} (among the faces between bodies)"
        if any(each.face or each.name for each in contact.on):
            raise InputError(f"{user}, on: they have no names or numbers; select by place")
        on = select(inner, contact.on, user)
        confirmed |= {*on.faces, *inner.facet_face[np.isin(bodies, on.bodies).any(axis=1)].tolist()}
    area, outward = (
        extents(inner.points, inner.facets)[0],
        normals(inner.points, inner.facets)[:, 0],
    )
    loose: dict[str, list[str]] = {}
    for face in describe_faces(inner):
        own = inner.facet_face == face.number
        mean = np.average(outward[own], axis=0, weights=area[own])
        if face.number not in confirmed and np.linalg.norm(mean) < _FLAT:
            one, other = bodies[own][0]
            loose.setdefault(_selector(face), []).append(f"{one} and {other}")
    for selector, pairs in loose.items():
        yield doubt(
            f"Bodies {', '.join(dict.fromkeys(pairs))} are bonded round a curved face. A pin or "
            "bush that only bears there stresses its hole up to ten times as much. Add "
            f'contact = [{{ on = {selector}, kind = "sliding" }}]; or, if they are one piece, the '
            'same with kind = "bonded".'
        )


@contextmanager
def naming_gaps(case: PartCase, mesh: Mesh) -> Iterator[None]:
    """Adds the gaps of an assembly to an error of the solver: they may leave a body loose."""
    try:
        yield
    except ModelError as error:
        gaps = [remark.text for remark in _unjoined_faces(case, mesh) if _GAPS in remark.text]
        if not gaps:
            raise
        raise ModelError(" ".join([str(error), *gaps])) from error


def _unjoined_faces(case: PartCase, mesh: Mesh) -> Iterator[Remark]:
    """Faces that meet, and are neither bonded nor in contact, pass through each other."""
    contacts = matings(case, mesh)
    if implied := [in_words(pair) for each in contacts if each.implied for pair in each.pairs]:
        yield note(
            f"These faces also touch, and slide without friction: {listing(implied, 4)}. Name "
            "them in a [[contact]] to give them friction or a fit."
        )
    joined = {pair for each in contacts for pair in each.pairs}
    pairs = [pair for pair in face_pairs(mesh) if pair not in joined]
    if touching := [f"{in_words(pair)} {pair.fit}" for pair in pairs if pair.touches]:
        yield doubt(
            f"Faces meet without a bond or a contact, and pass no load: {listing(touching, 4)}. "
            "Add them to a sliding [[contact]]."
        )
    if gaps := [f"{in_words(pair)} {pair.fit}" for pair in pairs if not pair.touches]:
        yield note(
            f"{_GAPS}: {listing(gaps, 4)}. If one may close, add a sliding [[contact]] there."
        )


def _selector(face: Face) -> str:
    if face.diameter:
        return f"{{ cylinder = {face.diameter:.4g} }}"
    return f"{{ near = [{', '.join(f'{round(x, 3) + 0.0:g}' for x in face.label_point)}] }}"
