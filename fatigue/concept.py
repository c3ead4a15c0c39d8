"""What the local and the nominal concept share: from a stress cycle to its endurance amplitude.

Arrays have the stress components on their first axis. Stresses in MPa.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, fields
from math import log10

import numpy as np

from fatigue import mean_stress
from fatigue.ledger import Ledger
from fatigue.safety import fatigue_safety
from fatigue.sn_curve import SnCurve
from fatigue.strength import Strength
from fatigue.validation import FatigueError

ASSUMED_ROUGHNESS = 200.0

AMPLITUDE_LIMIT = 0.75
"""σ_BK,max per R_p·n_pl (FKM 2012, 4.4)."""


@dataclass(frozen=True, eq=False)
class Swing:
    """Stresses that move together, offset + p·amplitude, as (components, nodes, variants)."""

    amplitude: np.ndarray
    offset: np.ndarray
    gradient: np.ndarray
    limit: np.ndarray  # σ_WK
    shear: np.ndarray  # the steady shear stress across each component that raises its mean
    bar_limit: np.ndarray  # σ_WK and τ_WK of the same stresses as in a bar; empty if nominal

    def taken(self, part: Callable[[np.ndarray], np.ndarray]) -> "Swing":
        return Swing(*(part(getattr(self, field.name)) for field in fields(self)))


class FatigueStrength:
    """What the material, its surface and the safety factors give each stress component."""

    names: tuple[str, ...]
    is_shear: tuple[bool, ...]
    least_shear_ratio = 0.0

    def __init__(self, strength: Strength, plastic_support: np.ndarray, ledger: Ledger) -> None:
        self.strength, self.settings = strength, strength.settings
        self.quiet = ledger.silent()
        self.safety = float(fatigue_safety(strength, ledger))
        group = strength.material.constants
        self.shear = np.array(self.is_shear)
        self.ratio = np.where(self.shear, max(group.shear_ratio, self.least_shear_ratio), 1.0)
        self.material_limit = self._per_kind(
            ledger,
            "fatigue_limit",
            group.fatigue_ratio * strength.tensile,
            "{f_W,σ}·{R_m}",
            {"f_W,σ": group.fatigue_ratio},
        )
        slope, intercept = group.sensitivity
        self.sensitivity = self._per_kind(
            ledger,
            "mean_stress_sensitivity",
            max(0.0, slope * strength.tensile / 1000 + intercept),
            "max(0, {a_M}·{R_m}/1000 + {b_M})",
            {"a_M": slope, "b_M": intercept},
        )
        if self.sensitivity[0] >= 1:
            raise FatigueError(
                f"a tensile strength of {strength.tensile:g} MPa is beyond the guideline for "
                f"{strength.material.group}; check its unit"
            )
        self.cap = self._per_kind(
            ledger,
            "amplitude_limit",
            AMPLITUDE_LIMIT * strength.yielding * plastic_support,
            "0.75·{R_p}·{n_pl}",
            {"n_pl": plastic_support},
        )
        self.treatment = self._treatment(ledger)
        self.curve = self._curve(ledger)

    def _per_kind(
        self, ledger: Ledger, key: str, normal: float | np.ndarray, formula: str, terms: dict
    ) -> np.ndarray:
        """A value for normal stress, of which shear has the part f_W,τ."""
        return ledger(
            key,
            self.ratio * normal,
            (formula, "{f_W,τ}·" + formula),
            terms | {"f_W,τ": self.ratio},
            branch=lambda: self.shear.astype(int),
            scale=self.ratio,
        )

    def _roughness_factor(self, ledger: Ledger, included: np.ndarray) -> np.ndarray:
        """K_R (4.3.1.4), at most 1. It is 1 where a given K_f has it `included`."""
        roughness = self.settings.roughness or ASSUMED_ROUGHNESS
        needed = "roughness_factor" not in ledger.overrides and not included.all()
        if self.settings.roughness is None and needed:
            ledger.warn(f"No roughness is given: Rz = {roughness:g} µm, a raw skin, is assumed.")
        constant, weakest = self.strength.material.constants.roughness
        notchiness = max(0, log10(2 * self.strength.tensile / weakest))
        loss = constant * max(0, log10(roughness)) * notchiness
        if loss >= 1:
            raise FatigueError(f"a roughness of {roughness:g} µm is beyond the guideline")
        text = "{a_R}·max(0, lg({Rz}))·max(0, lg(2·{R_m}/{R_m,N,min}))"
        return ledger(
            "roughness_factor",
            np.where(included, 1.0, 1 - self.ratio * loss),
            (f"1 − {text}", "1 − {f_W,τ}·" + text, "part of the given K_f"),
            {"a_R": constant, "Rz": roughness, "R_m,N,min": weakest, "f_W,τ": self.ratio},
            branch=lambda: np.where(included, 2, self.shear),
        )

    def _treatment(self, ledger: Ledger) -> np.ndarray:
        """K_V·K_S·K_NL,E."""
        material, settings = self.strength.material, self.settings
        layer = ledger("surface_treatment_factor", settings.surface_treatment_factor, "given")
        coating = ledger("coating_factor", settings.coating_factor, "given")
        if layer > 1 and not settings.surface_hardened:
            ledger.warn(
                "K_V is above 1: if a hardened layer gives it, set surface_hardened, "
                "which lowers the strength at finite life."
            )
        iron, text = 1.0, "not grey cast iron"
        if material.group == "grey-cast-iron":
            grade = material.tensile_strength
            iron = 1.075 if grade <= 150 else 1.05 if grade <= 250 else 1.025
            text = "by grade, for normal stress"
        return layer * coating * ledger("grey_iron_factor", np.where(self.shear, 1.0, iron), text)

    def _curve(self, ledger: Ledger) -> SnCurve:
        material, hardened = self.strength.material, self.settings.surface_hardened
        second_type = material.constants.family == "aluminium" or (
            material.group == "stainless-steel" and material.austenitic
        )
        flat = np.where(self.shear, 25.0, 15.0)
        if hardened:
            ledger.relies_on("the S-N slopes of surface-hardened parts", "slope_exponent")
        text = "S-N curve of type " + ("II" if second_type else "I")
        slope = ledger(
            "slope_exponent",
            flat if hardened else np.where(self.shear, 8.0, 5.0),
            "surface hardened" if hardened else text,
            confirmation="unconfirmed" if hardened else None,
        )
        self.consistent = self.settings.miner_rule == "consistent" and not second_type
        if self.settings.miner_rule == "consistent" and second_type:
            ledger.warn("No consistent Miner rule is known for type II; elementary Miner is used.")
        second = flat if second_type else flat * np.inf
        return SnCurve(ledger("knee_cycles", 1e6, text), slope[:, None], second[:, None])

    def _component_limit(self, design_factor: np.ndarray, ledger: Ledger) -> np.ndarray:
        return ledger(
            "component_fatigue_limit",
            self.material_limit[:, None, None] / design_factor,
            "{σ_W}/{K_WK}",
            scale=self.ratio[:, None, None],
        )

    def endurance(
        self, amplitude: np.ndarray, mean: np.ndarray, limit: np.ndarray, ledger: Ledger
    ) -> np.ndarray:
        """σ_AK = K_AK·σ_WK, for amplitudes that are not negative."""
        case, sensitivity = self.settings.overload_case, self.sensitivity[:, None, None]
        fixed = mean_stress.variable(case, amplitude, mean, limit)
        factor = direct = mean_stress.mean_stress_factor(case, fixed, sensitivity)
        if self.shear.any():
            mirrored = mean_stress.shear_mean_stress_factor(case, fixed, sensitivity)
            factor = np.where(self.shear[:, None, None], mirrored, direct)

        def region() -> np.ndarray:
            plain = sum(fixed >= corner for corner in mean_stress.corners(case, sensitivity))
            return np.where(factor != direct, 4, np.where(amplitude > 0, plain, 5))

        factor = ledger(
            "mean_stress_factor",
            factor,
            [*mean_stress.formulas(case), "mirrored Haigh line", "no amplitude"],
            branch=region,
            confirmation=None if case == "F2" else "second-hand",
        )
        scale = self.ratio[:, None, None]
        return ledger("endurance_amplitude", factor * limit, "{K_AK}·{σ_WK}", scale=scale)


class Concept(FatigueStrength, ABC):
    """The stress components at every node, and how their utilisations combine."""

    group_of: tuple[int, ...]  # components of one group are added up within each cycle
    combined_formula: str
    coordinates: np.ndarray  # (nodes, loads, axes), in which a length measures a stress's severity
    shape_coordinates: np.ndarray  # likewise, in which an angle tells two stresses apart

    def __init__(self, strength: Strength, plastic_support: np.ndarray, ledger: Ledger) -> None:
        super().__init__(strength, plastic_support, ledger)
        firsts = np.unique(self.group_of, return_index=True)[1]
        self.groups = slice(len(self.names), len(self.names) + len(firsts))
        self.curve = self.curve.extended(self.curve, firsts)

    def bar_ratios(self, swing: Swing, signal: np.ndarray, mean: np.ndarray) -> np.ndarray:
        """σ_a/σ_AK and τ_a/τ_AK of the same cycles as in a bar, where that is a second view.

        `signal` (rows, cycles) is the amplitude of the signal that the swing follows.
        """
        return mean[:0]

    @abstractmethod
    def swing(self, nodes: np.ndarray, amplitude: np.ndarray, offset: np.ndarray) -> Swing:
        """The components for load factors (nodes, variants, loads)."""

    @abstractmethod
    def fatigue_limit(self, nodes: np.ndarray, gradient: np.ndarray, ledger: Ledger) -> np.ndarray:
        """σ_WK (components, nodes, variants)."""

    @abstractmethod
    def effective_mean(self, mean: np.ndarray, shear: np.ndarray) -> np.ndarray:
        """The mean stress that each component enters the Haigh diagram with."""

    @abstractmethod
    def add_groups(self, signed: np.ndarray) -> np.ndarray:
        """(groups, ...) from the signed utilisations of one cycle."""

    @abstractmethod
    def combine(self, groups: np.ndarray) -> np.ndarray:
        """a_v from the utilisations of the groups."""
