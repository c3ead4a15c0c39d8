"""Strength and life: materials, FKM, cycle counting, EN 13445-3 and EN 1993-1-9.

The FKM assessment has two entry points over the same formulas::

    material = find_material("42CrMo4+QT", effective_diameter=50)
    settings = Settings(roughness=6.3, overrides={"support_number": 1.1})
    stresses = LocalStresses(stress, slope=slope)        # or NominalStresses(...)
    duties = [Duty("start-stop", factors, repeats=1e6)]  # none: static assessment alone

    field = assess_surface(stresses, material, settings, duties)  # arrays over the nodes
    worst = int(field.fatigue.utilisation.argmax())
    point = assess_point(stresses, material, settings, duties, node=worst)  # with the chain

`fatigue.results` describes what they return.
Bad input raises `FatigueError`, a `ValueError`.
"""

from fatigue.assessment import assess_point, assess_surface
from fatigue.counting import rainflow
from fatigue.duty import Duty, block_spectrum
from fatigue.factors import OVERRIDE_KEYS, Factor
from fatigue.groups import GROUPS
from fatigue.material_table import MATERIALS, find_material
from fatigue.materials import Material, SizeEffect, effective_diameter
from fatigue.results import (
    METHODS,
    ComponentResult,
    PointFatigue,
    PointResult,
    SurfaceFatigue,
    SurfaceResult,
)
from fatigue.settings import Settings
from fatigue.strength import component_strengths
from fatigue.stresses import LOAD_TYPES, LocalStresses, NominalStresses
from fatigue.validation import FatigueError

__all__ = [
    "GROUPS",
    "LOAD_TYPES",
    "MATERIALS",
    "METHODS",
    "OVERRIDE_KEYS",
    "ComponentResult",
    "Duty",
    "Factor",
    "FatigueError",
    "LocalStresses",
    "Material",
    "NominalStresses",
    "PointFatigue",
    "PointResult",
    "Settings",
    "SizeEffect",
    "SurfaceFatigue",
    "SurfaceResult",
    "assess_point",
    "assess_surface",
    "block_spectrum",
    "component_strengths",
    "effective_diameter",
    "find_material",
    "rainflow",
]
