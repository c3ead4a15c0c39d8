"""The FKM assessment by nominal stresses, with the inputs of the local one."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

import fatigue
from cases.context import blaming
from cases.part.loading import Loading
from cases.results.assessment import Assessment
from cases.results.recording import record_assessment
from geometry.mesh import Floats, Indices

LOCAL_ONLY = (
    "related_gradient", "notch_factor", "design_factor", "component_fatigue_limit",
    "endurance_amplitude", "service_amplitude", "amplitude_limit", "tolerable_strain",
    "plastic_notch_factor", "plastic_support_number", "static_strength",
)  # fmt: skip
"""Overrides that mean something else for nominal stresses, whose strength holds the notch."""

SN_SLOPE = 5
"""Of the S-N curve: by this power a stress acts on life."""
_LONG_DUTY = 200
"""States from which a duty is screened by its damage, not by its largest amplitude."""


@dataclass(frozen=True, eq=False)
class NominalResult:
    assessment: Assessment
    static_position: int
    fatigue_position: int
    """Rows of the stresses at which each governs."""


def assess_nominal(
    stresses: fatigue.NominalStresses,
    material: fatigue.Material,
    settings: fatigue.Settings,
    loading: Loading,
    at_notch: np.ndarray | None = None,
) -> NominalResult:
    """Static strength at every position, and fatigue at those `at_notch`."""
    kept = {key: value for key, value in settings.overrides.items() if key not in LOCAL_ONLY}
    inputs = material, replace(settings, overrides=kept)

    def at(rows: Indices) -> fatigue.NominalStresses:
        return replace(stresses, stress=stresses.stress[rows])

    with blaming("nominal assessment"):
        static = fatigue.assess_surface(stresses, *inputs, (), loading.extremes).static_utilisation
        strained = worn = int(np.argmax(static >= static.max() * (1 - 1e-6)))
        if loading.duties:
            rows = np.arange(len(static)) if at_notch is None else np.flatnonzero(at_notch)
            peaks = [stresses.stress_concentration.get(n, 1.0) for n in fatigue.LOAD_TYPES]
            rows = rows[_most_worn(stresses.stress[rows] * peaks, loading)]
            worn = int(rows[0])
            if len(rows) > 1:
                found = fatigue.assess_surface(at(rows), *inputs, loading.duties, loading.extremes)
                assert found.fatigue is not None
                worn = int(rows[found.fatigue.utilisation.argmax()])
        states = sorted({*loading.listed, *loading.turn_states})
        factors = loading.states[states]
        result = fatigue.assess_point(at(np.array([worn])), *inputs, loading.duties, factors)
        if static[strained] > static[worn] * (1 + 1e-6):
            alone = fatigue.assess_point(at(np.array([strained])), *inputs, (), factors)
            own = {factor.key: factor for factor in alone.chain if factor.stage == "static"}
            result = replace(
                result,
                static_utilisation=alone.static_utilisation,
                static_step=alone.static_step,
                chain=tuple(own.get(factor.key, factor) for factor in result.chain),
            )
        else:
            strained = worn
    result = replace(result, static_step=states[result.static_step])
    return NominalResult(record_assessment(result, loading, "nominal"), strained, worn)


def _most_worn(stress: Floats, loading: Loading) -> Indices:
    """The positions worth assessing in full: those that each duty swings most."""
    highest = _mises(stress, loading.extremes).max(axis=-1)
    chosen: list[ArrayLike] = []
    for duty in loading.duties:
        rows = duty.factors[:: 1 + len(duty.factors) // (10 * _LONG_DUTY)]
        if len(duty.factors) > _LONG_DUTY:
            # Counting a history takes long, and its damage goes with a high power of the swings.
            swings = _mises(stress, rows - rows.mean(axis=0))
            equivalent = (swings**SN_SLOPE).sum(axis=-1) ** (1 / SN_SLOPE)
            chosen.append([(equivalent + 1e-6 * highest).argmax()])
        else:
            swings = _mises(stress, rows - (rows.max(axis=0) + rows.min(axis=0)) / 2)
            chosen += [np.argsort(-swings.max(axis=-1) - mean * highest)[:8] for mean in (0, 0.25)]
    return np.unique(np.concatenate(chosen))


def _mises(stress: Floats, factors: Floats) -> Floats:
    """(positions, states): von Mises' stress of (positions, loads, 4) nominal stresses."""
    normal, shear = stress[..., 0] + stress[..., 1], stress[..., 2] + stress[..., 3]
    return np.hypot(normal @ factors.T, 3**0.5 * shear @ factors.T)


def overrides_left_out(overrides: Iterable[str]) -> list[str]:
    """A sentence on the overrides that the nominal assessment does not take, if there are any."""
    keys = [key for key in overrides if key in LOCAL_ONLY]
    return [f"These overrides hold for local stresses alone: {', '.join(keys)}."] if keys else []
