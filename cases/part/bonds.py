"""Bodies that touch are bonded. Round a pin or in a bore, the user must say that they are."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from cases.casefile.schema.part import PartCase
from cases.errors import InputError
from cases.part.setup import select
from cases.results.remarks import Remark, doubt
from geometry.description import Face, describe_faces
from geometry.interfaces import interfaces
from geometry.measures import extents, normals
from geometry.mesh import Mesh

_FLAT = 0.95
"""Length of a face's mean normal; an arc of 60° has this much."""


def unconfirmed_bonds(case: PartCase, mesh: Mesh) -> Iterator[Remark]:
    if (found := interfaces(mesh)) is None:
        if case.contact:
            raise InputError("contact: no two bodies of this part touch; remove [[contact]]")
        return
    inner, bodies = found
    confirmed: set[int] = set()
    for number, contact in enumerate(case.contact, 1):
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
            "bush that only bears there stresses its hole up to ten times as much. Model that "
            "part alone, with bearing_force on the hole; or, if they are one piece, add "
            f'contact = [{{ on = {selector}, kind = "bonded" }}].'
        )


def _selector(face: Face) -> str:
    if face.diameter:
        return f"{{ cylinder = {face.diameter:.4g} }}"
    return f"{{ near = [{', '.join(f'{round(x, 3) + 0.0:g}' for x in face.label_point)}] }}"
