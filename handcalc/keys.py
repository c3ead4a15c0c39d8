"""Flank pressure of parallel keys, to NEN 6786 (VOBB) 11.3.5.2."""

from dataclasses import dataclass

from handcalc.check import Calculation, Check, Given, Worksheet, calculate, derive
from handcalc.errors import require, require_below, require_finite, require_positive

_SOURCE = "NEN 6786 (VOBB), 11.3.5.2"


@dataclass(frozen=True)
class KeyChecks(Worksheet):
    """The `force` on one key in N, and the flank pressure on `shaft`, `key` and `hub` in MPa."""

    force: Calculation
    shaft: Check
    key: Check
    hub: Check


def check_key(
    torque: float,
    *,
    diameter: float,
    length: float,
    shaft_depth: float,
    hub_depth: float,
    shaft_yield: float,
    key_yield: float,
    hub_yield: float,
    keys: int = 1,
    pair_share: float = 2 / 3,
) -> KeyChecks:
    """Check the flank pressures of a keyed joint.

    Args:
        torque: In N·mm.
        diameter: Of the shaft, in mm.
        length, shaft_depth, hub_depth: Those of the flanks that bear load, in mm.
        shaft_yield, key_yield, hub_yield: Yield strengths, in MPa.
        keys: 1 or 2.
        pair_share: The part of the force on each of two keys: 2/3 if each counts with 75 % of its
            capacity.

    >>> strengths = {"shaft_yield": 300, "key_yield": 300, "hub_yield": 200}
    >>> joint = check_key(1e6, diameter=50, length=80, shaft_depth=5, hub_depth=4, **strengths)
    >>> joint.force.value, joint.governing.name, joint.governing.value
    (40000.0, 'Flank pressure on the hub', 125.0)
    """
    require_finite(torque=torque)
    require_positive(
        diameter=diameter,
        length=length,
        shaft_depth=shaft_depth,
        hub_depth=hub_depth,
        shaft_yield=shaft_yield,
        key_yield=key_yield,
        hub_yield=hub_yield,
    )
    require_below("shaft_depth", shaft_depth, diameter / 2, "the shaft's radius")
    require(keys in (1, 2), "keys", f"is {keys}; the rule covers 1 or 2")
    require(0.5 <= pair_share <= 1, "pair_share", f"is {pair_share:g}; give 0.5 to 1")
    force = derive(
        "Force on one key",
        "F = k · 2 · abs(T) / d",
        "N",
        {"k": pair_share if keys == 2 else 1, "T": (torque, "N·mm"), "d": (diameter, "mm")},
    )

    def flank(part: str, depth: float, factor: float, strength: float) -> Check:
        inputs: dict[str, Given] = {
            "F": force,
            "l": (length, "mm"),
            "t": (depth, "mm"),
            "f_y": (strength, "MPa"),
        }
        limit = calculate(
            "Allowed flank pressure",
            f"p_all = {factor} · f_y",
            "MPa",
            inputs,
            source=_SOURCE,
            confirmed=True,
        )
        name = f"Flank pressure on the {part}"
        return derive(name, "p = F / (l · t)", "MPa", inputs, source=_SOURCE).at_most(limit)

    return KeyChecks(
        force,
        flank("shaft", shaft_depth, 1.25, shaft_yield),
        flank("key", min(shaft_depth, hub_depth), 1.05, key_yield),
        flank("hub", hub_depth, 1.45, hub_yield),
    )
