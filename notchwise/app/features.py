"""Names the faces, edges and bodies of a part, and says which faces go together. In mm."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from geometry.description import Edge, Face, describe_edges, describe_faces
from geometry.elements import element_of
from geometry.face_pairs import face_pairs
from geometry.hull import Hull
from geometry.measures import dot, normals
from geometry.mesh import Indices, Mesh
from geometry.selection import whole_cylinders
from geometry.topology import components, equal_pairs, segments_of
from postproc.digits import number

_TANGENT = np.cos(np.radians(8))
_MOST_OF_A_TURN = 0.8


def describe_part(hull: Hull) -> dict[str, Any]:
    """Faces with the same `whole` are one hole or shaft, which CAD systems often cut in two."""
    mesh, faces = hull.mesh, describe_faces(hull.mesh)
    whole = _wholes(mesh, faces)
    kinds = {face.number: _kind(mesh, face, whole) for face in faces}
    like = _labels(faces, lambda face: _likeness(face, kinds[face.number], mesh.size))
    pairs, smooth, inner = _joints(mesh)
    chain = components(mesh.facet_face.max() + 1, *pairs[:, smooth])
    bodies = np.unique(mesh.cell_body).tolist()
    return {
        "faces": {
            face.number: {
                "name": _face_name(face, kinds[face.number], mesh),
                "kind": kinds[face.number],
                "diameter": face.diameter and number(face.diameter),
                "area": number(face.area, 3),
                "body": face.body,
                "whole": whole[face.number],
                "like": like[face.number],
                "chain": int(chain[face.number]),
                "twin": hull.twins.get(face.number),
            }
            for face in faces
        },
        "edges": {edge.number: {"name": _edge_name(edge)} for edge in describe_edges(mesh)},
        "bodies": {body: {"name": _body_name(mesh, body)} for body in bodies},
        "extent": " × ".join(number(round(each, 6)) for each in np.ptp(mesh.points, axis=0)),
        "sharpEdges": int(inner.sum()),
        "notes": [*mesh.doubts, *mesh.notes],
    }


def describe_joints(hull: Hull) -> list[dict[str, Any]]:
    """The faces between each two bodies that touch, overlap or nearly touch."""
    found: dict[str, list[int]] = {}
    for pair in face_pairs(hull.mesh):
        one, other = (_body_name(hull.mesh, body) for body in pair.bodies)
        where = f" round Ø{number(pair.sides[0].diameter)}" if pair.sides[0].diameter else ""
        found.setdefault(f"{one} and {other} {pair.fit}{where}", []).extend(pair.faces)
    return [{"label": label, "faces": sorted(set(faces))} for label, faces in found.items()]


def _labels(faces: Sequence[Face], key: Callable[[Face], Hashable]) -> dict[int, int]:
    """For each face, the first with the same key."""
    first: dict[Hashable, int] = {}
    return {face.number: first.setdefault(key(face), face.number) for face in faces}


def _size_of(face: Face) -> str:
    return f"{face.diameter:.3g}" if face.diameter else ""


def _wholes(mesh: Mesh, faces: Sequence[Face]) -> dict[int, int]:
    """Bands that a shape or a file names apart, or that follow each other, stay apart."""
    whole = {face.number: face.number for face in faces}
    alike: dict[object, list[Face]] = {}
    for face in (face for face in faces if face.diameter and not face.names):
        alike.setdefault((face.body, face.concave, _size_of(face)), []).append(face)
    for group in (group for group in alike.values() if len(group) > 1):
        joined = whole_cylinders(mesh, group)

        def band(face: Face, joined: Any = joined) -> Hashable:
            height = np.dot(face.centroid, face.axis or 0.0)
            return joined[face.number], round(height / (0.05 * (face.diameter or 1.0)) + 0.137)

        whole |= _labels(group, band)
    return whole


def _kind(mesh: Mesh, face: Face, whole: dict[int, int]) -> str:
    if not face.diameter:
        return "flat face" if face.kind == "plane" else "curved face"
    own = np.isin(mesh.facet_face, [n for n, first in whole.items() if first == whole[face.number]])
    offsets = mesh.points[np.unique(mesh.facets[own])] - np.array(face.axis_point)
    across = np.linalg.svd(np.array([face.axis]))[2][1:]
    angles = np.sort(np.arctan2(*(offsets @ across.T).T))
    turn = 1 - np.diff(angles, append=angles[0] + 2 * np.pi).max() / (2 * np.pi)
    if turn > _MOST_OF_A_TURN:
        return "hole" if face.concave else "cylinder"
    return "fillet" if face.concave else "round"


def _likeness(face: Face, kind: str, size: float) -> Hashable:
    """Holes and fillets are alike by their size, and flat faces by their plane."""
    if face.kind == "plane":
        height = np.dot(face.centroid, face.normal) / size
        return tuple(np.round([*face.normal, 10 * height], 3) + 0.0)
    return kind, _size_of(face) or f"{face.area:.2g}"


def _joints(mesh: Mesh) -> tuple[Indices, np.ndarray, np.ndarray]:
    """The (2, k) faces that meet within a body; whether smoothly; whether in an inner edge."""
    element, corners = element_of(mesh.facets), mesh.facets.shape[1] // 2
    outward = normals(mesh.points, mesh.facets, element.nodes[corners:]).reshape(-1, 3)
    sides = segments_of(mesh.facets)
    face = np.repeat(mesh.facet_face, corners)
    body = np.repeat(mesh.cell_body[mesh.facet_cell], corners)
    one, other = equal_pairs((sides[:, 2] << 16) + body)
    between = face[one] != face[other]
    one, other = one[between], other[between]
    pairs, index = np.unique(np.sort([face[one], face[other]], axis=0), axis=1, return_inverse=True)
    smooth = dot(outward[one], outward[other]) > _TANGENT
    along = mesh.points[sides[one, 1]] - mesh.points[sides[one, 0]]
    inner = ~smooth & (dot(np.cross(outward[one], outward[other]), along) < 0)
    count = np.bincount(index.ravel())
    mostly = (np.bincount(index.ravel(), each) > count / 2 for each in (smooth, inner))
    return pairs, *mostly  # type: ignore[return-value]


def _face_name(face: Face, kind: str, mesh: Mesh) -> str:
    if face.diameter:
        is_whole = kind in ("hole", "cylinder")
        kind += f" Ø{number(face.diameter)}" if is_whole else f" R{number(face.diameter / 2)}"
    elif face.kind == "plane" and max(map(abs, face.normal)) > 1 - 1e-6:
        axis = int(np.abs(face.normal).argmax())
        kind += f" at {'xyz'[axis]} = {number(round(face.centroid[axis], 6))}"
    if not face.names:
        return kind
    return f"{min(face.names, key=lambda name: len(mesh.groups[name].faces))}: {kind}"


def _edge_name(edge: Edge) -> str:
    if edge.diameter:
        return f"round edge Ø{number(edge.diameter)}"
    return f"edge, {number(edge.length, 3)} mm long"


def _body_name(mesh: Mesh, body: int) -> str:
    names = [name for name, group in mesh.groups.items() if body in group.bodies]
    names = [name for name in names if not name.isdigit()]
    return f"body {body}" + (f" ({names[0]})" if names else "")
