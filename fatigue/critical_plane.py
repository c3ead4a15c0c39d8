"""Rainflow damage of the normal and the shear stress on each plane that cuts the surface.

Our own check beside the guideline's sum. It fades out as a path becomes proportional, for which the
guideline's rule holds alone.
"""

import numpy as np

from fatigue.local import LocalConcept
from fatigue.rating import Rating
from fatigue.spectrum import Cycles, Spectrum
from fatigue.sum_rule import SumRule

FULLY_ROTATING = 0.4
"""The other loads over the leading one, from which a duty counts in full on the planes."""


def plane_weight(secondary: np.ndarray) -> np.ndarray:
    return np.minimum(secondary / FULLY_ROTATING, 1)


def critical_planes(concept: LocalConcept, summed: SumRule, rows: np.ndarray) -> Rating:
    """A rating with the same number of rows, one for each plane, for each of these nodes.

    A long history ranks them by its condensed spectrum, and only the worst is counted in full.
    """
    nodes, paths = summed.nodes[rows], list(summed.independent)
    planes = concept.plane_stresses(nodes, summed.leading_cycle(paths[0])[0, rows])
    loads = planes @ concept.stresses.stress[nodes].mT
    swings = []
    for path in paths:
        weights = loads @ path.basis.T
        weights /= np.maximum(np.linalg.norm(weights, axis=-1, keepdims=True), 1e-300)
        swing = concept.plane_swing(nodes, planes, weights @ path.basis, path.origin[None, None])
        share = np.repeat(plane_weight(summed.secondary_in[path][rows]), planes.shape[1])
        swings.append((path, weights.reshape(-1, len(path.basis)), swing, share))

    def rate(chosen: np.ndarray | slice, coarse: bool) -> Rating:
        parts = []
        for path, weights, swing, share in swings:
            swing = swing.taken(lambda array: array.reshape(len(array), -1, 1)[:, chosen])
            counted = path.count(weights[chosen], coarse)
            parts.append(Cycles.of(concept, swing, counted).weighted(share[chosen]))
        cycles = Cycles.joined(parts)
        return Rating(concept, [cycles], [Spectrum.of(concept, cycles)])

    if summed.coarse or not any(path.is_condensed for path in paths):
        return rate(slice(None), summed.coarse)
    ranked = rate(slice(None), True).utilisation()[0].reshape(len(nodes), -1)
    return rate(ranked.argmax(axis=1) + ranked.shape[1] * np.arange(len(nodes)), False)
