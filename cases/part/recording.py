"""Turn the fatigue package's results, and stress tensors, into the records of result.json."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import fatigue
from cases.part.loading import Loading
from cases.results.assessment import Assessment, Diagram, Factor
from cases.results.part import StepStress
from cases.results.records import finite
from geometry.mesh import Floats
from postproc import tensors


def governing_states(result: fatigue.PointResult, loading: Loading) -> list[int]:
    """The worst static state, then the pair that makes the worst cycle."""
    found = result.fatigue
    pair = loading.duty_states[found.duty][list(found.steps)].tolist() if found else []
    return [result.static_step, *pair]


def record_assessment(
    result: fatigue.PointResult, loading: Loading, concept: Literal["local", "nominal"] = "local"
) -> Assessment:
    """`result` must come from `loading.duties` and the static factors `loading.states`."""
    static_step, *pair = map(loading.name_of, governing_states(result, loading))
    found = result.fatigue
    haigh, sn_curve = _diagrams(found) if found else (None, None)
    return Assessment(
        concept=concept,
        static_utilisation=result.static_utilisation,
        static_step=static_step,
        fatigue_utilisation=found.utilisation if found else None,
        fatigue_combined=found.combined if found else None,
        life_cycles=finite(found.life_cycles) if found else None,
        proven_fatigue_utilisation=found.proven_utilisation if found else None,
        proven_life_cycles=finite(found.proven_life_cycles) if found else None,
        governing_steps=tuple(pair),
        fatigue_rule=found.method.replace("-", " ") if found else "",
        rotating_axes=bool(found and found.rotating_axes),
        factors=tuple(map(_factor, result.chain)),
        haigh=haigh,
        sn_curve=sn_curve,
        warnings=result.warnings,
        doubts=result.doubts,
    )


def _factor(factor: fatigue.Factor) -> Factor:
    return Factor(
        key=factor.key,
        stage=factor.stage.capitalize(),
        symbol=factor.symbol,
        label=factor.label,
        values=tuple(map(finite, factor.values)),
        components=factor.components,
        unit=factor.unit,
        formula=factor.formula,
        substituted=factor.substituted,
        rule=factor.clause,
        confirmation=factor.confirmation,
        overridden=factor.overridden,
    )


def _diagrams(found: fatigue.PointFatigue) -> tuple[Diagram, Diagram]:
    worst = max(found.components, key=lambda component: abs(component.utilisation))

    def diagram(
        line: Sequence[tuple[float, float]], loading: Sequence[tuple[float, float]], scale_x: float
    ) -> Diagram:
        return Diagram(
            component=worst.name,
            strength=tuple(line),
            allowed=tuple((x / scale_x, y / found.safety_factor) for x, y in line),
            loading=tuple(loading),
        )

    operating_point = [(worst.mean, abs(worst.amplitude))]
    return (
        diagram(worst.haigh_line, operating_point, found.safety_factor),
        diagram(worst.sn_line, worst.spectrum, 1.0),
    )


def record_steps(unit_stress: Floats, loading: Loading) -> tuple[StepStress, ...]:
    """`unit_stress` is (loads, 6)."""
    stress = loading.factors @ unit_stress
    values, directions = tensors.principal_axes(stress)
    columns = (
        each.tolist() for each in (stress, values, directions.round(6), tensors.mises(stress))
    )
    return tuple(
        StepStress(
            name=name,
            stress=tuple(tensor),
            principal=tuple(principal),
            directions=tuple(map(tuple, axes)),  # type: ignore[arg-type]
            mises=mises,
        )
        for name, tensor, principal, axes, mises in zip(loading.names, *columns, strict=True)
    )
