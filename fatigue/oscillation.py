"""A load that moves to and fro along one line, and the rating of such loads from several duties.

The guideline applies Miner's rule to each component and then combines them, which needs cycles
that keep their components in one proportion. So each duty heads a family, in which the others
count as far as their stress resembles its own. Beside that, all cycles add their damage as a_v.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fatigue.concept import Concept
from fatigue.load_path import Counted, Straight
from fatigue.rating import Rating
from fatigue.spectrum import Cycles, Spectrum, take_rows

_FAMILY_SINE = 0.5
"""Of the angle between two stress tensors, at which a duty has faded out of a family."""


@dataclass(frozen=True, eq=False)
class Oscillation:
    """Load factors offset + signal·direction, each (nodes, loads), with the signal counted."""

    direction: np.ndarray
    offset: np.ndarray
    counted: Counted
    heading: bytes | int  # the same for parallel ones
    cycles: Cycles
    weight: np.ndarray  # (nodes,): the share of its utilisation that `cycles` hold

    @classmethod
    def of(
        cls,
        concept: Concept,
        nodes: np.ndarray,
        direction: np.ndarray,
        offset: np.ndarray,
        counted: Counted,
        heading: bytes | int,
    ) -> "Oscillation":
        swing = concept.swing(nodes, direction[:, None], offset[:, None])
        cycles = Cycles.of(concept, swing, counted)
        return cls(direction, offset, counted, heading, cycles, np.ones(len(nodes)))

    @classmethod
    def of_line(
        cls, concept: Concept, nodes: np.ndarray, line: Straight, coarse: bool
    ) -> "Oscillation":
        shape = (len(nodes), len(line.origin))
        direction, offset = (np.broadcast_to(a, shape) for a in (line.basis, line.origin))
        counted = line.condensed if coarse else line.cycles
        return cls.of(concept, nodes, direction, offset, counted, line.heading)

    def weighted(self, weight: np.ndarray) -> "Oscillation":
        return replace(self, cycles=self.cycles.weighted(weight), weight=self.weight * weight)

    def rows(self, rows: np.ndarray) -> "Oscillation":
        return Oscillation(
            self.direction[rows],
            self.offset[rows],
            self.counted.rows(rows),
            self.heading,
            take_rows(self.cycles, rows),
            self.weight[rows],
        )


def rate(concept: Concept, nodes: np.ndarray, loads: Sequence[Sequence[Oscillation]]) -> Rating:
    """From the oscillations of each independent load, one for each path."""
    cycles, spectra = [], []
    for load in loads:
        cycles.append(Cycles.joined([each.cycles for each in load]))
        heads = {each.heading: each for each in load}
        families = (_family(concept, nodes, head, load) for head in heads.values())
        spectrum = Spectrum.of(concept, cycles[-1])
        spectra.append(replace(spectrum, families=tuple(families) if len(heads) > 1 else ()))
    return Rating(concept, cycles, spectra)


def _family(
    concept: Concept, nodes: np.ndarray, head: Oscillation, load: Sequence[Oscillation]
) -> Spectrum:
    """Each is projected on the stress of `head`, and weighted by how little that changes it."""
    coordinates, members = concept.shape_coordinates[nodes], []
    for each in load:
        if each.heading == head.heading:
            members.append(each.cycles)
            continue
        own, other, offset = (
            (factors[:, None] @ coordinates)[:, 0]
            for factors in (each.direction, head.direction, each.offset)
        )
        along = _component(own, other)
        sine = np.sqrt(np.maximum(1 - along * _component(other, own), 0))
        weight = each.weight * np.maximum(1 - sine / _FAMILY_SINE, 0)
        if weight.any():
            direction = along[:, None] * head.direction
            # It turns about its state of least stress, which no choice of unit loads moves.
            offset = each.offset - _component(offset, own)[:, None] * (each.direction - direction)
            swing = concept.swing(nodes, direction[:, None], offset[:, None])
            members.append(Cycles.of(concept, swing, each.counted).weighted(weight))
    return Spectrum.of(concept, Cycles.joined(members))


def _component(vector: np.ndarray, base: np.ndarray) -> np.ndarray:
    """The multiple of `base` that lies closest to `vector`, row by row."""
    return (vector * base).sum(axis=1) / np.maximum((base * base).sum(axis=1), 1e-200)
