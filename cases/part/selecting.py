"""From the `on` of a table to the faces, edges and bodies of a mesh."""

from __future__ import annotations

from cases.casefile.schema.selectors import On, Selector
from cases.context import blaming
from geometry import selection
from geometry.mesh import Mesh, Selection


def select(mesh: Mesh, on: On, user: str) -> Selection:
    with blaming(f"{user}, on"):
        return selection.select(mesh, [_selector(table) for table in on])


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
