"""The result of one part: its points, and the evidence for its FE model."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from cases.results.assessment import Assessment
from cases.results.bolt import BoltResult
from cases.results.contact import Contact
from cases.results.records import Section

Vector = tuple[float, float, float]
Status = Literal["converged", "unconverged", "singular", "unchecked"]
Verdict = Literal["pass", "fail", "unverified"]

SHARPEST = 0.05
"""mm. An edge with no stated radius passes if it would with this one. Our own choice: a quarter of
the nose radius of a fine turning insert."""

NO_RADIUS = "sharp inner edge"
"""The `artefact` of a point on an edge whose radius is not stated."""


@dataclass(frozen=True, kw_only=True)
class StepStress:
    name: str
    stress: tuple[float, ...]
    """xx, yy, zz, xy, yz, xz in the part's axes."""
    principal: Vector
    """Largest first."""
    directions: tuple[Vector, Vector, Vector]
    mises: float


@dataclass(frozen=True, kw_only=True)
class Point:
    name: str
    xyz: Vector
    status: Status
    mesh_error: float | None
    """Estimated relative error of the stress; None where there is no estimate."""
    steps: tuple[StepStress, ...]
    static_utilisation: float
    fatigue_utilisation: float | None
    fatigue_combined: float | None
    life_cycles: float | None
    """None is unlimited, or not assessed like `fatigue_utilisation`. 0 is outside the method."""
    local: Assessment
    """The assessment that the figures above come from; in a `nominal` case, the nominal one."""
    nominal: Assessment | None = None
    named: bool = True
    """False for a hot spot that the search found."""
    place: str = ""
    """Its feature and position, such as "fillet R1 at x = 100"; empty without a mesh."""
    face: str = ""
    normal: Vector | None = None
    """Outward; None inside the part."""
    singular: bool = False
    """It has no finite stress. On a given mesh its status is "unchecked" all the same."""
    artefact: str | None = None
    """The support, load or edge whose idealisation shapes this stress."""
    idealised_shares: tuple[float, float] = (0.0, 0.0)
    """Of the static and the fatigue utilisation: what the `artefact` may account for, 0 to 1."""
    least_error: float = 0.0
    """The mesh error that stays on any mesh, where the traction of a load or support ends."""
    excluded: str | None = None
    """Name of the exclusion that covers it."""
    could_govern: bool = True
    note: str = ""
    """Why the status is what it is, and the remedy."""
    remedy: str = ""
    """What to change in the case, if its `artefact` stands in the way of a verdict."""
    convergence: tuple[tuple[int, float], ...] = ()
    """Unknowns, and the largest von Mises stress at this place, on each mesh."""
    required_radius: float | None = None
    """On a sharp inner edge: the smallest radius that passes, in mm."""

    @property
    def label(self) -> str:
        """For a reader: its place, and the name by which the tables list it."""
        place = self.place or self.face
        if not place or f"{place} ".startswith(f"{self.name} "):
            return place or self.name
        return f"{self.name} ({place})" if self.named else f"{place} ({self.name})"

    @property
    def mises(self) -> float:
        """The highest of any listed step, MPa. It ranks places that K_p makes equally utilised."""
        return max(step.mises for step in self.steps)

    @property
    def utilisation(self) -> float:
        return max(self.static_utilisation, self.fatigue_utilisation or 0.0)

    @property
    def proven_utilisation(self) -> float:
        """Without the estimates on the safe side: the sum rule, and the lower limit load."""
        return max(self.proven_utilisations)

    @property
    def proven_utilisations(self) -> tuple[float, float]:
        """The static and the fatigue one."""
        static, fatigue = (
            self.local.proven_static_utilisation,
            self.local.proven_fatigue_utilisation,
        )
        return (
            self.static_utilisation if static is None else static,
            (self.fatigue_utilisation or 0.0) if fatigue is None else fatigue,
        )


@dataclass(frozen=True, kw_only=True)
class Step:
    name: str
    factors: tuple[float, ...]
    """One per entry of `Part.loads`."""
    static_only: bool = False
    weights: tuple[float, ...] = ()
    """With contact, one per entry of `Part.states`: the step as a mixture of those."""

    @property
    def field_factors(self) -> tuple[float, ...]:
        """On the fields of the part's VTU file."""
        return self.weights or self.factors


@dataclass(frozen=True, kw_only=True)
class Condition:
    """A support, or one action of a load, as tables and pictures show it."""

    name: str
    kind: Literal[
        "fixed", "symmetry", "elastic", "pivot", "bearing",
        "resultant", "pressure", "bearing pressure", "gravity", "given stresses",
        "cylindrical", "prescribed", "hydrostatic", "displacement", "rotation", "ground",
    ]  # fmt: skip
    description: str
    faces: tuple[int, ...] = ()
    """Values of the mesh file's `face` field."""
    anchors: tuple[Vector, ...] = ()
    """Some places on the selection, for symbols."""
    centre: Vector = (0.0, 0.0, 0.0)
    force: Vector = (0.0, 0.0, 0.0)
    moment: Vector = (0.0, 0.0, 0.0)
    """About `centre`. For a load at factor 1; for a support, its reaction in the worst step."""
    origin: Vector | None = None
    """Where a remote force acts; or a point of the axis of a rotation, or of a liquid's level."""
    direction: Vector | None = None
    """Of that axis, of what is up at that level, or of a displacement."""


