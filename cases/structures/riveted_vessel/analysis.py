"""Every vessel of the case by hand, and the boiler's FE models beside it."""

from __future__ import annotations

from contextlib import suppress

from cases.casefile.schema.strength import Assessed, Material
from cases.context import Context
from cases.results.chapter import Chapter, total
from cases.results.remarks import without_effect
from cases.structures.riveted_vessel import vessels
from cases.structures.riveted_vessel.peaks import Modeller
from cases.structures.riveted_vessel.schema import RivetedVesselCase
from fatigue import find_material

_FKM_TABLES = [*(key for key in Assessed.model_fields if key != "material"), "mesh"]
_NOT_CHECKED = (
    "The demands of any present boiler code: the rules of the hand calculation are historical.",
    "Butt straps, edge distances, and the rivets in bearing or fatigue.",
    "Peak stress and fatigue anywhere but in the FE models: not at the longitudinal seams, the "
    "manhole, the dome or the air vessel's knuckles.",
    "The dome's cover and its joint to the boiler, and the joints of the flues.",
    "The state of old plate: wastage beyond the allowance, ageing, and caustic cracking at rivets.",
)


def analyse(case: RivetedVesselCase, context: Context) -> Chapter:
    strength = case.material.tensile_strength
    assert strength
    # All hand calculations come first, so that their bad input shows before any solve.
    boiler = vessels.check_boiler(case.boiler, strength) if case.boiler else None
    others = [
        *([vessels.check_dome(case.dome, strength)] if case.dome else []),
        *([vessels.check_air_vessel(case.air_vessel, strength)] if case.air_vessel else []),
        *([vessels.tank_load(case.tank)] if case.tank else []),
    ]
    modelled: list[Chapter] = []
    if case.boiler and boiler:
        modeller = Modeller(case, case.boiler, context)
        if case.boiler.seam_model:
            modelled.append(modeller.seam(case.boiler.seam_model, boiler[1]))
        if case.boiler.head_model:
            modelled.append(modeller.head(case.boiler.head_model))
    whole = total([*([boiler[0]] if boiler else []), *modelled, *others])
    left_out = [
        f"The verdict leaves out the {part.name}, whose own verdict is {part.verdict}."
        for part in whole.parts
        if not part.decisive and part.verdict != "pass"
    ]
    return whole + Chapter(
        warnings=(*left_out, *(() if modelled else _unused_without_models(case))),
        doubts=tuple(_rules_for_steel(case)),
        not_checked=_NOT_CHECKED,
    )


def _unused_without_models(case: RivetedVesselCase) -> tuple[str, ...]:
    read = ("name", "group", "tensile_strength")
    others = [key for key in Material.model_fields if key not in read]
    return without_effect(
        [*case.material.written(others, "material."), *case.written(_FKM_TABLES)],
        "the hand calculation takes the tensile strength alone, and assesses no fatigue",
        "These serve the FE models; add boiler.seam_model or boiler.head_model.",
    )


def _rules_for_steel(case: RivetedVesselCase) -> list[str]:
    """Two formulas have the strength of mild steel built in."""
    group: str | None = case.material.group
    with suppress(ValueError):  # The name may be a mere label.
        group = group or find_material(case.material.name or "").group
    if group is None or group.endswith("steel"):
        return []
    concerned = {
        "boiler.flue": ("the flue's thickness", case.boiler and case.boiler.flue),
        "air_vessel": ("the buckling of the air vessel's head", case.air_vessel),
    }
    return [
        f"The formula for {what} is for mild steel, not for {group}. Check that part by other "
        f"means, and leave [{key}] out."
        for key, (what, table) in concerned.items()
        if table
    ]
