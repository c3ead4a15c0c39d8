"""What the solver is given and what it returns. N, mm, MPa, and tonnes for mass."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from geometry.mesh import Floats, Mesh, Selection
from solver.contact.result import ContactResult

Vector = tuple[float, float, float]
ZERO: Vector = (0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Elasticity:
    youngs_modulus: float
    poisson_ratio: float = 0.3
    density: float = 7.85e-9

    @property
    def lame(self) -> tuple[float, float]:
        """λ and μ."""
        shear = self.youngs_modulus / (2 * (1 + self.poisson_ratio))
        return 2 * shear * self.poisson_ratio / (1 - 2 * self.poisson_ratio), shear


@dataclass(frozen=True)
class Resultant:
    """A force and a moment on the faces, spread as beam theory spreads them."""

    on: Selection
    force: Vector = ZERO
    moment: Vector = ZERO
    at: Vector | None = None
    """Where the force acts; None is the centroid of the faces."""

    def moment_about(self, centroid: Floats) -> Floats:
        arm = ZERO if self.at is None else self.at - centroid
        return self.moment + np.cross(arm, self.force)


@dataclass(frozen=True)
class Pressure:
    """Pushes on the faces when positive."""

    on: Selection
    pressure: float


@dataclass(frozen=True)
class BearingPressure:
    """Cosine pressure on the loaded half of a hole or journal, with `force` as its resultant."""

    on: Selection
    force: Vector


@dataclass(frozen=True)
class Hydrostatic:
    """The pressure of a liquid at rest: p = γ · depth below its level, and zero above."""

    on: Selection
    level: float
    """Measured along `up` from the origin."""
    up: Vector
    """A unit vector."""
    specific_weight: float
    """γ = ρ g, in N/mm³."""

    def depth(self, points: Floats) -> Floats:
        """Of (..., 3) points; negative above the level."""
        return self.level - points @ np.array(self.up)

    def pressure_at(self, points: Floats) -> Floats:
        return self.specific_weight * np.maximum(self.depth(points), 0.0)


@dataclass(frozen=True)
class Displacement:
    """Moves the nodes of the prescribed `Fixed` support that is on the same selection."""

    on: Selection
    vector: Vector


@dataclass(frozen=True)
class Gravity:
    acceleration: Vector

    @property
    def field(self) -> Floats:
        """(3, 4): the body force per mass at x is this times (x, y, z, 1), in mm/s²."""
        return np.column_stack([np.zeros((3, 3)), self.acceleration])


@dataclass(frozen=True)
class Rotation:
    """Steady rotation: a body force per mass of ω² times the offset from the axis."""

    speed: float
    """ω, in rad/s."""
    axis: Vector
    """A unit vector."""
    through: Vector = ZERO

    @property
    def field(self) -> Floats:
        """Like that of `Gravity`."""
        outward = self.speed**2 * (np.eye(3) - np.outer(self.axis, self.axis))
        return np.column_stack([outward, -outward @ self.through])


BodyForce = Gravity | Rotation
Action = Resultant | Pressure | BearingPressure | Hydrostatic | Displacement | BodyForce


def field_at(field: Floats, points: Floats) -> Floats:
    """(..., 3) or (..., loads, 3): a (3, 4) or (loads, 3, 4) body force at (..., 3) points."""
    return np.tensordot(points, field[..., :3], axes=(-1, -1)) + field[..., 3]


@dataclass(frozen=True)
class Load:
    """Actions that always rise and fall together; solved once."""

    name: str
    actions: tuple[Action, ...]

    @property
    def body_force(self) -> Floats:
        """(3, 4): the sum of the `field` of its gravity and its rotation."""
        fields = (action.field for action in self.actions if isinstance(action, BodyForce))
        return sum(fields, np.zeros((3, 4)))


@dataclass(frozen=True)
class Fixed:
    """No displacement at any node along the named axes, such as "xz"."""

    name: str
    on: Selection
    axes: str = "xyz"
    prescribed: bool = False
    """A load's `Displacement` moves it. Under every other load it holds at zero."""


Motion = Literal["axial", "radial", "tangential"]


@dataclass(frozen=True)
class Cylindrical:
    """No displacement in the named directions at any node of coaxial cylindrical faces."""

    name: str
    on: Selection
    motions: tuple[Motion, ...]


@dataclass(frozen=True)
class Symmetry:
    """Flat faces, of any direction, that slide in their plane."""

    name: str
    on: Selection


@dataclass(frozen=True)
class Elastic:
    """A bed of springs, in MPa per mm, across the faces and along them."""

    name: str
    on: Selection
    normal_stiffness: float
    shear_stiffness: float = 0.0


@dataclass(frozen=True)
class Pivot:
    """Holds the mean displacement of the faces along the named axes; they may turn and deform."""

    name: str
    on: Selection
    axes: str = "xyz"


