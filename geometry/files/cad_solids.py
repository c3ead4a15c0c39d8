"""What the worker makes of a CAD file, and gets back for each mesh."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from geometry.mesh import Selection


@dataclass(frozen=True)
class Solids:
    """The file's solids in mm, checked and bonded."""

    brep: bytes = field(repr=False)
    body_of_solid: tuple[int, ...]
    """The body of each solid in `brep`; overlaps cut a body into several."""
    volumes: tuple[float, ...]
    """In mm³, of body 1, 2, ..., as OpenCASCADE integrates them."""
    groups: Mapping[str, Selection]
    size: float
    notes: tuple[str, ...]
    doubts: tuple[str, ...] = ()
