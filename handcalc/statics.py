"""Equilibrium of one rigid body in a plane. N and mm; angles in degrees, anticlockwise from +x.

>>> supports = [Support("A", "hinge", x=0), Support("B", "roller", x=1000)]
>>> solve_reactions([Force(800, DOWN, x=250)], supports)["B"].force.value
200.0
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from handcalc.check import Calculation, Check, Given, Worksheet, derive
from handcalc.errors import InputError, require, require_finite, require_positive

DOWN = -90.0
UP = 90.0


@dataclass(frozen=True)
class Force:
    """A force of `magnitude` in N along `angle` in degrees, acting at `x` and `y` in mm."""

    magnitude: float
    angle: float
    x: float
    y: float = 0.0

    def __post_init__(self) -> None:
        require_finite(magnitude=self.magnitude, angle=self.angle, x=self.x, y=self.y)

    @property
    def fx(self) -> float:
        return self.magnitude * math.cos(math.radians(self.angle))

    @property
    def fy(self) -> float:
        return self.magnitude * math.sin(math.radians(self.angle))


@dataclass(frozen=True)
class Couple:
    """A pure `moment`."""

    moment: float
    """Anticlockwise, in N·mm."""


@dataclass(frozen=True)
class Support:
    """A support of the body.

    Args:
        name: The index of its reactions' symbols, such as "A".
        kind: A "roller" (or a rod) acts along `angle` only; a "hinge" holds x and y; a "clamp" the
            rotation too.
        x, y: In mm.
        angle: In degrees.
    """

    name: str
    kind: Literal["roller", "hinge", "clamp"]
    x: float
    y: float = 0.0
    angle: float = UP

    def __post_init__(self) -> None:
        require_finite(x=self.x, y=self.y, angle=self.angle)
        require(self.kind in _PARTS, "kind", f"is {self.kind!r}; choose roller, hinge or clamp")


@dataclass(frozen=True)
class Reaction(Worksheet):
    """What a support exerts on the body, in N and N·mm."""

    components: tuple[Calculation, ...]
    """The x, y and moment parts of a hinge or clamp, as they were solved."""
    force: Calculation
    """The resultant; for a roller or rod it is signed along its `angle`."""
    fx: float
    fy: float
    moment: float

    @property
    def angle(self) -> float:
        return math.degrees(math.atan2(self.fy, self.fx))


_PARTS = {"roller": ("",), "hinge": ("x", "y"), "clamp": ("x", "y", "moment")}


def solve_reactions(
    loads: Sequence[Force | Couple], supports: Sequence[Support]
) -> dict[str, Reaction]:
    """The reactions of a statically determinate body, by support name.

    Each comes from one equation: moments about the point where the other two unknowns meet,
    or forces across them if they are parallel.

    Args:
        loads: All that acts on the body.
        supports: With three unknown reactions in all, such as a hinge and a roller.
    """
    names = [support.name for support in supports]
    require(len(set(names)) == len(names), "supports", "share a name; give each its own")
    unknowns = [(support, part) for support in supports for part in _PARTS[support.kind]]
    require(
        len(unknowns) == 3,
        "supports",
        f"have {len(unknowns)} unknown reactions; give exactly 3, such as a hinge and a roller",
    )
    actions = np.array([_unit_action(_as_load(*unknown)) for unknown in unknowns])
    origin = supports[0]
    size = max(math.hypot(s.x - origin.x, s.y - origin.y) for s in supports) or 1.0
    if abs(np.linalg.det(actions)) < 1e-9 * size:
        raise InputError("supports", "let the body move; their lines must not meet in one point")
    solved: dict[str, list[Calculation]] = {name: [] for name in names}
    for index, (support, part) in enumerate(unknowns):
        motion = np.cross(actions[index - 1], actions[index - 2])
        solved[support.name].append(_solve_one(support, part, motion, size, loads))
    return {support.name: _reaction(support, solved[support.name]) for support in supports}


def _as_load(support: Support, part: str) -> Force | Couple:
    if part == "moment":
        return Couple(1.0)
    return Force(1.0, {"": support.angle, "x": 0.0, "y": UP}[part], support.x, support.y)


def _unit_action(load: Force | Couple) -> np.ndarray:
    """(F_x, F_y, M about the origin) of a load of size one."""
    if isinstance(load, Couple):
        return np.array([0.0, 0.0, 1.0])
    c, s = math.cos(math.radians(load.angle)), math.sin(math.radians(load.angle))
    return np.array([c, s, load.x * s - load.y * c])


def _solve_one(
    support: Support, part: str, motion: np.ndarray, size: float, loads: Sequence[Force | Couple]
) -> Calculation:
    """Virtual work in the rigid `motion` that the other two unknowns allow."""
    slide = math.hypot(motion[0], motion[1])
    if abs(motion[2]) * size > 1e-12 * slide:
        motion, unit = motion / motion[2], "mm"
        pole = np.round([-motion[1], motion[0]], 6) + 0.0
        source = f"Moments about ({pole[0]:g}, {pole[1]:g}); a are lever arms, anticlockwise"
    else:
        motion, unit = motion / slide, ""
        direction = math.degrees(math.atan2(motion[1], motion[0]))
        source = f"Forces along {round(direction, 6) + 0.0:g}°; a are direction cosines"

    def arm(load: Force | Couple) -> float:
        return round(float(_unit_action(load) @ motion), 10)

    inputs: dict[str, Given] = {"a": (arm(_as_load(support, part)), unit)}
    terms = []
    for k, load in enumerate(loads, 1):
        if arm(load) == 0:
            continue
        if isinstance(load, Couple):
            inputs[f"M_{k}"] = (load.moment, "N·mm")
            terms.append(f"M_{k}")
        else:
            inputs |= {f"F_{k}": (load.magnitude, "N"), f"a_{k}": (arm(load), unit)}
            terms.append(f"F_{k} · a_{k}")
    total = f"−({' + '.join(terms) or '0'})"
    if part == "moment":
        title, equation = f"Moment at {support.name}", f"M_{support.name} = {total}"
        return derive(title, equation, "N·mm", inputs, source=source)
    title = f"Reaction at {support.name}" + (f" along {part}" if part else "")
    return derive(title, f"F_{support.name}{part} = {total} / a", "N", inputs, source=source)


def _reaction(support: Support, parts: list[Calculation]) -> Reaction:
    if support.kind == "roller":
        force = Force(parts[0].value, support.angle, support.x, support.y)
        return Reaction((), parts[0], force.fx, force.fy, 0.0)
    resultant = derive(
        f"Reaction at {support.name}",
        f"F_{support.name} = √(F_x² + F_y²)",
        "N",
        {"F_x": parts[0], "F_y": parts[1]},
    )
    moment = parts[2].value if support.kind == "clamp" else 0.0
    return Reaction(tuple(parts), resultant, parts[0].value, parts[1].value, moment)


Levers = Sequence[tuple[float, float]]
"""(force, lever arm) pairs about one pivot."""


def balancing_force(loads: Levers, arm: float) -> Calculation:
    """The force in N that balances the signed moments of other forces.

    With weights about a tipping edge this is the far support's reaction, or the load that lifts it.

    Args:
        loads: Pairs of force in N and lever arm in mm.
        arm: Of the balancing force, in mm.
    """
    require_positive(arm=arm)
    total, inputs = _moment_sum(loads, "F", "a", "loads")
    return derive("Balancing force", f"F = {total} / a", "N", {**inputs, "a": (arm, "mm")})


def tipping_safety(restoring: Levers, overturning: Levers, required: float = 1.0) -> Check:
    """Check the restoring over the overturning moment about the tipping edge.

    Args:
        restoring, overturning: Pairs of force in N and lever arm in mm; give both as positive.
        required: The least safety that passes.
    """
    require_positive(required=required)
    holding, holding_inputs = _moment_sum(restoring, "G", "a", "restoring")
    tipping, tipping_inputs = _moment_sum(overturning, "F", "b", "overturning")
    require(
        sum(force * arm for force, arm in overturning) > 0,
        "overturning",
        "has no positive moment; count the moments that tip the body as positive",
    )
    inputs = holding_inputs | tipping_inputs
    safety = derive("Safety against tipping", f"S = {holding} / {tipping}", "", inputs)
    return safety.at_least(required)


def strut_force(force: float, angle: float) -> Calculation:
    """The force in N in a strut that delivers `force` in N, inclined to it by `angle` degrees."""
    require_finite(force=force)
    require(abs(angle) < 90, "angle", f"is {angle:g}°; a strut works only below 90°")
    inputs: dict[str, Given] = {"F": (force, "N"), "α": (angle, "°")}
    return derive("Force in the strut", "F_s = F / cos(α)", "N", inputs)


def _moment_sum(loads: Levers, force: str, arm: str, argument: str) -> tuple[str, dict[str, Given]]:
    require(loads, argument, "is empty; give at least one (force, lever arm) pair")
    inputs: dict[str, Given] = {}
    for k, (size, lever) in enumerate(loads, 1):
        inputs |= {f"{force}_{k}": (size, "N"), f"{arm}_{k}": (lever, "mm")}
    terms = (f"{force}_{k} · {arm}_{k}" for k in range(1, len(loads) + 1))
    return f"({' + '.join(terms)})", inputs