@dataclass(frozen=True)
class Bearing:
    """Holds cylindrical faces radially and lets them spin.

    Free to tilt, it takes a force alone, as a cosine pressure all round. Held, it takes a tilting
    moment too: as a bush of `stiffness` in MPa per mm, or without one, on average and rigidly.
    Free to tilt and with a `stiffness`, it shifts as far as that bush would.
    """

    name: str
    on: Selection
    tilt: Literal["free", "held"] = "free"
    axial: bool = False
    stiffness: float | None = None


@dataclass(frozen=True)
class Ground:
    """Rigid ground of the faces' own shape, which only pushes."""

    name: str
    on: Selection
    friction: float = 0.0
    play: float = 0.0
    """In mm, on the diameter of a cylinder and otherwise the gap; negative for an interference."""
    stiffness: float | None = None
    """Of a seat that gives way across the faces, in MPa per mm."""


Support = Fixed | Cylindrical | Symmetry | Elastic | Pivot | Bearing | Ground


@dataclass(frozen=True)
class Sliding:
    """Faces of separate bodies that only push on each other; `on` holds those of both sides."""

    name: str
    on: Selection
    friction: float = 0.0
    play: float | None = None
    """As for `Ground`; None leaves the gap as the mesh has it."""


@dataclass(frozen=True)
class State:
    """Loads that act together on a part with contact, where they do not superpose."""

    name: str
    factors: tuple[float, ...]
    """One for each load."""
    level: int = 0
    """0 with the least preload of each bolt, and 1 with the greatest."""


@dataclass(frozen=True)
class BoltHead:
    """The ring of a flat face on which a head or nut bears, or the wall of a tapped hole."""

    faces: tuple[int, ...]
    centre: Vector
    hole: float
    diameter: float
    thread: Vector | None = None
    """In a tapped hole: from its mouth at `centre` to where the thread no longer bears."""


@dataclass(frozen=True)
class Bolt:
    """A preloaded beam between two heads, or from one head to rigid ground."""

    name: str
    heads: tuple[BoltHead, ...]
    axis: Vector
    """A unit vector, out of the face under the first head."""
    grip: float
    compliances: tuple[float, float, float, float]
    """In tension and in shear, mm/N; in bending and in torsion, rad/(N·mm)."""
    preloads: tuple[float, float]
    """The least and the greatest, reached with no other load."""


@dataclass(frozen=True, eq=False)
class Problem:
    mesh: Mesh
    materials: Mapping[int, Elasticity]
    """By body number."""
    welded: frozenset[tuple[int, int]] = field(default=frozenset(), kw_only=True)
    """Pairs of faces, the lower number first, whose sharp edges belong to a weld."""
    supports: tuple[Support, ...]
    loads: tuple[Load, ...]
    bolts: tuple[Bolt, ...] = ()
    contacts: tuple[Sliding, ...] = ()
    states: tuple[State, ...] = ()
    """With contact, these are solved in place of each load on its own."""

    @property
    def has_contact(self) -> bool:
        grounded = any(isinstance(each, Ground) for each in self.supports)
        return bool(self.contacts or self.bolts or grounded)

    @property
    def mixture(self) -> Floats:
        """(columns of the solution, loads): the factor on each load in each."""
        if not self.states:
            return np.eye(len(self.loads))
        return np.array([state.factors for state in self.states], dtype=float)


@dataclass(frozen=True, eq=False)
class Solution:
    """The response to each load on its own, first axis; steps are sums of these.

    With contact, that axis runs over `Problem.states`, except in `applied` and `load_magnitude`.
    """

    displacement: Floats
    """(loads, nodes, 3)."""
    traction: Floats
    """(loads, facets, nodes per facet, 3): applied, plus that of springs, pivots and bearings."""
    held_facets: NDArray[np.bool_]
    """(facets,): on a support that holds every node, so that `traction` is not the whole of it."""
    applied: Floats
    """(loads, actions of the longest load, 6): force, and moment about the origin."""
    reactions: Floats
    """(loads, supports, 6): force on the part, and moment about the origin."""
    free_motions: tuple[str, ...]
    """Rigid-body motions that no support holds, such as "rotation about x"."""
    imbalance: Floats
    """(loads, free motions): net load along each, in N, taken up by the part's inertia."""
    load_magnitude: Floats
    """(loads,): sum of the nodal forces' lengths, the scale for equilibrium."""
    residual: float
    """Largest |K u − f| / |f|."""
    equilibrium_error: float
    """Largest |loads + reactions| relative to the load."""
    unknowns: int
    method: Literal["solid", "axisymmetric"]
    linear_solver: str
    seconds: Mapping[str, float]
    """By phase."""
    imbalance_allowance: Floats
    """(loads, free motions): the imbalance, in N, that rounded input and faceting explain."""
    body_force: Floats | None = None
    """(loads, 3, 4): `Load.body_force` of each; None if all are zero."""
    contact: ContactResult | None = None
