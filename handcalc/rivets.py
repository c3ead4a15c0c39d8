"""Riveted seams by the classical boiler method: slip load per rivet and net section per row.

>>> print(pitch_force(pressure=1, diameter=1000, pitch=60, seam="longitudinal"))
Force on one pitch of the longitudinal seam: P = D · p · e / 2 = 1000 · 1 · 60 / 2 = 30000 N
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from handcalc.check import Calculation, Check, Given, Worksheet, calculate, derive
from handcalc.errors import (
    require,
    require_below,
    require_count,
    require_finite,
    require_non_negative,
    require_positive,
)


@dataclass(frozen=True)
class RivetRow:
    """One row of a seam.

    Args:
        rivets: Their number in one pitch of the seam.
        shear_planes: Of each rivet, 1 or 2.
    """

    rivets: int = 1
    shear_planes: int = 1

    def __post_init__(self) -> None:
        require_count(rivets=self.rivets)
        require(self.shear_planes in (1, 2), "shear_planes", f"is {self.shear_planes}; give 1 or 2")


@dataclass(frozen=True)
class SeamChecks(Worksheet):
    """The slip load on a `rivet`, and the plate stress in each of the `rows`, in MPa."""

    rivet: Check
    rows: tuple[Check, ...]


def pitch_force(
    pressure: float, diameter: float, pitch: float, seam: Literal["longitudinal", "girth"]
) -> Calculation:
    """The force on one pitch of a seam in a cylindrical shell, in N.

    Args:
        pressure: In MPa.
        diameter, pitch: The shell's bore and the seam's pitch, in mm.
        seam: Its direction.
    """
    require_non_negative(pressure=pressure)
    require_positive(diameter=diameter, pitch=pitch)
    require(seam in ("longitudinal", "girth"), "seam", "must be 'longitudinal' or 'girth'")
    return derive(
        f"Force on one pitch of the {seam} seam",
        f"P = D · p · e / {2 if seam == 'longitudinal' else 4}",
        "N",
        {"D": (diameter, "mm"), "p": (pressure, "MPa"), "e": (pitch, "mm")},
    )


def check_seam(
    force: float,
    rows: Sequence[RivetRow],
    *,
    pitch: float,
    rivet_diameter: float,
    thickness: float,
    allowed_rivet_stress: float,
    allowed_plate_stress: float,
    allowance: float = 1.0,
) -> SeamChecks:
    """Check one pitch of a seam. Butt straps, edge distances and bearing pressure are not checked.

    All shear planes carry the same load. Check a lap seam with unequal rows in both orders.

    Args:
        force: On one pitch, in N.
        rows: From the one that meets the plate's full force.
        pitch, rivet_diameter, thickness: In mm.
        allowed_rivet_stress, allowed_plate_stress: In MPa.
        allowance: Taken off the thickness for corrosion, in mm.
    """
    require_non_negative(force=force, allowance=allowance)
    require_positive(
        pitch=pitch,
        rivet_diameter=rivet_diameter,
        thickness=thickness,
        allowed_rivet_stress=allowed_rivet_stress,
        allowed_plate_stress=allowed_plate_stress,
    )
    require(rows, "rows", "is empty; give at least one RivetRow")
    require_below("allowance", allowance, thickness, "thickness")
    holes = max(row.rivets for row in rows) * rivet_diameter
    require(pitch > holes, "pitch", f"is {pitch:g}; make it more than a row's holes ({holes:g})")
    planes = [row.rivets * row.shear_planes for row in rows]
    inputs: dict[str, Given] = {
        "P": (force, "N"),
        "n": sum(planes),
        "e": (pitch, "mm"),
        "d": (rivet_diameter, "mm"),
        "t": (thickness, "mm"),
        "c": (allowance, "mm"),
    }
    rivet = calculate(
        "Slip load on the rivets",
        "k_n = P / (n · π · d²/4)",
        "MPa",
        inputs,
        source="n shear planes in one pitch",
        confirmed=True,
    )
    stresses = (
        calculate(
            f"Plate stress in row {index + 1}",
            "σ = P · m/n / ((e − z · d) · (t − c))",
            "MPa",
            inputs | {"m": sum(planes[index:]), "z": row.rivets},
            source="z holes in the row; m of the n shear planes lie in it or behind it",
            confirmed=True,
        )
        for index, row in enumerate(rows)
    )
    return SeamChecks(
        rivet.at_most(allowed_rivet_stress),
        tuple(stress.at_most(allowed_plate_stress) for stress in stresses),
    )


def lap_seam_pitch(rivet_diameter: float, rows: int) -> Calculation:
    """The customary pitch in mm of a tight lap seam of 1 or 2 `rows`; `rivet_diameter` in mm."""
    require_positive(rivet_diameter=rivet_diameter)
    require(rows in (1, 2), "rows", f"is {rows}; the rule covers 1 or 2, so give the pitch itself")
    equation = "e = 2 · d + 8" if rows == 1 else "e = 2.6 · d + 15"
    return calculate("Rivet pitch", equation, "mm", {"d": (rivet_diameter, "mm")}, confirmed=True)


@dataclass(frozen=True)
class GirthLayout(Worksheet):
    """The number of `rivets` round a shell, and their `pitch` in mm."""

    rivets: Calculation
    pitch: Calculation


def girth_layout(diameter: float, thickness: float, pitch: float) -> GirthLayout:
    """Whole rivets round the shell, rounded down, and the wider pitch to check the seam with.

    Args:
        diameter, thickness: The shell's bore and wall, in mm.
        pitch: The one aimed at, in mm.
    """
    require_positive(diameter=diameter, thickness=thickness, pitch=pitch)
    require_below("pitch", pitch, diameter, "diameter")
    inputs: dict[str, Given] = {"D": (diameter, "mm"), "t": (thickness, "mm"), "e": (pitch, "mm")}
    count = derive("Rivets in the girth seam", "n = floor(π · (D + t) / e)", "", inputs)
    actual = derive("Pitch of the girth seam", "e = π · (D + t) / n", "mm", inputs | {"n": count})
    return GirthLayout(count, actual)


def flange_force(pressure: float, gasket_diameter: float) -> Calculation:
    """The force in N of a `pressure` in MPa within the mean `gasket_diameter` in mm."""
    require_non_negative(pressure=pressure)
    require_positive(gasket_diameter=gasket_diameter)
    inputs: dict[str, Given] = {"p": (pressure, "MPa"), "D_m": (gasket_diameter, "mm")}
    return derive("Force on the flange", "P = p · π · D_m²/4", "N", inputs)


def rivet_tension(force: float, rivets: int, rivet_diameter: float) -> Calculation:
    """The stress in MPa from a `force` in N on so many `rivets` of `rivet_diameter` in mm."""
    require_finite(force=force)
    require_count(rivets=rivets)
    require_positive(rivet_diameter=rivet_diameter)
    inputs: dict[str, Given] = {"P": (force, "N"), "n": rivets, "d": (rivet_diameter, "mm")}
    return derive("Tension in the rivets", "σ = P / (n · π · d²/4)", "MPa", inputs)
