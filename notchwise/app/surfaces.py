"""Triangles and lines as the browser draws them: static/view/surface.js reads this."""

from __future__ import annotations

import base64
from typing import Any

import numpy as np

from geometry.mesh import Floats, Indices, Mesh
from geometry.topology import members, outer_facets, positions, side_keys
from postproc.fields import Fields
from postproc.scenes.skin import Skin

_HULL_TRIANGLES, _RESULT_TRIANGLES = 40_000, 50_000
"""Few enough to turn smoothly without a graphics card."""


def packed(values: np.ndarray, kind: str = "<f4") -> str:
    return base64.b64encode(np.ascontiguousarray(values, kind).tobytes()).decode()


def hull_surface(mesh: Mesh) -> dict[str, Any]:
    body = mesh.cell_body[mesh.facet_cell]
    order = np.lexsort((mesh.facet_face, body))
    skin = Skin(mesh.points, mesh.facets[order], mesh.facet_face[order], _HULL_TRIANGLES)
    edge_at = np.zeros(len(mesh.points), dtype=np.int64)
    for number, segments in mesh.edges.items():
        edge_at[segments[:, 2]] = number
    return surface(skin, body[order], edge_at)


def result_skin(fields: Fields) -> tuple[Skin, Indices]:
    """Each body closed in itself, so that the others can be hidden; and each facet's body."""
    own = {
        b: outer_facets(fields.cells[cells])[0] for b, cells in members(fields.cell_body).items()
    }
    facets = np.concatenate(list(own.values()))
    outer = positions(side_keys(fields.facets), side_keys(facets))
    face = np.where(outer < 0, 0, fields.facet_face[outer])
    body = np.repeat(list(own), [len(each) for each in own.values()])
    return Skin(fields.points, facets, face, _RESULT_TRIANGLES), body


def surface(skin: Skin, body: Indices, edge_at: Indices | None = None) -> dict[str, Any]:
    """`body` is that of each facet, ascending; `edge_at` numbers the edge at each midside node.

    Places count from `centre`, since single precision would blur a part far from the origin.
    """
    centre: Floats = (skin.points.min(axis=0) + skin.points.max(axis=0)) / 2
    bodies, lines, edges, segments_before = [], [], [], 0
    for number, own in members(body).items():
        segments = Skin(skin.points, skin.facets[own], skin.facet_face[own]).segments(
            all_edges=False
        )
        curves = skin.curves(segments)
        lines.append(np.stack([curves[:, :-1], curves[:, 1:]], axis=2).reshape(-1, 2, 3))
        numbers = np.zeros(len(segments)) if edge_at is None else edge_at[segments[:, 2]]
        edges.append(np.repeat(numbers, skin.divisions))
        bodies.append(
            {
                "number": number,
                "triangles": [int(own[0]) * len(skin.pattern), len(own) * len(skin.pattern)],
                "lines": [segments_before, len(lines[-1])],
            }
        )
        segments_before += len(lines[-1])
    return {
        "centre": centre.tolist(),
        "size": skin.size,
        "bodies": bodies,
        "places": packed(skin.vertices - centre),
        "normals": packed(np.round(127 * skin.normals), "i1"),
        "faces": packed(np.repeat(skin.facet_face, len(skin.reference))),
        "triangles": packed(skin.triangles, "<u4"),
        "lines": packed(np.concatenate(lines) - centre),
        "edges": packed(np.concatenate(edges), "<u4"),
    }
