"""Inputs that a case gives and its assessment does not use. Each is named, with the reason.

One that could have made the result worse is a doubt.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence

import fatigue
from cases.casefile.schema import strength
from cases.casefile.schema.loaded import LoadedPartCase
from cases.casefile.schema.part import PartCase
from cases.part.materials import is_from_library
from cases.results.part import Point
from cases.results.remarks import Remark, doubt, note, without_effect
from fatigue.factors import STAGES

_STATIC_STAGES = ("material", "static")
_FATIGUE_SAFETY = ("material_safety_factor", "temperature_factor", "fatigue_safety_factor")

_DESIGN = ["design_factor", "component_fatigue_limit", "endurance_amplitude", "service_amplitude"]
_REPLACED_BY_OVERRIDE = {
    "material.across_rolling": ["anisotropy_factor"],
    "material.roughness": ["roughness_factor", *_DESIGN],
    "notch.gradient": ["related_gradient", "support_number", *_DESIGN],
    "notch.plastic_notch_factor": ["plastic_notch_factor", "plastic_support_number"],
    "fatigue.overload_case": ["mean_stress_factor", "endurance_amplitude", "service_amplitude"],
    "fatigue.support_method": ["support_number", *_DESIGN],
    "fatigue.notch_factor_method": ["notch_factor", *_DESIGN],
    "fatigue.miner_rule": ["spectrum_factor", "life_factor", "service_amplitude"],
    "fatigue.surface_treatment_factor": ["surface_treatment_factor", *_DESIGN],
    "finish.surface_treatment_factor": ["surface_treatment_factor", *_DESIGN],
    "fatigue.coating_factor": ["coating_factor", *_DESIGN],
    "finish.coating_factor": ["coating_factor", *_DESIGN],
    "finish.roughness": ["roughness_factor", *_DESIGN],
    "safety.inspected": ["material_safety_factor", "fatigue_safety_factor"],
    "safety.casting_tested": ["casting_factor"],
    "safety.load_probability": ["static_safety_factor"],
    "safety.fatigue_factor": ["fatigue_safety_factor"],
    "safety.static_factor": ["static_safety_factor"],
}
_FATIGUE_ONLY = (
    "material.roughness", "material.austenitic", "notch.gradient", "safety.inspected",
    "safety.fatigue_factor",
)  # fmt: skip
_SOLVING = ("mesh.method", "mesh.solver", "mesh.assembly")
_REFINEMENT = ("mesh.tolerance", "mesh.size_factor", "mesh.max_unknowns", "mesh.max_refinements")


def idle_inputs(
    case: LoadedPartCase,
    points: Iterable[Point],
    *,
    refinable: bool = False,
    method: str | None = None,
) -> Iterator[Remark]:
    """`points` hold the factors that the assessments used; `method` is the solver's, if any."""
    assessments = [each for point in points for each in (point.local, point.nominal) if each]
    used = {factor.key for each in assessments for factor in each.factors}
    with_fatigue = any(each.fatigue_utilisation is not None for each in assessments)
    several = any(each.sn_curve and len(each.sn_curve.loading) > 1 for each in assessments)
    idle = (
        *_of_assessment(case, with_fatigue, several),
        *_of_model(case, with_fatigue, refinable, method),
    )
    first_reason: dict[str, str] = {}
    for keys, reason in idle:
        for key in keys:
            if _is_set(case, key):
                first_reason.setdefault(key, reason)
    for reason in dict.fromkeys(reason for _, reason in idle):
        yield from _named([key for key in first_reason if first_reason[key] == reason], reason)
    for name in ("static", "fatigue"):
        if f"{name}_safety_factor" in case.override and _is_set(case, "environment.temperature"):
            yield note(
                f"The {name} assessment leaves out environment.temperature, since "
                f"{name}_safety_factor is overridden. safety.{name}_factor would keep it."
            )
    cycled = {name for duty in case.duty for name in duty.steps}
    if both := [step.name for step in case.step if step.static_only and step.name in cycled]:
        yield from _named([f"static_only of {', '.join(both)}"], "a duty names the step")
    yield from _overrides(case, used, with_fatigue)


def _named(keys: Sequence[str], reason: str) -> Iterator[Remark]:
    return map(note, without_effect(keys, reason))


def _is_set(case: LoadedPartCase, key: str) -> bool:
    """Whether the case gives `key` another value than its default."""
    *path, last = key.split(".")
    found = getattr(case, path[0], None) if path else case
    for table in found if isinstance(found, tuple) else [found]:
        field = getattr(type(table), "model_fields", {}).get(last)
        if field is not None and getattr(table, last) != field.default:
            return True
    return False


