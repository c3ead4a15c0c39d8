"""What a scene shows: a part's fields with its points and conditions, and the choice of view."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from geometry.mesh import Floats, Vector
from postproc.fields import Fields


@dataclass(frozen=True, kw_only=True)
class ListedPoint:
    """A listed point, with the values that result.json gives it."""

    name: str
    xyz: Vector
    normal: Vector | None
    static_utilisation: float
    fatigue_utilisation: float | None = None
    life_cycles: float | None = None
    stresses: Mapping[str, tuple[float, float, float, float]] = field(default_factory=dict)
    """Step name to σ1, σ2, σ3 and von Mises."""
    flags: tuple[str, ...] = ()
    """Such as "singular" or "excluded"."""


@dataclass(frozen=True, kw_only=True)
class Boundary:
    """A support or a load."""

    name: str
    is_support: bool
    is_pressure: bool = False
    faces: tuple[int, ...] = ()
    anchors: tuple[Vector, ...] = ()
    centre: Vector = (0.0, 0.0, 0.0)
    force: Vector = (0.0, 0.0, 0.0)
    moment: Vector = (0.0, 0.0, 0.0)
    kind: str = ""
    origin: Vector | None = None
    direction: Vector | None = None
    """These three as in the results' `Condition`."""


@dataclass(frozen=True)
class BoltSymbol:
    """As in the results' `BoltResult`."""

    name: str
    xyz: Vector
    axis: Vector
    grip: float
    head: float
    has_nut: bool


@dataclass(frozen=True, kw_only=True, eq=False)
class Subject:
    name: str
    fields: Fields
    steps: tuple[str, ...]
    factors: Floats
    """(steps, loads)."""
    spots: tuple[ListedPoint, ...]
    boundaries: tuple[Boundary, ...] = ()
    bolts: tuple[BoltSymbol, ...] = ()


@dataclass(frozen=True, kw_only=True)
class View:
    field: str = "utilisation"
    step: int = 0
    spot: int = 0
    """The point that the camera faces and the cut passes through."""
    close_up: bool = False
    cut: str | None = None
    """"x", "y" or "z": the normal of the cutting plane."""
    cut_shift: float = 0.0
    """Of the plane from the point, as a share of the part's extent."""
    deformed: bool = False
    directions: bool = False
    edges: bool = False
    conditions: bool = False
