"""From a [material] table to the material of the assessment."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

import fatigue
from cases.casefile.reading import parse_data, read_case_text, validate
from cases.casefile.schema import strength
from cases.context import blaming
from geometry import shapes
from geometry.mesh import Mesh
from geometry.model import Model
from geometry.shapes.beam import IProfile

TONNES_PER_MM3 = 1e-12
"""One kg/m³."""

_PLAIN_KEYS = ("elongation", "austenitic", "fine_grained", "youngs_modulus", "poisson_ratio")


def build_material(
    table: strength.Material, thickest_section: Callable[[int], float] | None = None
) -> fatigue.Material:
    """`thickest_section` gives d_eff for a diameter case, where the table gives none."""
    own = read_library(table.library) if table.library else {}
    material = replace(
        _grade(table, own),
        across_rolling=table.across_rolling,
        effective_diameter=table.effective_diameter,
    )
    if material.size_effect and table.effective_diameter is None and thickest_section:
        return replace(material, effective_diameter=thickest_section(material.diameter_case))
    return material


def read_library(path: Path) -> dict[str, fatigue.Material]:
    text = read_case_text(path)
    library = validate(
        strength.Library,
        parse_data(text, path.name),
        origin=path.name,
        folder=path.parent,
        text=text,
    )
    with blaming(path.name):
        materials = [_grade(grade, {}) for grade in library.material]
    return {material.name.casefold(): material for material in materials}


def is_from_library(table: strength.Material) -> bool:
    if table.library is None or table.group:
        return False
    return (table.name or "").casefold() in read_library(table.library)


def _grade(table: strength.Grade, own: dict[str, fatigue.Material]) -> fatigue.Material:
    if table.group and table.tensile_strength:
        material = fatigue.Material(
            table.name or table.group, table.group, table.tensile_strength, table.yield_strength
        )
    else:
        name = table.name or ""
        material = own.get(name.casefold()) or fatigue.find_material(name)
    changes = {key: getattr(table, key) for key in _PLAIN_KEYS if getattr(table, key) is not None}
    if table.tensile_strength:
        size = table.size_effect
        changes |= {
            "tensile_strength": table.tensile_strength,
            "yield_strength": table.yield_strength,
            "size_effect": size and fatigue.SizeEffect(**size.model_dump()),
            "source": "given by the user",
            "confirmation": "input",
        }
    if table.source:
        changes["source"] = table.source
    if table.density:
        changes["density"] = table.density * TONNES_PER_MM3
    return replace(material, **changes)


def thickest_section(model: Model | None, mesh: Mesh, body: int, case: int) -> float:
    """d_eff in mm, as if the part had been heat treated in its finished shape, bores apart."""
    match model:
        case shapes.ShaftShoulder():
            return model.shoulder_diameter
        case shapes.GroovedShaft() | shapes.Pin():
            return model.diameter
        case shapes.Vessel() | shapes.Sphere():
            return fatigue.effective_diameter("tube", model.wall_thickness, case=case)
        case shapes.Plate() | shapes.Lug():
            return fatigue.effective_diameter("plate", model.thickness, case=case)
        case IProfile():
            thickest = max(model.flange_thickness, model.web_thickness)
            return fatigue.effective_diameter("plate", thickest, case=case)
    # Whether the thickest place is a bar or a slab is not known; the slab is the safe side.
    return fatigue.effective_diameter("plate", _largest_ball(mesh, body), case=case)


def _largest_ball(mesh: Mesh, body: int) -> float:
    """Diameter of the largest ball round a node that holds no node of the body's own surface."""
    from scipy.spatial import KDTree

    facets = mesh.facets[mesh.cell_body[mesh.facet_cell] == body]
    outer = mesh.points[np.unique(facets if len(facets) else mesh.facets)]
    inner = mesh.points[np.flatnonzero(np.bincount(mesh.cells[mesh.cell_body == body].ravel()))]
    sampled = inner[:: 1 + len(inner) // 20_000]
    diameter = 2 * float(KDTree(outer).query(sampled)[0].max())
    return float(f"{diameter or np.ptp(inner, axis=0).min():.3g}")


def describe_material(material: fatigue.Material) -> str:
    sized = material.size_effect and material.effective_diameter
    size = f", d_eff {material.effective_diameter:g} mm" if sized else ""
    return f"{material.name} ({material.group}{size}; {material.source})"
