"""What the analysis asks of a part: a mesh, as fine as it is told."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol, runtime_checkable

from geometry.mesh import Mesh

LEVEL_FACTOR = 0.8
"""Each level shrinks every default element size by this factor."""

SPOT_GROWTH = 0.4
"""Growth of an unstructured mesh's element size per unit of distance beyond a spot's radius."""


@dataclass(frozen=True)
class Spot:
    """Elements within `radius` of `xyz` are at most `size` long.

    A swept mesh takes `size` across the sweep, and stays longer along it.
    """

    xyz: tuple[float, float, float]
    size: float
    radius: float = 0.0
    stretched: bool = False
    """Where a mesh is subdivided on a long fillet, its elements may stay longer along that."""


@dataclass(frozen=True)
class Refinement:
    """Level 0 without spots is the coarsest mesh that finds the hot spots."""

    level: int = 0
    spots: tuple[Spot, ...] = ()
    scale: float = 1.0
    """The user's factor on all default element sizes."""
    max_unknowns: int = 3_000_000
    """Beyond this, meshing raises MeshTooLargeError, where it can before it starts."""

    @property
    def size_factor(self) -> float:
        return self.scale * LEVEL_FACTOR**self.level


@dataclass(frozen=True)
class Subdivision:
    """The mesh of `parent`, with elements split round the spots and wherever `cells` says."""

    parent: Refinement | Subdivision
    spots: tuple[Spot, ...] = ()
    cells: tuple[int, ...] = ()
    """Of the parent's mesh; each is halved at least once."""
    max_unknowns: int = 3_000_000


class Model(Protocol):
    """A parametric shape, a CAD file or a given mesh."""

    @property
    def refinable(self) -> bool:
        """False for a given mesh, which is solved as it is."""

    def mesh(self, refinement: Refinement) -> Mesh:
        """A mesh of checked quality; the same arguments give the same mesh."""

    def fingerprint(self) -> str:
        """Text that differs whenever the meshes would: dimensions, or the file's content."""


@runtime_checkable
class Subdividing(Protocol):
    """A model that can make a mesh finer in places, and leave the rest as it is."""

    def subdivide(self, mesh: Mesh, subdivision: Subdivision) -> Mesh:
        """`mesh` is that of the subdivision's parent."""