def _of_assessment(
    case: LoadedPartCase, with_fatigue: bool, several_cycles: bool
) -> Iterator[tuple[Iterable[str], str]]:
    safety = case.safety
    if not with_fatigue:
        yield _FATIGUE_ONLY, "the case gives no cycles"
    elif not several_cycles:
        yield ["fatigue.miner_rule"], "all cycles are alike"
    for key, overrides in _REPLACED_BY_OVERRIDE.items():
        for name in overrides:
            if name in case.override:
                yield [key], f"{name} is overridden"
    if safety.fatigue_factor:
        yield ["safety.inspected"], "safety.fatigue_factor is given"
    if safety.static_factor:
        yield ["safety.load_probability"], "safety.static_factor is given"
    static_given = safety.static_factor or "static_safety_factor" in case.override
    fatigue_given = safety.fatigue_factor or "fatigue_safety_factor" in case.override
    if static_given and (fatigue_given or not with_fatigue):
        yield ["safety.consequences", "safety.casting_tested"], "the safety factors are given"
    if {"tensile_strength", "yield_strength"} <= case.override.keys():
        yield ["material.effective_diameter"], "both strengths are overridden"
    if case.kind == "nominal":
        yield ["fatigue.notch_factor_method"], "the notch factor comes from the catalogue"


def _of_model(
    case: LoadedPartCase, with_fatigue: bool, refinable: bool, method: str | None
) -> Iterator[tuple[Iterable[str], str]]:
    if method is None:
        keys = [
            "material.poisson_ratio",
            "buckling.factor",
            "buckling.shell_factor",
            *_SOLVING,
            *_REFINEMENT,
        ]
        yield keys + ["material.youngs_modulus"] * (case.kind == "nominal"), "nothing is solved"
    elif not refinable:
        yield _REFINEMENT, "the mesh is given"
    if not has_gravity(case):
        yield ["material.density"], "no load is gravity"
    if isinstance(case, PartCase):
        if method == "axisymmetric":
            yield ["mesh.solver"], "it serves the solid method alone"
        if not with_fatigue and not any(finish.surface_hardened for finish in case.finish):
            yield ["finish"], "the case gives no cycles"
        if not (getattr(case.part, "file", None) or getattr(case.part, "fitted_pin", None)):
            yield ["contact"], "the part is no assembly from a file"


def has_gravity(case: LoadedPartCase) -> bool:
    loads = case.load if isinstance(case, PartCase) else ()
    return any(action.gravity for load in loads for action in load.actions)


def _overrides(case: LoadedPartCase, used: Collection[str], with_fatigue: bool) -> Iterator[Remark]:
    static = {key for stage in (*_STATIC_STAGES, "safety") for key in STAGES[stage]}
    for key in case.override:
        if key in used:
            continue
        if with_fatigue or key in static - set(_FATIGUE_SAFETY):
            yield doubt(
                f"override.{key} has no effect: this assessment does not use that factor, or "
                "another input replaces it. Remove it, or override a factor that the report lists."
            )
        else:
            yield from _named([f"override.{key}"], "the case gives no cycles")


def idle_material_keys(
    case: LoadedPartCase, key: str, table: strength.Material, material: fatigue.Material
) -> Iterator[Remark]:
    """`material` was built from `table`, which the case holds under `key`."""
    group = material.constants
    estimates = case.fatigue and case.fatigue.notch_factor_method == "estimate"
    if table.tensile_strength and not table.size_effect:
        fixed = "the typed strengths count as the component's own, with no size factor"
        if table.effective_diameter and estimates and not table.group:
            yield doubt(
                f"{key}.effective_diameter serves the notch factor alone: {fixed}. If they are the "
                "standard's, remove them; if they are the component's, add the material's group."
            )
        elif table.effective_diameter and not estimates:
            yield doubt(
                f"{key}.effective_diameter has no effect: {fixed}. If they are the standard's, "
                "remove them or add size_effect; if they are the component's, remove the diameter."
            )
        elif not table.group and material.group not in ("stainless-steel", "wrought-aluminium"):
            yield note(f"{key}: {fixed}. Remove them to use the size factor of {material.name}.")
    own_formula = material.group in ("grey-cast-iron", "cast-aluminium")
    for name, is_idle, reason in (
        ("austenitic", material.group != "stainless-steel", "it is no stainless steel"),
        ("fine_grained", group.family in ("aluminium", "cast-iron"), "it is no steel"),
        ("across_rolling", group.cast, "a casting has no rolling direction"),
        ("size_effect", own_formula, "this group has a size formula of its own"),
        ("elongation", material.group == "grey-cast-iron", "grey cast iron counts as brittle"),
        ("library", not is_from_library(table), "the material does not come from it"),
    ):
        if is_idle and getattr(table, name) not in (None, False):
            yield from _named([f"{key}.{name}"], reason)
    if case.safety.casting_tested and not group.cast and not getattr(case, "body", ()):
        yield from _named(["safety.casting_tested"], "the part is no casting")
    if has_gravity(case) and 0 < material.density < group.density / 2:
        yield doubt(
            f"{key}.density is less than half that of {material.group}, so the weight may be too "
            "low. A bare number is in kg/m³; correct it, or scale the gravity instead."
        )
