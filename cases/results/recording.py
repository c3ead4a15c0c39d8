"""Turn the fatigue package's results, and stress tensors, into the records of result.json."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, Protocol

import fatigue
from cases.results.assessment import Assessment, Diagram, Factor
from cases.results.part import StepStress
from cases.results.records import finite
from geometry.mesh import Floats, Indices
from postproc import tensors


class States(Protocol):
    """What a record needs to know of the loading."""

    @property
    def duty_states(self) -> Sequence[Indices]: ...

    def name_of(self, state: int) -> str: ...


def governing_states(result: fatigue.PointResult, loading: States) -> list[int]:
    """The worst static state, then the pair that makes the worst cycle."""
    found = result.fatigue
    pair = loading.duty_states[found.duty][list(found.steps)].tolist() if found else []
    return [result.static_step, *pair]


def record_assessment(
    result: fatigue.PointResult, loading: States, concept: Literal["local", "nominal"] = "local"
) -> Assessment:
    """`result` must come from the duties of `loading`, with all its states as static factors."""
    static_step, *pair = map(loading.name_of, governing_states(result, loading))
    static = Assessment(
        concept=concept,
        static_utilisation=result.static_utilisation,
        static_step=static_step,
        factors=tuple(map(_factor, result.chain)),
        warnings=result.warnings,
        doubts=result.doubts,
    )
    if (found := result.fatigue) is None:
        return static
    worst = max(found.components, key=lambda component: abs(component.utilisation))
    safety = found.safety_factor
    return replace(
        static,
        fatigue_utilisation=found.utilisation,
        fatigue_combined=found.combined,
        life_cycles=finite(found.life_cycles),
        proven_fatigue_utilisation=found.proven_utilisation,
        proven_life_cycles=finite(found.proven_life_cycles),
        governing_steps=tuple(pair),
        fatigue_rule=found.method.replace("-", " "),
        rotating_axes=bool(found.rotating_axes),
        haigh=Diagram(
            component=worst.name,
            strength=worst.haigh_line,
            allowed=tuple((mean / safety, stress / safety) for mean, stress in worst.haigh_line),
            loading=((worst.mean, abs(worst.amplitude)),),
        ),
        sn_curve=Diagram(
            component=worst.name,
            strength=worst.sn_line,
            allowed=tuple((cycles, stress / safety) for cycles, stress in worst.sn_line),
            loading=worst.spectrum,
        ),
    )


def _factor(factor: fatigue.Factor) -> Factor:
    """The stored form has the same fields, but for these three."""
    fields = dict(vars(factor))
    fields["rule"] = fields.pop("clause")
    fields["stage"] = factor.stage.capitalize()
    fields["values"] = tuple(map(finite, factor.values))
    return Factor(**fields)


def record_steps(stresses: Floats, names: Sequence[str]) -> tuple[StepStress, ...]:
    """`stresses` is (steps, 6) in MPa, with one of `names` for each step."""
    principal, directions = tensors.principal_axes(stresses)
    return tuple(
        StepStress(
            name=name,
            stress=tuple(stress.tolist()),
            principal=tuple(values.tolist()),
            directions=tuple(map(tuple, axes.round(6).tolist())),  # type: ignore[arg-type]
            mises=float(tensors.mises(stress)),
        )
        for name, stress, values, axes in zip(names, stresses, principal, directions, strict=True)
    )
