"""From the `on` of a table to the faces, edges and bodies of a mesh."""

from __future__ import annotations

from cases.casefile.schema.selectors import On, Selector
from cases.context import blaming
from cases.errors import InputError
from geometry import selection
from geometry.mesh import Mesh, Selection


def select(mesh: Mesh, on: On, user: str, key: str = "on") -> Selection:
    with blaming(f"{user}, {key}"):
        return selection.select(mesh, [_selector(table) for table in on])


def within_body(mesh: Mesh, on: Selection | None, body: int, user: str) -> Selection | None:
    """Those of the faces that lie on a body, which must exist."""
    with blaming(f"{user}, body"):
        selection.BodyNumber(body).pick(mesh)
    if on is None:
        return None
    own = mesh.facet_face[mesh.cell_body[mesh.facet_cell] == body]
    if not (faces := tuple(face for face in on.faces if face in own)):
        raise InputError(f"{user}: `on` holds no face of body {body}; change one of the two")
    return Selection(faces=faces)


def _selector(table: Selector) -> selection.Selector:
    if table.cylinder is not None:
        return selection.ByDiameter(table.cylinder, table.near)
    if table.box is not None:
        return selection.Box(*table.box)
    [key] = table.given(*type(table).model_fields)
    if key in ("x", "y", "z"):
        return selection.Plane(key, getattr(table, key))  # type: ignore[arg-type]
    kinds = {
        "name": selection.ByName,
        "near": selection.Near,
        "edge_near": selection.EdgeNear,
        "face": selection.FaceNumber,
        "edge": selection.EdgeNumber,
        "body": selection.BodyNumber,
    }
    return kinds[key](getattr(table, key))  # type: ignore[no-any-return]
