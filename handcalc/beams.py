"""Force and deflection lines of a straight prismatic beam on any number of rigid supports.

x runs along the beam and y up. Forces and deflections are positive upward, applied moments
anticlockwise. A positive bending moment sags, a positive normal force pulls, and V = dM/dx.

>>> beam = solve_beam(2000, [BeamSupport(0), BeamSupport(2000)], [BeamLoad(1000, force=-3000)])
>>> round(beam.max_moment().value), round(beam.reactions[0].force)
(1500000, 1500)
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from handcalc.check import Calculation, Given, derive
from handcalc.errors import (
    InputError,
    require,
    require_below,
    require_finite,
    require_non_negative,
    require_positive,
)
from handcalc.sections import Section

Side = Literal["left", "right"]


@dataclass(frozen=True)
class BeamLoad:
    """Forces and a moment on a beam.

    Args:
        x: Where they act, in mm.
        force, axial: Across the beam and along it, in N.
        moment: In N·mm.
        width: The length in mm over which their totals spread evenly about x.
    """

    x: float
    force: float = 0.0
    axial: float = 0.0
    moment: float = 0.0
    width: float = 0.0

    def __post_init__(self) -> None:
        require_finite(x=self.x, force=self.force, axial=self.axial, moment=self.moment)
        require_non_negative(width=self.width)


def line_load(start: float, end: float, intensity: float) -> BeamLoad:
    """A uniform load of `intensity` N/mm from `start` to `end`, in mm."""
    require_below("start", start, end, "end")
    return BeamLoad((start + end) / 2, intensity * (end - start), width=end - start)


@dataclass(frozen=True)
class BeamSupport:
    """A rigid support.

    Args:
        x: Where it stands, in mm.
        kind: A roller holds y, a hinge x too, and a clamp the rotation too.
        width: Of a pad in mm, over which the reaction spreads evenly; its centre is held.
    """

    x: float
    kind: Literal["roller", "hinge", "clamp"] = "roller"
    width: float = 0.0

    def __post_init__(self) -> None:
        require_finite(x=self.x)
        require_non_negative(width=self.width)
        kinds = ("roller", "hinge", "clamp")
        require(self.kind in kinds, "kind", f"is {self.kind!r}; choose roller, hinge or clamp")


@dataclass(frozen=True)
class Beam:
    """A solved beam, from `solve_beam`. Its lines take one position or an array.

    Attributes:
        start, end: In mm.
        loads: As given.
        reactions: In the order of the supports.
        bending_stiffness: E·I in N·mm²; None without a section.
        shear_stiffness: G·κ·A in N; infinite for Bernoulli's beam.
        start_deflection, start_rotation: In mm and rad.
    """

    start: float
    end: float
    loads: tuple[BeamLoad, ...]
    reactions: tuple[BeamLoad, ...]
    bending_stiffness: float | None
    shear_stiffness: float
    start_deflection: float
    start_rotation: float

    def normal_force(self, x: ArrayLike, side: Side = "right") -> np.ndarray:
        """In N, at `x` in mm; `side` decides at a jump."""
        return -self._line(x, side, axial=0)

    def shear_force(self, x: ArrayLike, side: Side = "right") -> np.ndarray:
        """In N, at `x` in mm; `side` decides at a jump."""
        return self._line(x, side, force=0)

    def moment(self, x: ArrayLike, side: Side = "right") -> np.ndarray:
        """In N·mm, at `x` in mm; `side` decides at a jump."""
        return self._line(x, side, force=1) - self._line(x, side, moment=0)

    def deflection(self, x: ArrayLike) -> np.ndarray:
        """In mm, at `x` in mm."""
        if self.bending_stiffness is None:
            raise InputError("section", "is needed for a deflection; pass it to solve_beam")
        at = self._inside(x)
        elastic = sum(
            _deflection(load, at, self.bending_stiffness, self.shear_stiffness)
            for load in self.loads + self.reactions
        )
        return self.start_deflection + self.start_rotation * (at - self.start) + elastic

    def max_deflection(self) -> tuple[float, float]:
        """Position and value of the largest deflection in mm, found to a 2000th of the length."""
        x = np.union1d(np.linspace(self.start, self.end, 2001), self._breaks())
        line = self.deflection(x)
        index = np.argmax(np.abs(line))
        return float(x[index]), float(line[index])

    @property
    def max_moment_position(self) -> float:
        return self._moment_peak()[0]

    def max_moment(self) -> Calculation:
        """The bending moment of the largest magnitude in N·mm, with its sign."""
        return self.moment_at(*self._moment_peak()).named("Largest bending moment")

    def moment_at(self, x: float, side: Side = "right") -> Calculation:
        """`moment` on that `side` of `x`, as a written sum over what acts to the left."""
        at = self._inside(x)
        inputs: dict[str, Given] = {}
        terms = ""
        for k, load in enumerate(sorted(self.loads + self.reactions, key=lambda a: a.x), 1):
            share = float(_integral(load, at, 0, self._includes(at, side)))
            if share and load.force:
                arm = float(_integral(load, at, 1)) / share
                inputs |= {f"F_{k}": (share * load.force, "N"), f"a_{k}": (arm, "mm")}
                terms += f" + F_{k} · a_{k}" if arm else ""
            if share and load.moment:
                inputs[f"M_{k}"] = (share * load.moment, "N·mm")
                terms += f" − M_{k}"
        equation = "M = " + (terms.removeprefix(" + ").strip() or "0")
        source = f"Moments of all that acts to the left of x = {x:g} mm"
        return derive(f"Bending moment at {x:g} mm", equation, "N·mm", inputs, source=source)

    def _moment_peak(self) -> tuple[float, Side]:
        breaks = self._breaks()
        sides: tuple[Side, Side] = ("left", "right")
        candidates = [(x, side) for x in breaks for side in sides]
        for a, b in pairwise(breaks):  # between two breaks the moment is a parabola
            first, last = self.moment(a, "right"), self.moment(b, "left")
            curvature = first - 2 * self.moment((a + b) / 2) + last
            if abs(first - last) < 2 * abs(curvature):
                vertex = (a + b) / 2 + (b - a) * (first - last) / (4 * curvature)
                candidates.append((min(max(float(vertex), a), b), "right"))
        return max(candidates, key=lambda place: abs(float(self.moment(*place))))

    def _breaks(self) -> list[float]:
        edges = [a.x + sign * a.width / 2 for a in self.loads + self.reactions for sign in (-1, 1)]
        return np.unique(np.clip([self.start, self.end, *edges], self.start, self.end)).tolist()

    def _inside(self, x: ArrayLike) -> np.ndarray:
        at = np.asarray(x, dtype=float)
        slack = 1e-9 * (self.end - self.start)
        inside = np.all((at >= self.start - slack) & (at <= self.end + slack))
        require(inside, "x", f"lies off the beam; stay within {self.start:g} to {self.end:g}")
        return np.clip(at, self.start, self.end)

    def _includes(self, x: np.ndarray, side: Side) -> np.ndarray:
        """Whether a load exactly at x counts. At either end the value inside the beam is meant."""
        require(side in ("left", "right"), "side", f"is {side!r}; choose 'left' or 'right'")
        return x < self.end if side == "right" else x <= self.start

    def _line(self, x: ArrayLike, side: Side, **order: int) -> np.ndarray:
        at = self._inside(x)
        includes = self._includes(at, side)
        ((part, times),) = order.items()
        actions = self.loads + self.reactions
        return np.sum([getattr(a, part) * _integral(a, at, times, includes) for a in actions], 0)


def solve_beam(
    length: float,
    supports: Sequence[BeamSupport],
    loads: Sequence[BeamLoad],
    section: Section | None = None,
    *,
    theory: Literal["bernoulli", "timoshenko"] = "timoshenko",
    youngs_modulus: float = 210_000.0,
    poisson: float = 0.3,
    start: float = 0.0,
) -> Beam:
    """Solve a beam to first order.

    Args:
        length: In mm.
        supports: Two or more, or one clamp.
        loads: All that acts on it, its weight included.
        section: Without it there are no deflections, and redundant reactions follow Bernoulli.
        theory: "timoshenko" adds the deflection by shear.
        youngs_modulus, poisson: E in MPa, and ν.
        start: The x of its left end, in mm.
    """
    require_positive(length=length, youngs_modulus=youngs_modulus)
    require(-1 < poisson <= 0.5, "poisson", f"is {poisson:g}; steel has 0.3, and 0.5 is the most")
    require(theory in ("bernoulli", "timoshenko"), "theory", "must be 'bernoulli' or 'timoshenko'")
    end = start + length
    for argument, items in (("supports", supports), ("loads", loads)):
        for item in items:
            overhang = max(start - item.x, item.x - end) + item.width / 2
            require(
                overhang <= 1e-9 * length,
                argument,
                f"the one at x = {item.x:g} reaches off the beam; keep to {start:g} to {end:g}",
            )
    places = {support.x for support in supports}
    require(len(places) == len(supports), "supports", "two share a position; remove one")
    require(
        len(places) > 1 or any(support.kind == "clamp" for support in supports),
        "supports",
        "let the beam move; give two supports or a clamp",
    )
    bending = youngs_modulus * section.second_moment if section else length**3
    shear = math.inf
    if section and theory == "timoshenko":
        shear = youngs_modulus / (2 * (1 + poisson)) * section.shear_area
    reactions, offset, rotation = _transverse(supports, loads, start, end, bending, shear)
    axial = _axial(supports, loads)
    reactions = [replace(r, axial=force) for r, force in zip(reactions, axial, strict=True)]
    stiffness = bending if section else None
    return Beam(start, end, tuple(loads), tuple(reactions), stiffness, shear, offset, rotation)


def _transverse(
    supports: Sequence[BeamSupport],
    loads: Sequence[BeamLoad],
    start: float,
    end: float,
    bending: float,
    shear: float,
) -> tuple[list[BeamLoad], float, float]:
    """Reactions, and the deflection and rotation at the start, from balance and fit."""
    held = np.array([s.x for s in supports])
    clamps = [s for s in supports if s.kind == "clamp"]
    clamped = np.array([s.x for s in clamps])

    def effect(load: BeamLoad) -> np.ndarray:
        turn = load.force * _integral(load, clamped, 2) - load.moment * _integral(load, clamped, 1)
        balance = [load.force, load.force * (end - load.x) - load.moment]
        return np.concatenate([balance, _deflection(load, held, bending, shear), turn / bending])

    columns = [effect(BeamLoad(s.x, force=1.0, width=s.width)) for s in supports]
    columns += [effect(BeamLoad(s.x, moment=1.0, width=s.width)) for s in clamps]
    columns.append(np.concatenate([[0, 0], np.ones_like(held), np.zeros_like(clamped)]))
    columns.append(np.concatenate([[0, 0], held - start, np.ones_like(clamped)]))
    applied = sum(map(effect, loads), np.zeros(len(columns)))
    solution = np.linalg.solve(np.transpose(columns), -applied).tolist()
    moments = dict(zip(clamps, solution[len(supports) :], strict=False))
    reactions = [
        BeamLoad(s.x, force, moment=moments.get(s, 0.0), width=s.width)
        for s, force in zip(supports, solution, strict=False)
    ]
    return reactions, solution[-2], solution[-1]


def _axial(supports: Sequence[BeamSupport], loads: Sequence[BeamLoad]) -> list[float]:
    anchors = [s for s in supports if s.kind != "roller"]
    if not any(load.axial for load in loads):
        return [0.0] * len(supports)
    require(anchors, "supports", "are all rollers under an axial load; make one a hinge")
    held = np.array([s.x for s in anchors])

    def effect(load: BeamLoad) -> np.ndarray:
        return load.axial * np.concatenate([[1.0], _integral(load, held, 1)])

    columns = [effect(BeamLoad(s.x, axial=1.0, width=s.width)) for s in anchors]
    columns.append(np.concatenate([[0.0], np.ones_like(held)]))
    solution = np.linalg.solve(np.transpose(columns), -np.sum([effect(a) for a in loads], 0))
    forces = dict(zip(anchors, solution.tolist(), strict=False))
    return [forces.get(s, 0.0) for s in supports]


def _deflection(load: BeamLoad, x: np.ndarray, bending: float, shear: float) -> np.ndarray:
    bent = load.force * _integral(load, x, 3) - load.moment * _integral(load, x, 2)
    return bent / bending - load.force * _integral(load, x, 1) / shear


def _integral(
    load: BeamLoad, x: np.ndarray, times: int, includes: np.ndarray | bool = True
) -> np.ndarray:
    """Macaulay's bracket: the share of a unit load left of x, integrated `times` times."""
    if load.width > 0:
        near, far = (np.maximum(x - load.x + sign * load.width / 2, 0) for sign in (1, -1))
        power = times + 1
        return (near**power - far**power) / (math.factorial(power) * load.width)
    if times == 0:
        return np.where(x == load.x, includes, x > load.x).astype(float)
    return np.maximum(x - load.x, 0) ** times / math.factorial(times)
