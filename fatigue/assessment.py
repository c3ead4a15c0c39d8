"""The two entry points of the FKM assessment: a whole surface, and one point with its chain."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from fatigue import support
from fatigue.concept import Concept
from fatigue.duty import Duty
from fatigue.duty_changes import check_changes
from fatigue.explanation import explain, guideline_utilisation, warn_rotating
from fatigue.ledger import Ledger
from fatigue.load_path import LoadPath, load_paths, outermost
from fatigue.local import PRINCIPAL_NAMES, LocalConcept, stress_coordinates
from fatigue.materials import Material
from fatigue.multiaxial import by_all_methods
from fatigue.nominal import NominalConcept
from fatigue.rating import FIXES_LIFE
from fatigue.results import PointResult, SurfaceFatigue, SurfaceResult
from fatigue.safety import static_safety
from fatigue.screening import screen
from fatigue.settings import Settings
from fatigue.sn_curve import LOW_CYCLE_LIMIT
from fatigue.static import worst_steps
from fatigue.strength import Strength, strength_of
from fatigue.stresses import LOAD_TYPES, LocalStresses, NominalStresses
from fatigue.validation import FatigueError, finite_array
from fatigue.validity import check_validity

Stresses = LocalStresses | NominalStresses


def assess_surface(
    stresses: Stresses,
    material: Material,
    settings: Settings,
    duties: Sequence[Duty] = (),
    static_factors: ArrayLike | None = None,
    *,
    exact: ArrayLike | None = None,
    ignored: ArrayLike | None = None,
) -> SurfaceResult:
    """Assess every node to FKM, statically and for fatigue.

    Args:
        stresses: Those of the unit loads, in MPa.
        material, settings, duties, static_factors: As for `assess_point`.
        exact: A mask or indices of nodes to assess in full, whatever the screening says.
        ignored: Likewise of nodes, such as artefacts at supports, that must not hide the governing
            node from the screening.

    >>> from fatigue import Duty, LocalStresses, Material, Settings
    >>> stresses = LocalStresses([[[100, 0, 0, 0, 0, 0]], [[150, 0, 0, 0, 0, 0]]])
    >>> steel = Material("own", "steel", tensile_strength=1000, yield_strength=800)
    >>> settings = Settings(roughness=1, fatigue_factor=1.5)
    >>> found = assess_surface(stresses, steel, settings, [Duty("reversed", [[1], [-1]], 1e7)])
    >>> int(found.fatigue.utilisation.argmax()), round(float(found.fatigue.utilisation.max()), 3)
    (1, 0.5)
    """
    ledger, count = Ledger(settings.overrides), len(stresses.stress)
    factors = _static_factors(stresses, duties, static_factors)
    strength = strength_of(material, settings, ledger)
    check_validity(strength, ledger, with_fatigue=bool(duties))
    safety = static_safety(strength, ledger)
    static, step = worst_steps(stresses, np.arange(count), factors, strength, safety, ledger)
    if not duties:
        return SurfaceResult(static, step, None, ledger.warnings, ledger.doubts)
    concept, paths = _prepare(stresses, strength, duties, ledger)
    in_full = _mask(exact, count) | isinstance(stresses, NominalStresses)
    skipped = _mask(ignored, count)
    outcome, screened = screen(concept, paths, in_full, skipped, ledger)
    warn_rotating(outcome, int(np.where(skipped, -1, outcome.utilisation).argmax()), ledger)
    counted = np.flatnonzero(~skipped)
    check_changes(concept, paths, duties, counted, outcome.utilisation[counted], ledger)
    with np.errstate(divide="ignore"):
        damage = 1 / outcome.life
    fatigue = SurfaceFatigue(
        utilisation=outcome.utilisation,
        combined=outcome.combined,
        life_cycles=outcome.life * sum(duty.repeats for duty in duties),
        damage=damage,
        duty=outcome.source[0],
        steps=outcome.source[1:].T,
        method=outcome.method,
        rotating_axes=outcome.rotating,
        screened=screened,
        stressed_surface=concept.surface if isinstance(concept, LocalConcept) else None,
    )
    return SurfaceResult(static, step, fatigue, ledger.warnings, ledger.doubts)


def assess_point(
    stresses: Stresses,
    material: Material,
    settings: Settings,
    duties: Sequence[Duty] = (),
    static_factors: ArrayLike | None = None,
    *,
    node: int = 0,
) -> PointResult:
    """Assess one node to FKM in full, and record every factor.

    Args:
        stresses: Those of the unit loads, in MPa.
        material: The material, with the size of its section.
        settings: Surface, temperature, safety factors and overrides.
        duties: The required service. Without any, the assessment is static alone.
        static_factors: (steps, loads) for the static assessment; by default all duties' steps.
        node: The index of the node. The others matter only for the highly stressed surface. For a
            point between nodes, append it with an area of 0, or override `stressed_surface`.

    >>> from fatigue import Duty, LocalStresses, Material, Settings
    >>> stresses = LocalStresses([[[150, 0, 0, 0, 0, 0]]])
    >>> steel = Material("own", "steel", tensile_strength=1000, yield_strength=800)
    >>> settings = Settings(roughness=1, fatigue_factor=1.5)
    >>> found = assess_point(stresses, steel, settings, [Duty("reversed", [[1], [-1]], 1e7)])
    >>> round(found.fatigue.utilisation, 3)  # 150 · 1.5 / (0.45 · 1000)
    0.5
    """
    nominal = isinstance(stresses, NominalStresses)
    ledger = Ledger(settings.overrides, LOAD_TYPES if nominal else PRINCIPAL_NAMES, nominal)
    nodes = np.flatnonzero(_mask([node], len(stresses.stress)))
    factors = _static_factors(stresses, duties, static_factors)
    strength = strength_of(material, settings, ledger)
    check_validity(strength, ledger, with_fatigue=bool(duties))
    safety = static_safety(strength, ledger)
    static, step = worst_steps(stresses, nodes, factors, strength, safety, ledger)
    fatigue = None
    if duties:
        concept, paths = _prepare(stresses, strength, duties, ledger)
        outcome, ratings = by_all_methods(concept, paths, nodes)
        guideline = guideline_utilisation(concept, paths, nodes)
        fatigue = explain(concept, node, duties, outcome, ratings, guideline, ledger)
        check_changes(concept, paths, duties, nodes, outcome.utilisation, ledger)
    return PointResult(
        float(static[0]), int(step[0]), fatigue, ledger.chain, ledger.warnings, ledger.doubts
    )


def _mask(nodes: ArrayLike | None, count: int) -> np.ndarray:
    mask = np.zeros(count, dtype=bool)
    if nodes is not None and np.size(nodes):
        try:
            mask[np.asarray(nodes)] = True
        except IndexError as error:
            raise FatigueError(f"give a mask or indices for the {count} nodes: {error}") from None
    return mask


def _static_factors(
    stresses: Stresses, duties: Sequence[Duty], given: ArrayLike | None
) -> np.ndarray:
    loads = stresses.stress.shape[1]
    for duty in duties:
        if duty.factors.shape[1] != loads:
            raise FatigueError(
                f"duty {duty.name!r} has factors for {duty.factors.shape[1]} loads, "
                f"but there are {loads} unit loads"
            )
    if given is not None:
        return finite_array("static_factors", given, ("steps", loads))
    if not duties:
        raise FatigueError("nothing to assess: give duties, static_factors or both")
    return np.vstack([duty.factors for duty in duties])


def _prepare(
    stresses: Stresses, strength: Strength, duties: Sequence[Duty], ledger: Ledger
) -> tuple[Concept, list[LoadPath]]:
    concept: Concept
    if isinstance(stresses, NominalStresses):
        concept = NominalConcept(stresses, strength, ledger)
    else:
        mechanical = strength.settings.support_method != "stieler"
        surface = _stressed_surface(stresses, strength, duties, ledger) if mechanical else None
        concept = LocalConcept(stresses, strength, surface, ledger)
    paths = load_paths(duties, float(concept.curve.slope[0, 0]))
    if sum(d.repeats * max(1, len(d.factors) // 2) for d in duties) < LOW_CYCLE_LIMIT:
        ledger.warn("The service has fewer than 10,000 cycles, so a pass needs a life of 10,000.")
    if not any(path.basis.any() for path in paths):
        ledger.doubt("No duty changes the load, so there are no cycles. Add the unloaded step.")
    if fixed := sorted(FIXES_LIFE & ledger.overrides.keys()):
        ledger.warn(
            f"With {fixed[0]} overridden there is no S-N curve: the life is given as the "
            "required service where that is met, and as 0 where it is not."
        )
    return concept, paths


def _stressed_surface(
    stresses: LocalStresses, strength: Strength, duties: Sequence[Duty], ledger: Ledger
) -> np.ndarray:
    """A_σ of each node, from the largest amplitude that any duty gives it."""
    area = stresses.area
    if "stressed_surface" in ledger.overrides:
        return np.full(len(stresses.stress), ledger.overrides["stressed_surface"])
    if area is None:
        raise FatigueError(
            "support_method 'material-mechanical' needs the highly stressed surface: "
            "override stressed_surface (mm²), or use 'stieler'"
        )
    ledger.relies_on("the highly stressed surface as an integral of the stress", "support_number")
    coordinates, amplitude = stress_coordinates(stresses.stress), np.zeros(len(area))
    for duty in duties:
        states = duty.factors[outermost(duty.factors)]
        swings = states - (states.max(axis=0) + states.min(axis=0)) / 2
        amplitude = np.maximum(amplitude, np.linalg.norm(swings @ coordinates, axis=-1).max(axis=1))
    return support.stressed_surface(amplitude, area, strength.material.constants.weibull_exponent)
