"""What an assessment returns. Stresses in MPa.

A life of `inf` is unlimited. A life of 0 stands for "outside the method": above σ_BK,max the S-N
curve gives none.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fatigue.factors import Factor

METHODS = ("proportional", "pair-of-steps", "sum-rule", "critical-plane", "equivalent-mean-stress")

Points = tuple[tuple[float, float], ...]


@dataclass(frozen=True, eq=False)
class SurfaceFatigue:
    """One entry for each node."""

    utilisation: np.ndarray  # the largest of a_v and the single components
    combined: np.ndarray  # a_v
    life_cycles: np.ndarray  # repeats of all duties together until the utilisation reaches 1
    damage: np.ndarray  # required repeats over life
    duty: np.ndarray  # index of the duty that holds the most utilised cycle
    steps: np.ndarray  # (nodes, 2): that cycle's steps within the duty
    method: np.ndarray  # index into METHODS
    rotating_axes: np.ndarray  # or the stresses do not rise and fall together
    screened: np.ndarray  # only the screening bound was computed
    stressed_surface: np.ndarray | None  # A_σ in mm², for the material-mechanical support number


@dataclass(frozen=True, eq=False)
class SurfaceResult:
    static_utilisation: np.ndarray
    static_step: np.ndarray  # row of the static factors
    fatigue: SurfaceFatigue | None  # None without duties
    warnings: tuple[str, ...]
    doubts: tuple[str, ...] = ()  # those of the warnings that stand in the way of a pass


@dataclass(frozen=True)
class ComponentResult:
    """One principal stress, by falling amplitude, or one nominal load type, assessed alone."""

    name: str
    amplitude: float  # signed: opposite signs are in antiphase
    mean: float
    endurance_amplitude: float  # σ_AK
    utilisation: float
    life_cycles: float
    haigh_line: Points  # (mean, endurance amplitude); the operating point is (mean, |amplitude|)
    sn_line: Points  # (cycles, amplitude) at this mean stress, without the safety factor
    spectrum: Points  # (cumulative cycles, amplitude at this mean stress), falling


@dataclass(frozen=True)
class PointFatigue:
    """The same numbers as `SurfaceFatigue`, with what lies behind them."""

    utilisation: float
    combined: float
    life_cycles: float
    damage: float
    duty: int
    steps: tuple[int, int]
    duty_name: str
    step_names: tuple[str, str]
    method: str  # the one of METHODS that governs
    methods: Mapping[str, float]  # utilisation by each that applies; "proportional" is FKM's own
    rotating_axes: bool
    safety_factor: float  # j_D
    components: tuple[ComponentResult, ...]  # under the sum rule, those of the leading load
    proven_utilisation: float = 0.0  # without the sum rule, which is an estimate on the safe side
    proven_life_cycles: float = np.inf  # likewise


@dataclass(frozen=True)
class PointResult:
    static_utilisation: float
    static_step: int
    fatigue: PointFatigue | None
    chain: tuple[Factor, ...]  # in the order of the stages
    warnings: tuple[str, ...]
    doubts: tuple[str, ...] = ()  # those of the warnings that stand in the way of a pass

    def factor(self, key: str) -> Factor:
        for factor in self.chain:
            if factor.key == key:
                return factor
        raise KeyError(f"no {key!r} in this chain: {', '.join(f.key for f in self.chain)}")
