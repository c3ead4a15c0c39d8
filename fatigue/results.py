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
    """The fatigue assessment of a surface, with one entry for each node.

    Attributes:
        utilisation: The largest of a_v and the single components; above 1 fails.
        combined: a_v.
        life_cycles: Repeats of all duties together until the utilisation reaches 1.
        damage: The required repeats over the life.
        duty: The index of the duty that holds the most utilised cycle.
        steps: (nodes, 2): that cycle's steps within the duty.
        method: An index into `METHODS`.
        rotating_axes: The principal axes turn, or the stresses do not rise and fall together.
        screened: Only the bound of the screening was computed.
        stressed_surface: A_σ in mm², for the material-mechanical support number.
    """

    utilisation: np.ndarray
    combined: np.ndarray
    life_cycles: np.ndarray
    damage: np.ndarray
    duty: np.ndarray
    steps: np.ndarray
    method: np.ndarray
    rotating_axes: np.ndarray
    screened: np.ndarray
    stressed_surface: np.ndarray | None


@dataclass(frozen=True, eq=False)
class SurfaceResult:
    """What `assess_surface` returns; see there for an example.

    Attributes:
        static_utilisation: One for each node; above 1 fails.
        static_step: For each node, the row of the static factors that governs.
        fatigue: None without duties.
        warnings: What the user should know.
        doubts: Those of the warnings that stand in the way of a pass.
    """

    static_utilisation: np.ndarray
    static_step: np.ndarray
    fatigue: SurfaceFatigue | None
    warnings: tuple[str, ...]
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True)
class ComponentResult:
    """One principal stress, by falling amplitude, or one nominal load type, assessed alone.

    Attributes:
        name: Of the principal stress or load type.
        amplitude, mean: In MPa. Amplitudes of opposite signs are in antiphase.
        endurance_amplitude: σ_AK in MPa.
        utilisation, life_cycles: Of this component alone.
        haigh_line: Pairs of mean and endurance amplitude; the operating point is (mean,
            |amplitude|).
        sn_line: Pairs of cycles and amplitude at this mean stress, without the safety factor.
        spectrum: Pairs of cumulative cycles and amplitude at this mean stress, falling.
    """

    name: str
    amplitude: float
    mean: float
    endurance_amplitude: float
    utilisation: float
    life_cycles: float
    haigh_line: Points
    sn_line: Points
    spectrum: Points


@dataclass(frozen=True)
class PointFatigue:
    """The fatigue assessment of one point.

    Attributes:
        utilisation, combined, life_cycles, damage, duty, steps, rotating_axes: As in
            `SurfaceFatigue`.
        duty_name, step_names: The names of `duty` and `steps`.
        method: The one of `METHODS` that governs.
        methods: The utilisation by each that applies; "proportional" is FKM's own.
        safety_factor: j_D.
        components: Each assessed alone; under the sum rule, those of the leading load.
        proven_utilisation, proven_life_cycles: Without the sum rule, which is an estimate on the
            safe side.
    """

    utilisation: float
    combined: float
    life_cycles: float
    damage: float
    duty: int
    steps: tuple[int, int]
    duty_name: str
    step_names: tuple[str, str]
    method: str
    methods: Mapping[str, float]
    rotating_axes: bool
    safety_factor: float
    components: tuple[ComponentResult, ...]
    proven_utilisation: float = 0.0
    proven_life_cycles: float = np.inf


@dataclass(frozen=True)
class PointResult:
    """What `assess_point` returns.

    Attributes:
        static_utilisation, static_step, fatigue, warnings, doubts: As in `SurfaceResult`, for one
            node.
        chain: Every factor, in the order of the stages.

    >>> from fatigue import Duty, LocalStresses, Material, Settings, assess_point
    >>> stresses, duty = LocalStresses([[[150, 0, 0, 0, 0, 0]]]), Duty("on-off", [[1], [0]], 1e7)
    >>> found = assess_point(stresses, Material("own", "steel", 1000, 800), Settings(), [duty])
    >>> limit = found.factor("fatigue_limit")
    >>> limit.symbol, limit.value, limit.unit, limit.substituted[0]
    ('σ_W', 450.0, 'MPa', '0.45·1000')
    >>> found.fatigue.components[0].amplitude, found.fatigue.components[0].mean
    (75.0, 75.0)
    """

    static_utilisation: float
    static_step: int
    fatigue: PointFatigue | None
    chain: tuple[Factor, ...]
    warnings: tuple[str, ...]
    doubts: tuple[str, ...] = ()

    def factor(self, key: str) -> Factor:
        """Return the factor of this `key`; a KeyError lists those that there are."""
        for factor in self.chain:
            if factor.key == key:
                return factor
        raise KeyError(f"no {key!r} in this chain: {', '.join(f.key for f in self.chain)}")
