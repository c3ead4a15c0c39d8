"""The data of the report's rotatable view, which templates/view.js draws."""

from __future__ import annotations

import base64
import zlib
from typing import Any

import numpy as np

from postproc.scenes import quantities
from postproc.scenes.camera import Sight
from postproc.scenes.skin import Skin
from postproc.scenes.subject import Subject, View

_NO_VALUE = 65535


def pack(subject: Subject, surface: Skin, view: View, sight: Sight) -> dict[str, Any]:
    """Nodes and quadratic facets, which the browser subdivides; lengths from the hot spot."""
    nodes = surface.nodes
    renumber = np.zeros(len(surface.points), "<u4")
    renumber[nodes] = np.arange(len(nodes))
    points = surface.points[nodes] - sight.focus
    segments = surface.segments(all_edges=False)
    fields, shades = [], []
    for key in ("utilisation", "mises"):
        values = quantities.at_nodes(subject.fields, key, subject.factors[view.step], nodes)
        scale = quantities.scale(subject, key, values)
        position = np.clip(scale.position(values), 0, 1) * (_NO_VALUE - 1)
        shades.append(np.nan_to_num(position, nan=_NO_VALUE).astype("<u2"))
        value = quantities.at_spot(subject.spots[view.spot], key, subject.steps[view.step])
        fields.append(
            {
                "title": scale.title + (f", step {subject.steps[view.step]}" * (key == "mises")),
                "colours": scale.colours.ravel().tolist(),
                "ticks": [(float(scale.position(np.array(at))), text) for at, text in scale.ticks],
                "value": "" if value is None else quantities.text(key, value),
            }
        )
    # Numbers of neighbouring facets differ little, so their differences compress well.
    facets = np.diff(renumber[surface.facets], axis=0, prepend=np.uint32(0))
    arrays = (points.astype("<f4"), facets, renumber[segments], *shades)
    packed = zlib.compress(b"".join(array.tobytes() for array in arrays), 3)
    seen, spot = points @ sight.axes.T, subject.spots[view.spot]
    gradient = surface.element.gradient(surface.reference)
    return {
        "arrays": base64.b64encode(packed).decode(),
        "counts": (len(nodes), len(surface.facets), len(segments)),
        "shape": surface.element.shape(surface.reference).round(6).tolist(),
        "gradient": gradient.round(6).tolist(),
        "pattern": surface.pattern.ravel().tolist(),
        "divisions": surface.divisions,
        "fields": fields,
        "axes": sight.axes.tolist(),
        "centre": ((seen.min(axis=0) + seen.max(axis=0)) / 2 @ sight.axes).tolist(),
        "extent": np.ptp(seen[:, :2], axis=0).tolist(),
        "size": surface.size,
        "radius": sight.radius,
        "cut": sight.cut and [*sight.cut.normal.tolist(), float(sight.cut.height(sight.focus))],
        "spot": ", ".join((spot.name, *spot.flags)),
        "normal": spot.normal,
    }
