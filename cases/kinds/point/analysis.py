"""The FKM assessment of stresses that are already known."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

import fatigue
from cases.casefile.schema.loaded import LoadedPartCase
from cases.casefile.schema.point import PointCase
from cases.context import Context, blaming
from cases.errors import InputError
from cases.part.idle_inputs import idle_inputs, idle_material_keys
from cases.part.loading import Loading, build_loading
from cases.part.materials import build_material, describe_material
from cases.part.needed_reserve import needed_reserve
from cases.part.worst_angles import assess_points
from cases.results.chapter import Chapter
from cases.results.part import Part, Point
from cases.results.recording import record_assessment
from cases.results.remarks import Remark, doubt, remarks_of
from cases.results.verdict import judged_part
from geometry.mesh import Floats
from postproc.tensors import COMPONENTS

_DESCRIPTIONS = {
    "local": "Given stresses at one point",
    "nominal": "Nominal stresses at a notch of the catalogue",
}
_HIDDEN_REVERSAL = (
    "The steps' principal stresses are shear, with the larger one always in the same place. If "
    "they were sorted, that hides a reversal. Write stress = [xx, yy, zz, xy, 0, 0] in fixed axes."
)


def analyse(case: PointCase, context: Context) -> Chapter:
    if case.load:
        unit_stress = np.array([load.tensor for load in case.load])
        loading = build_loading(case, [load.name for load in case.load])
    else:
        unit_stress = np.eye(6)
        steps = {step.name: step.tensor for step in case.step}
        loading = build_loading(case, [f"σ_{each}" for each in COMPONENTS], steps=steps)
    with blaming("material"):
        material = build_material(case.material)
    if material.size_effect and material.effective_diameter is None:
        raise InputError(
            f"material.effective_diameter is missing: the strength of {material.name} falls with "
            "the size of the section, which a point case cannot know. Add it, in mm."
        )

    def assess(stress: Floats, loading: Loading, notch: float = 0.0) -> fatigue.PointResult:
        stresses = fatigue.LocalStresses(stress[None], gradient=case.notch.gradient)
        settings = case.fkm_settings(case.material.roughness)
        settings = replace(settings, plastic_notch_factor=notch or settings.plastic_notch_factor)
        return fatigue.assess_point(stresses, material, settings, loading.duties, loading.states)

    with blaming("assessment"):
        [result], loading = assess_points(loading, [unit_stress], assess)
    remarks = [doubt(_HIDDEN_REVERSAL)] if case.may_hide_reversed_shear else []
    if case.notch.plastic_notch_factor is None:
        remarks += needed_reserve(result, partial(assess, unit_stress, loading))
    return given_point(
        case, "point", {"point": (result, unit_stress)}, loading, material, "local", remarks
    )


def given_point(
    case: LoadedPartCase,
    name: str,
    assessed: Mapping[str, tuple[fatigue.PointResult, Floats]],
    loading: Loading,
    material: fatigue.Material,
    concept: Literal["local", "nominal"],
    remarks: Iterable[Remark] = (),
) -> Chapter:
    """A part without a mesh, from each point's result and its (loads, 6) stresses."""
    points = []
    for label, (result, unit_stress) in assessed.items():
        local = record_assessment(result, loading, concept)
        points.append(
            Point(
                name=label,
                xyz=(0.0, 0.0, 0.0),
                status="unchecked",
                mesh_error=None,
                steps=loading.listed_stresses(unit_stress),
                static_utilisation=local.static_utilisation,
                fatigue_utilisation=local.fatigue_utilisation,
                fatigue_combined=local.fatigue_combined,
                life_cycles=local.life_cycles,
                local=local,
                note="The stresses are taken as given.",
            )
        )
    if not any(point.utilisation for point in points):
        remarks = [*remarks, doubt("No step causes any stress; check the loads and steps.")]
    remarks = [
        *remarks,
        *loading.remarks(),
        *idle_inputs(case, points),
        *idle_material_keys(case, "material", case.material, material),
        *(each for p in points for each in remarks_of(p.local.warnings, p.local.doubts)),
    ]
    record = partial(
        Part,
        name=name,
        unknowns=0,
        description=_DESCRIPTIONS[concept],
        material=describe_material(material),
        required_cycles=loading.required_cycles,
        loads=loading.loads,
        steps=loading.steps,
    )
    return judged_part(record, points, remarks, meshed=False)
