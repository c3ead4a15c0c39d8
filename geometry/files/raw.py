"""A mesh as a file has it, before any check: the one form that all readers deliver."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from geometry.mesh import Floats, Indices

SOLID_CORNERS = {"tetra": 4, "tetra10": 4, "hexahedron": 8, "hexahedron20": 8, "hexahedron27": 8}

MARKER_CORNERS = {
    "vertex": 1,
    "line": 2,
    "line3": 2,
    "triangle": 3,
    "triangle6": 3,
    "quad": 4,
    "quad8": 4,
    "quad9": 4,
}
"""Elements that only mark a part of the solid mesh, and how many corners they have."""

VERTICALS_LAST = [*range(12), 16, 17, 18, 19, 12, 13, 14, 15]
"""To VTK order from a 20-node hexahedron that lists its vertical edges before the top ones."""


class State(Enum):
    """What a stress field of a result file is."""

    STATIC = auto()
    """An elastic load state: the end of a static step."""
    ON_THE_WAY = auto()
    """An increment whose stresses lie between the start and the end of its step."""
    OFF_THE_WAY = auto()
    """An increment beyond them."""
    TRANSIENT = auto()
    """One instant of a history."""
    MODE = auto()
    BUCKLING_LOAD = auto()
    """The load to which buckling factors refer."""
    HARMONIC = auto()
    INELASTIC = auto()


def _nothing() -> Indices:
    return np.empty(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class RawBlock:
    """Elements of one kind, named as in meshio, in VTK node order."""

    kind: str
    nodes: Indices
    """(m, nodes of an element): node numbers."""
    numbers: Indices
    """(m,): unique within the file."""


@dataclass(frozen=True, eq=False)
class NamedSet:
    """Where names collide, the earlier set keeps its name."""

    name: str
    nodes: Indices = field(default_factory=_nothing)
    elements: Indices = field(default_factory=_nothing)


@dataclass(frozen=True, eq=False)
class RawMesh:
    points: Floats
    """(n, 3) in the file's unit."""
    node_numbers: Indices
    blocks: list[RawBlock]
    sets: list[NamedSet] = field(default_factory=list)
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    is_deck: bool = False
    """In a solver's deck, lines and surfaces beside the solid are beams and shells."""
    tensors: dict[str, Floats] = field(default_factory=dict)
    """(n, 6) or (n, 9); NaN where a value is missing."""
    stress_names: tuple[str, ...] = ()
    """The tensors that are known to be stresses."""
    scalars: dict[str, Floats] = field(default_factory=dict)
    displacements: dict[str, Floats] = field(default_factory=dict)
    labels: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """Names of a tensor's components, maybe empty; by default xx, yy, zz, xy, yz, xz."""
    states: dict[str, State] = field(default_factory=dict)
    """Of tensors and scalars; by default static."""
    materials: tuple[str, ...] = ()
    """The sets that stand for the file's materials."""
    merged_into: Indices | None = None
    """(n,): where cells had points of their own, the coincident point that the blocks use."""


def numbered_blocks(kinds_and_nodes: list[tuple[str, np.ndarray]]) -> list[RawBlock]:
    """Blocks whose elements count from 1, for formats without element numbers."""
    blocks, start = [], 1
    for kind, nodes in kinds_and_nodes:
        blocks.append(
            RawBlock(kind, np.asarray(nodes, dtype=np.int64), start + np.arange(len(nodes)))
        )
        start += len(nodes)
    return blocks
