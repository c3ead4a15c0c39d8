"""The FKM assessment by nominal stresses, with the inputs of the local one and beside it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

import fatigue
from cases.context import blaming
from cases.crosscheck.bars import severity
from cases.crosscheck.result import CrossCheck
from cases.part.loading import Loading
from cases.part.solved import SolvedPart
from cases.results.assessment import Assessment
from cases.results.part import Point
from cases.results.recording import record_assessment
from cases.results.working import compare
from geometry.mesh import Floats, Indices
from postproc import tensors

LOCAL_ONLY = (
    "related_gradient", "notch_factor", "design_factor", "component_fatigue_limit",
    "endurance_amplitude", "service_amplitude", "amplitude_limit", "tolerable_strain",
    "plastic_notch_factor", "plastic_support_number", "static_strength",
)  # fmt: skip
"""Overrides that mean something else for nominal stresses, whose strength holds the notch."""

_ERROR_IF_UNKNOWN = 0.05
_LONG_DUTY = 200
_SLOPE = 5
"""Of the S-N curve: by this power an error of stress acts on life."""


@dataclass(frozen=True, eq=False)
class Nominal:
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
) -> Nominal:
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
            factors = [stresses.stress_concentration.get(n, 1.0) for n in fatigue.LOAD_TYPES]
            rows = rows[_most_worn(stresses.stress[rows] * factors, loading)]
            worn = int(rows[0])
            if len(rows) > 1:
                found = fatigue.assess_surface(at(rows), *inputs, loading.duties, loading.extremes)
                assert found.fatigue is not None
                worn = int(rows[found.fatigue.utilisation.argmax()])
        result = fatigue.assess_point(
            at(np.array([worn])), *inputs, loading.duties, loading.factors
        )
        if static[strained] > static[worn] * (1 + 1e-6):
            alone = fatigue.assess_point(at(np.array([strained])), *inputs, (), loading.factors)
            own = {factor.key: factor for factor in alone.chain if factor.stage == "static"}
            result = replace(
                result,
                static_utilisation=alone.static_utilisation,
                static_step=alone.static_step,
                chain=tuple(own.get(factor.key, factor) for factor in result.chain),
            )
        else:
            strained = worn
    result = replace(result, static_step=loading.listed[result.static_step])
    return Nominal(record_assessment(result, loading, "nominal"), strained, worn)


def _most_worn(stress: Floats, loading: Loading) -> Indices:
    """The positions worth assessing in full: those that each duty swings most."""
    highest = severity(stress, loading.extremes).max(axis=-1)
    chosen: list[ArrayLike] = []
    for duty in loading.duties:
        rows = duty.factors[:: 1 + len(duty.factors) // (10 * _LONG_DUTY)]
        swings = severity(stress, rows - (rows.max(axis=0) + rows.min(axis=0)) / 2)
        if len(duty.factors) > _LONG_DUTY:
            # Counting a history takes long, and its damage goes with a high power of the swings.
            swings = severity(stress, rows - rows.mean(axis=0))
            chosen.append(
                [((swings**_SLOPE).sum(axis=-1) ** (1 / _SLOPE) + 1e-6 * highest).argmax()]
            )
        else:
            chosen += [np.argsort(-swings.max(axis=-1) - mean * highest)[:8] for mean in (0, 0.25)]
    return np.unique(np.concatenate(chosen))


@dataclass(frozen=True, eq=False)
class Local:
    """The FE points of one place: the most utilised statically, and in fatigue."""

    static: Point
    fatigue: Point
    stress: Floats
    """(loads, 6) at the first."""
    face: int | None
    """Of the second."""

    def step(self, loading: Loading) -> int:
        return int(tensors.mises(loading.factors @ self.stress).argmax())


def find_local(solved: SolvedPart, faces: tuple[int, ...] = ()) -> Local | None:
    """Among the valid maxima on these faces, or anywhere; a named one wins a near tie."""
    pairs = [
        (point, site)
        for point, site in zip(solved.points, solved.sites, strict=True)
        if site.face is not None and (not faces or site.face in faces) and is_valid(point)
    ]
    if not any(site.node is not None for _, site in pairs):
        # A point given by its coordinates stands in only if it is at the maximum.
        on_faces = np.isin(solved.level.stresses.surface.face, faces)
        highest = solved.utilisation.highest[on_faces].max(initial=0)
        pairs = [pair for pair in pairs if faces and pair[0].utilisation > 0.97 * highest]
    if not pairs:
        return None

    def bias(point: Point) -> float:
        return 1.002 if point.named else 1.0

    static, site = max(pairs, key=lambda pair: pair[0].static_utilisation * bias(pair[0]))
    worn, other = max(
        pairs, key=lambda pair: (pair[0].fatigue_utilisation or 0.0) * bias(pair[0])
    ) if solved.loading.duties else (static, site)  # fmt: skip
    return Local(static, worn, site.sample.stress, other.face)


def is_valid(point: Point) -> bool:
    return not (point.singular or point.excluded)


def error_of(point: Point) -> float:
    return _ERROR_IF_UNKNOWN if point.mesh_error is None else point.mesh_error


def life_error(point: Point) -> float:
    return float((1 + error_of(point)) ** _SLOPE - 1)


def point_note(point: Point) -> str:
    doubt = "" if point.status == "converged" else f", which is {point.status}"
    return f'FE at "{point.name}"{doubt}.'


def compare_assessments(solved: SolvedPart, local: Local, nominal: Assessment) -> CrossCheck:
    """Utilisation and life; and that of the whole part, where FE finds a worse place."""
    static, worn = local.static, local.fatigue

    def utilisation(name: str, hand: float | None, fem: float | None, point: Point) -> CrossCheck:
        note, error = point_note(point), error_of(point)
        found = compare(name, hand, fem, "", "utilisation", error=error, note=note)
        return CrossCheck(comparisons=(found,))

    found = CrossCheck(nominal={static.name: nominal, worn.name: nominal})
    if solved.loading.duties:
        hand = nominal.fatigue_utilisation
        found += utilisation("Fatigue utilisation", hand, worn.fatigue_utilisation, worn)
    hand = nominal.static_utilisation
    found += utilisation("Static utilisation", hand, static.static_utilisation, static)
    worst = max(filter(is_valid, solved.points), key=lambda point: point.utilisation)
    if worst.utilisation > (1 + error_of(worst) + 0.01) * max(static.utilisation, worn.utilisation):
        hand = max(hand, nominal.fatigue_utilisation or 0.0)
        found += utilisation("Utilisation of the whole part", hand, worst.utilisation, worst)
    if solved.loading.duties:
        lives, error = (nominal.life_cycles, worn.life_cycles), life_error(worn)
        life = compare("Life", *lives, "cycles", "life", error=error, note=point_note(worn))
        found += CrossCheck(comparisons=(life,))
    return found


def left_out(settings: fatigue.Settings) -> list[str]:
    """A sentence on the overrides that the nominal path does not take, if there are any."""
    keys = [key for key in settings.overrides if key in LOCAL_ONLY]
    return [f"These overrides hold for local stresses alone: {', '.join(keys)}."] * bool(keys)
