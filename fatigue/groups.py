"""Constants of the ten FKM material groups (6th edition, 2012)."""

from dataclasses import dataclass
from math import sqrt
from typing import Literal

Family = Literal["steel", "cast-steel", "cast-iron", "aluminium"]


@dataclass(frozen=True)
class MaterialGroup:
    """What the guideline fixes per material group. Stresses in MPa."""

    family: Family
    cast: bool
    fatigue_ratio: float  # f_W,σ
    shear_ratio: float  # f_W,τ, also the static f_τ
    sensitivity: tuple[float, float]  # a_M, b_M
    roughness: tuple[float, float]  # a_R,σ, R_m,N,min
    stieler: tuple[float, float]  # a_G, b_G
    notch_estimate: float  # K~_f
    weibull_exponent: float  # k_st
    youngs_modulus: float
    poisson_ratio: float
    density: float  # t/mm³

    @property
    def brittleness(self) -> float:
        """q: the weight of the normal-stress hypothesis against von Mises."""
        if self.shear_ratio <= 1 / sqrt(3):
            return 0.0
        return (sqrt(3) - 1 / self.shear_ratio) / (sqrt(3) - 1)


def _steel(fatigue_ratio: float, stieler: tuple[float, float]) -> MaterialGroup:
    return MaterialGroup(
        "steel", False, fatigue_ratio, 0.577, (0.35, -0.1), (0.22, 400), stieler, 2, 30,
        210e3, 0.3, 7.85e-9,
    )  # fmt: skip


# fmt: off
GROUPS: dict[str, MaterialGroup] = {
    "steel": _steel(0.45, (0.5, 2700)),
    "case-hardening-steel": _steel(0.40, (0.5, 2700)),
    "stainless-steel": _steel(0.40, (0.4, 2400)),
    "forging-steel": _steel(0.40, (0.5, 2700)),
    "cast-steel": MaterialGroup(
        "cast-steel", True, 0.34, 0.577, (0.35, 0.05), (0.20, 400), (0.25, 2000), 2.0, 15,
        210e3, 0.3, 7.85e-9),
    "nodular-cast-iron": MaterialGroup(
        "cast-iron", True, 0.34, 0.65, (0.35, 0.08), (0.16, 400), (0.05, 3200), 1.5, 10,
        170e3, 0.275, 7.1e-9),
    "malleable-cast-iron": MaterialGroup(
        "cast-iron", True, 0.30, 0.75, (0.35, 0.13), (0.12, 350), (-0.05, 3200), 1.2, 10,
        180e3, 0.275, 7.3e-9),
    "grey-cast-iron": MaterialGroup(
        "cast-iron", True, 0.34, 1.0, (0.0, 0.5), (0.06, 100), (-0.05, 3200), 1.0, 10,
        100e3, 0.26, 7.2e-9),
    "wrought-aluminium": MaterialGroup(
        "aluminium", False, 0.30, 0.577, (1.0, -0.04), (0.22, 133), (0.05, 850), 2.0, 20,
        70e3, 0.33, 2.7e-9),
    "cast-aluminium": MaterialGroup(
        "aluminium", True, 0.30, 0.75, (1.0, 0.2), (0.20, 133), (-0.05, 3200), 1.2, 10,
        70e3, 0.33, 2.7e-9),
}
# fmt: on
