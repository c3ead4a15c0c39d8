"""A cross-section of a bar along x, with its notch, as the nominal-stress method sees it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fatigue import LOAD_TYPES
from geometry.mesh import Floats
from handcalc.check import Calculation, Given, derive, estimate
from postproc.free_body import Acting, FreeBody


@dataclass(frozen=True)
class Fibre:
    """A place on the outline of the section."""

    name: str
    y: float
    z: float
    tangent: tuple[float, float] = (0.0, 0.0)
    """The y and z of the direction in which shear flows there."""
    shear: tuple[float, float, float] = (0.0, 1.0, 1.0)
    """S, I and b of τ = V · S / (I · b)."""
    at_notch: bool = True


@dataclass(frozen=True, eq=False)
class Pinned:
    """What a pin adds at a hole, beyond the open hole under the same section force."""

    pulls: Mapping[Acting, float]
    """The force along x with which each action, at factor 1, pulls the hole open."""
    factor: Calculation
    area: Calculation
    """Net area of the strip that is taken as a lug."""

    def force(self, body: FreeBody) -> float:
        return sum(float(body.strengths[each][0]) * pull for each, pull in self.pulls.items())


@dataclass(frozen=True, eq=False, kw_only=True)
class BarSection:
    place: str
    """Such as "the fillet"."""
    positions: Floats
    """The x of the notch; without one, of every section to be tried."""
    net_at: float | None = None
    """The x at which the part has this section, if that is not the notch's."""
    is_filled: bool = False
    """A pin fills the hole, so the forces are taken beside it, where FE has another section."""
    depth: float
    area: Calculation
    inertia_y: Calculation
    inertia_z: Calculation
    centroid_y: float = 0.0
    torsion_modulus: float
    torsion: Calculation | None = None
    """W_t of a round section; any other warps, and its torsion is not covered."""
    fibres: tuple[Fibre, ...]
    plastic: Mapping[str, float] = field(default_factory=dict)
    """K_p; like the next three, by load type."""
    kt: Mapping[str, Calculation] = field(default_factory=dict)
    notch_gradient: Mapping[str, float] = field(default_factory=dict)
    section_gradient: Mapping[str, float] = field(default_factory=dict)
    faces: tuple[int, ...] = ()
    """Of the notch; none for a plain bar, whose whole surface counts."""
    pin: Pinned | None = None
    working: tuple[Calculation, ...] = ()
    """Lines that come before the area."""
    asides: tuple[Calculation, ...] = ()
    """Lines that are shown and not used."""
    remarks: tuple[str, ...] = ()
    cause: str = ""
    """Why the hand value of the peak stress can differ from FE."""
    gap: str = ""
    """Why there is no hand value beyond the nominal stress, if there is none."""

    @property
    def centroids(self) -> Floats:
        return np.column_stack(np.broadcast_arrays(self.positions, self.centroid_y, 0.0))

    @cached_property
    def at_notch(self) -> np.ndarray:
        return np.array([fibre.at_notch for fibre in self.fibres])

    @cached_property
    def _per_force(self) -> Floats:
        """(fibres, 6, 4)."""
        matrix = np.zeros((len(self.fibres), 6, len(LOAD_TYPES)))
        matrix[:, 0, 0] = 1 / self.area.value
        matrix[:, 3, 3] = 1 / self.torsion.value if self.torsion else 0.0
        for row, fibre in zip(matrix, self.fibres, strict=True):
            first_moment, inertia, width = fibre.shear
            row[1:3, 2] = np.multiply(fibre.tangent, first_moment / (inertia * width))
            row[4, 1] = fibre.z / self.inertia_y.value
            row[5, 1] = (self.centroid_y - fibre.y) / self.inertia_z.value
        return matrix

    def stresses(self, forces: Floats) -> Floats:
        """(sections, fibres, 4): nominal stresses by load type, under (sections, 6) forces."""
        return np.tensordot(forces, self._per_force, axes=(1, 1))

    def notch_stresses(self, forces: Floats, body: FreeBody) -> Floats:
        """The nominal stresses times K_t, plus what a pin adds; zero away from the notch."""
        kt = [self.kt[name].value if name in self.kt else 1.0 for name in LOAD_TYPES]
        stress = self.stresses(forces) * kt
        if self.pin:
            excess = max(self.pin.factor.value - kt[0], 0.0)
            stress[..., 0] += excess * self.pin.force(body) / self.pin.area.value
        return stress * self.at_notch[:, None]

    def nominal_lines(
        self, forces: Mapping[str, Calculation], fibre: Fibre
    ) -> dict[str, Calculation]:
        """The nominal stress of each load type in one fibre."""
        first_moment, inertia, width = fibre.shear
        inputs: dict[str, Given] = {
            **forces,
            "A": self.area, "I_y": self.inertia_y, "I_z": self.inertia_z,
            "y": (fibre.y - self.centroid_y, "mm"), "z": (fibre.z, "mm"),
            "S": (first_moment, "mm³"), "I": (inertia, "mm⁴"), "b": (width, "mm"),
            "e_y": fibre.tangent[0], "e_z": fibre.tangent[1], "W_t": self.torsion or 1.0,
        }  # fmt: skip

        def terms(*choices: tuple[str, float, str]) -> str:
            kept = [text for force, weight, text in choices if forces[force].value and weight]
            return " ".join(kept).removeprefix("+ ")

        bending = terms(("M_y", fibre.z, "+ M_y · z / I_y"), ("M_z", 1, "− M_z · y / I_z"))
        shear = terms(
            ("V_y", fibre.tangent[0], "+ V_y · e_y"), ("V_z", fibre.tangent[1], "+ V_z · e_z")
        )
        formulas = {
            "axial": ("σ_n", terms(("N", 1, "N / A"))),
            "bending": ("σ_b", bending),
            "shear": ("τ_s", shear and f"({shear}) · S / (I · b)"),
            "torsion": ("τ_t", terms(("T", bool(self.torsion), "T / W_t"))),
        }
        source = f"Beam theory, {fibre.name}; y and z from the centroid, e along the outline"
        return {
            name: derive(
                f"Nominal {name} stress", f"{symbol} = {text}", "MPa", inputs, source=source
            )
            for name, (symbol, text) in formulas.items()
            if text
        }

    def peak_lines(self, nominal: Mapping[str, Calculation], body: FreeBody) -> list[Calculation]:
        """The last is the principal stress of largest size at a notch, else von Mises' stress."""
        inputs: dict[str, Given] = {line.symbol: line for line in nominal.values()}
        inputs |= {line.symbol: line for line in self.kt.values()}
        terms = {
            name: f"{self.kt[name].symbol} · {line.symbol}" if name in self.kt else line.symbol
            for name, line in nominal.items()
        }
        lines = []
        if self.pin:
            pull: dict[str, Given] = {"F_pin": (self.pin.force(body), "N"), "A_lug": self.pin.area}
            lines.append(derive("Net stress of the lug", "σ_lug = F_pin / A_lug", "MPa", pull))
            inputs |= {"σ_lug": lines[0], "K_lug": self.pin.factor}
            terms["pin"] = f"max(K_lug − {self.kt['axial'].symbol}, 0) · σ_lug"
        where = " at the notch" if self.kt else ""
        for symbol, title, names in (
            ("σ", "Normal", ("axial", "bending", "pin")),
            ("τ", "Shear", ("shear", "torsion")),
        ):
            text = " + ".join(terms[name] for name in names if name in terms)
            arguments = f"{title} stress{where}", f"{symbol} = {text or 0}", "MPa", inputs
            if self.pin and "pin" in names:
                line = estimate(*arguments, source="the pin adds the excess of K_lug over K_t")
            else:
                line = derive(*arguments)
            inputs[symbol] = line
            if text:
                lines.append(line)
        if not self.kt:
            return [*lines, derive("Von Mises stress", "σ_v = √(σ² + 3 · τ²)", "MPa", inputs)]
        equation = "σ_max = abs(σ)/2 + √((σ/2)² + τ²)"
        return [*lines, derive("Size of the largest principal stress", equation, "MPa", inputs)]


def nominal_mises(stress: Floats) -> Floats:
    """Von Mises' stress of (..., 4) nominal stresses."""
    return np.hypot(stress[..., 0] + stress[..., 1], 3**0.5 * (stress[..., 2] + stress[..., 3]))
