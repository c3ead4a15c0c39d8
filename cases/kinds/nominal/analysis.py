"""From section forces through the notch catalogue to the nominal FKM assessment."""

from __future__ import annotations

import numpy as np

import fatigue
from cases.context import Context, blaming
from cases.errors import InputError
from cases.kinds.nominal.fibres import bending_planes, fibres
from cases.kinds.nominal.schema import DIMENSIONS, CatalogueNotch, NominalCase, SectionForces
from cases.kinds.point.analysis import given_point
from cases.part.loading import Loading, build_loading
from cases.part.materials import build_material
from cases.part.worst_angles import assess_points
from cases.results.chapter import Chapter
from cases.results.records import Section
from cases.results.remarks import remarks_of
from cases.results.working import to_calculation, to_calculations
from geometry.mesh import Floats
from handcalc import notches
from handcalc.sections import rectangle, round_bar

_KEYS = {"tension": "axial_force", "bending": "bending_moment", "torsion": "torque"}
_LOAD_TYPE = {"tension": "axial", "bending": "bending", "torsion": "torsion"}
_FORMULA = "The notch factor against FE: at a sharp shoulder the formula lies up to 20 % too low."


def analyse(case: NominalCase, context: Context) -> Chapter:
    table, settings = case.notch, case.fkm_settings(case.material.roughness)
    with blaming("material"):
        material = build_material(case.material, lambda rule: _thickest_section(table, rule))
    with blaming("notch"):
        notch = _notch(table, fatigue.component_strengths(material, settings)[0])
    working, stress = [], np.zeros((len(case.load), len(fatigue.LOAD_TYPES)))
    for row, load in zip(stress, case.load, strict=True):
        for kind, key in _KEYS.items():
            if value := getattr(load, key):
                if kind not in notch.loads:
                    raise InputError(
                        f'load "{load.name}", {key}: a {notch.name} has no rule for it'
                    )
                line = notch[kind].nominal_stress(value)
                row[fatigue.LOAD_TYPES.index(_LOAD_TYPE[kind])] = line.value
                working.append(to_calculation(line, name=f'{line.name} of "{load.name}"'))

    sizes = {load.name: _size(load) for load in case.load}
    loading = build_loading(case, list(sizes), load_sizes=sizes)
    planes = bending_planes(case)

    def assess_all(rows: Floats) -> fatigue.SurfaceResult:
        stresses = _stresses(table, notch, rows)
        return fatigue.assess_surface(stresses, material, settings, loading.duties, loading.states)

    def assess(fibre: Floats, own: Loading) -> fatigue.PointResult:
        stresses = _stresses(table, notch, fibre[None])
        return fatigue.assess_point(stresses, material, settings, own.duties, own.states)

    with blaming("assessment"):
        places = fibres(stress, planes, assess_all) if stress[:, 1].any() else {notch.name: stress}
        results, loading = assess_points(loading, list(places.values()), assess)
    points = {
        name: (result, _tensors(fibre))
        for (name, fibre), result in zip(places.items(), results, strict=True)
    }
    acting = [kind for kind, key in _KEYS.items() if any(getattr(x, key) for x in case.load)]
    remarks = remarks_of(notch.warnings, (text for kind in acting for text in notch[kind].doubts))
    analysis = given_point(case, notch.name, points, loading, material, "nominal", remarks)
    section = Section(
        title="Notch and nominal stresses", calculations=(*to_calculations(notch), *working)
    )
    shear = "Transverse shear" + ("." if any(planes) else ", and bending in a second plane.")
    return analysis + Chapter.of(section, not_checked=(shear, _FORMULA))


def _tensors(fibre: Floats) -> Floats:
    """(loads, 6) from the (loads, 4) nominal stresses."""
    tensors = np.zeros((len(fibre), 6))
    tensors[:, 0], tensors[:, 3] = fibre[:, :2].sum(axis=1), fibre[:, 3]
    return tensors


def _notch(table: CatalogueNotch, tensile_strength: float) -> notches.Notch:
    sizes = {key: getattr(table, key) for key in DIMENSIONS[table.shape]}
    if table.shape == "keyway":
        return notches.keyway(sizes["diameter"], tensile_strength, table.keys)
    return getattr(notches, table.shape.replace("-", "_"))(**sizes)  # type: ignore[no-any-return]


def _stresses(
    table: CatalogueNotch, notch: notches.Notch, stress: np.ndarray
) -> fatigue.NominalStresses:
    factors = {_LOAD_TYPE[each.load]: each for each in notch.factors}
    plastic = {}
    if table.diameter and table.shape != "cross-hole":
        bar = round_bar(table.diameter)
        plastic = {"bending": bar.plastic_bending_factor, "torsion": bar.plastic_torsion_factor}
    elif table.width and table.thickness:
        plastic = {"bending": rectangle(table.thickness, table.width).plastic_bending_factor}
    values = {kind: each.kt for kind, each in factors.items()}
    if notch.is_fatigue_factor:
        return fatigue.NominalStresses(
            stress, plastic_notch_factor=plastic, notch_factor=values, includes_roughness=True
        )
    return fatigue.NominalStresses(
        stress,
        stress_concentration=values,
        notch_gradient={kind: each.gradient for kind, each in factors.items()},
        section_gradient={kind: each.section_gradient for kind, each in factors.items()},
        plastic_notch_factor=plastic,
    )


def _thickest_section(table: CatalogueNotch, case: int) -> float:
    if table.thickness:
        return fatigue.effective_diameter("plate", table.thickness, case=case)
    return max(table.large_diameter or 0.0, table.diameter or 0.0)


def _size(load: SectionForces) -> tuple[float, str] | None:
    """What a measured channel is divided by."""
    sizes = (load.axial_force, "N"), (load.bending_moment, "N*mm"), (load.torque, "N*mm")
    given = [size for size in sizes if size[0]]
    return given[0] if len(given) == 1 else None