@dataclass(frozen=True, kw_only=True)
class Exclusion:
    name: str
    reason: str
    region: str
    utilisation: float
    """The highest within it, which the verdict leaves out."""


@dataclass(frozen=True, kw_only=True)
class MeshRun:
    """One mesh of the refinement, with the checks on its solution."""

    unknowns: int
    elements: int
    quality: float
    """Smallest ratio of min to max det J in any element."""
    method: str
    linear_solver: str
    residual: float
    equilibrium_error: float
    cached: bool = False


@dataclass(frozen=True, kw_only=True)
class Weld:
    """One [[weld]]. Each figure is the highest along it; those of fatigue need cycles. mm, MPa."""

    name: str
    detail: str
    """As assessed: a fillet that carries load counts as such, whatever the case calls it."""
    rules: str
    xyz: Vector
    """The toe at its highest utilisation, or beside it if that is in the throat."""
    normal: Vector
    """Of the plate there."""
    status: Status
    mesh_error: float
    thickness: float
    fat: float
    misalignment: float
    """Of the plate, its class with the thickness factor, and k_m; at the worst toe."""
    hot_spot_stress: float
    """Von Mises' of the structural stress, in any step."""
    static_utilisation: float
    hot_spot_range: float | None = None
    """Across the toe, before k_m."""
    linearised_range: float | None = None
    """At the same place, through the thickness; None on the edge of a plate."""
    along_range: float | None = None
    shear_range: float | None = None
    notch_range: float | None = None
    """The effective notch stress, where it is asked for."""
    throat: float | None = None
    """The smallest; None, like all that follow it, for full penetration."""
    throat_stress: float | None = None
    """√(σ⊥² + 3 (τ⊥² + τ∥²))."""
    throat_utilisation: float | None = None
    """To EN 1993-1-8, under j_ges times the loads."""
    throat_range: float | None = None
    """Of the force across the seam, over the throat; with the wall's bending where that governs."""
    root_utilisation: float | None = None
    toe_utilisation: float | None = None
    fatigue_utilisation: float | None = None
    """The higher of the two before it."""
    by_rules: dict[str, float] = field(default_factory=dict)
    """The same by each set of rules."""
    life_cycles: float | None = None
    """None is unlimited, or not assessed. 0 is outside the method."""

    @property
    def label(self) -> str:
        return f'weld "{self.name}"'

    @property
    def utilisation(self) -> float:
        return max(self.static_utilisation, self.fatigue_utilisation or 0.0)


@dataclass(frozen=True, kw_only=True)
class Part:
    name: str
    unknowns: int
    points: tuple[Point, ...]
    """Named points first, then the hot spots found, most utilised first."""
    verdict: Verdict
    governing_point: str
    reasons: tuple[str, ...] = ()
    """Why the verdict is not "pass"."""
    warnings: tuple[str, ...] = ()
    decisive: bool = True
    """False for a model shown for comparison, which the overall verdict leaves out."""
    description: str = ""
    material: str = ""
    required_cycles: float | None = None
    loads: tuple[str, ...] = ()
    states: tuple[str, ...] = ()
    """With contact, loads do not add up. These were solved, and the fields hold them instead."""
    steps: tuple[Step, ...] = ()
    """Of a long history, the samples that matter."""
    supports: tuple[Condition, ...] = ()
    actions: tuple[Condition, ...] = ()
    exclusions: tuple[Exclusion, ...] = ()
    tolerance: float | None = None
    meshes: tuple[MeshRun, ...] = ()
    sections: tuple[Section, ...] = ()
    """Cuts, beam diagrams and the nominal-stress calculation."""
    file: str | None = None
    """Name of its VTU file; None for a part without a mesh."""
    limit_load_factor: float | None = None
    """Lower bound of the factor on the worst step that collapses it; None where not needed."""
    buckling_factor: float | None = None
    """Lowest positive elastic factor of any step; None where buckling is ruled out."""
    bolts: tuple[BoltResult, ...] = ()
    contacts: tuple[Contact, ...] = ()
    """Faces that only push."""
    welds: tuple[Weld, ...] = ()
    seconds: dict[str, float] = field(default_factory=dict, compare=False)

    def point(self, name: str) -> Point:
        for point in self.points:
            if point.name == name:
                return point
        raise KeyError(f"no point {name!r}; there are: {', '.join(p.name for p in self.points)}")

    @property
    def governing(self) -> Point:
        return self.point(self.governing_point)

    @property
    def governing_weld(self) -> Weld | None:
        """The most utilised weld, if it tops the governing point."""
        above = [weld for weld in self.welds if weld.utilisation > self.governing.utilisation]
        return max(above, key=lambda weld: weld.utilisation, default=None)
