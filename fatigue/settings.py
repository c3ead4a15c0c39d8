"""Everything an assessment needs besides material, stresses and service."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, get_args, get_origin, get_type_hints

from fatigue.factors import OVERRIDE_KEYS
from fatigue.validation import FatigueError, require_at_least, require_choice, require_positive

OverloadCase = Literal["F1", "F2", "F3", "F4"]

_MAY_BE_ZERO = (
    "brittleness",
    "ductility_allowance",
    "mean_stress_sensitivity",
    "related_gradient",
    "section_gradient",
    "tolerable_strain",
)


@dataclass(frozen=True)
class Settings:
    """The choices of an FKM assessment. The defaults are the safe side.

    Args:
        roughness: Rz in µm; None takes 200, a rolled or cast skin.
        temperature: In service, in °C.
        surface_treatment_factor, coating_factor: K_V and K_S.
        surface_hardened: Gives flatter S-N curves, and less tolerable strain.
        plastic_notch_factor: K_p, for local stresses.
        overload_case: What stays fixed as the load grows: F1 the mean, F2 the stress ratio, F3 the
            minimum, F4 the maximum.
        support_method: Which support number.
        notch_factor_method: K~_f from the material group, or estimated from the gradient.
        miner_rule: For variable amplitudes.
        consequences: Of a failure.
        inspected: The part is inspected regularly.
        load_probability: How likely the largest static load is.
        casting_tested: A casting that was tested non-destructively.
        fatigue_factor, static_factor: j_D and j_ges in place of those from the tables; the
            temperature still counts.
        overrides: Your own value for any factor of `OVERRIDE_KEYS`, in that factor's unit.
        limit_load_factor: The factor λ on the worst step at which the part collapses. It gives each
            node its own static K_p = λ·σ_v/R_p; `plastic_notch_factor` then serves σ_BK,max alone.

    >>> Settings(roughness=6.3, overrides={"support_number": 1.1}).consequences
    'severe'
    """

    roughness: float | None = None
    temperature: float = 20.0
    surface_treatment_factor: float = 1.0
    coating_factor: float = 1.0
    surface_hardened: bool = False
    plastic_notch_factor: float = 1.0
    overload_case: OverloadCase = "F2"
    support_method: Literal["stieler", "material-mechanical"] = "stieler"
    notch_factor_method: Literal["table", "estimate"] = "table"
    miner_rule: Literal["elementary", "consistent"] = "elementary"
    consequences: Literal["severe", "medium", "minor"] = "severe"
    inspected: bool = False
    load_probability: Literal["high", "low"] = "high"
    casting_tested: bool = False
    fatigue_factor: float | None = None
    static_factor: float | None = None
    overrides: Mapping[str, float] = field(default_factory=dict)
    limit_load_factor: float | None = None

    def __post_init__(self) -> None:
        for key, hint in get_type_hints(Settings).items():
            if get_origin(hint) is Literal:
                require_choice(key, getattr(self, key), get_args(hint))
        for key in ("roughness", "surface_treatment_factor", "coating_factor", "limit_load_factor"):
            require_positive(key, getattr(self, key))
        for key in ("plastic_notch_factor", "fatigue_factor", "static_factor"):
            require_at_least(key, getattr(self, key), 1)
        require_at_least("temperature", self.temperature, -273.15)
        object.__setattr__(self, "overrides", dict(self.overrides))
        for key, value in self.overrides.items():
            _check_override(key, value)


def _check_override(key: str, value: float) -> None:
    if key not in OVERRIDE_KEYS:
        near = difflib.get_close_matches(key, OVERRIDE_KEYS, n=1)
        hint = f"did you mean {near[0]!r}? " if near else ""
        raise FatigueError(
            f"unknown override {key!r}; {hint}valid keys: {', '.join(OVERRIDE_KEYS)}"
        )
    name = f"override {key}"
    if key in _MAY_BE_ZERO:
        require_at_least(name, value, 0)
    elif key == "slope_exponent":
        require_at_least(name, value, 2)
    else:
        require_positive(name, value)
    if (key == "mean_stress_sensitivity" and value >= 1) or (key == "brittleness" and value > 1):
        raise FatigueError(f"{name} must lie between 0 and 1, not {value}")
