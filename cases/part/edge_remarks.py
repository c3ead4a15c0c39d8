"""What the result says about a part's sharp inner edges as a whole."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from cases.casefile.schema.part import PartCase
from cases.part.edge_rating import EdgeRating
from cases.results.part import SHARPEST
from cases.results.remarks import Remark, note


def edge_remarks(case: PartCase, rating: EdgeRating | None) -> Iterator[Remark]:
    """`rating` is None for a given mesh, and for a part without an edge that can be rounded."""
    keys = ["part.edge_radius"] * (case.part.edge_radius is not None) + ["edge"] * bool(case.edge)
    if rating is None:
        if keys:
            yield note(
                f"Without effect: {', '.join(keys)}. It rounds the sharp inner edges of a shape "
                "or CAD file that lie within one body and on no held face."
            )
        return
    edge = rating.stresses.edges.stations.edge
    if count := len(np.unique(edge[rating.counted & ~rating.stated])):
        yield note(
            f"The model has sharp re-entrant edges ({count}) with no stated radius. They are "
            f"assessed with R{SHARPEST:g}, the sharpest that tools leave; set part.edge_radius."
        )
    if count := len(np.unique(edge[rating.counted & rating.stated])):
        yield note(
            f"Sharp inner edges ({count}) are assessed with their stated radius, which the drawing "
            "must give as a minimum. None of them may be a weld, an undercut or a joint."
        )
