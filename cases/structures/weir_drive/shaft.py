"""The main shaft, its bearings and its keys, by hand."""

from __future__ import annotations

from cases.results.chapter import Chapter
from cases.results.records import Section
from cases.results.working import to_calculation, to_calculations, to_check
from cases.structures.weir_drive.drive import Drive
from handcalc import drives, stresses
from handcalc.keys import check_key
from handcalc.sections import round_bar


def shaft_chapter(drive: Drive) -> Chapter:
    case, bearings, force = drive.case, drive.case.bearings, drive.torque_force.value
    modulus = round_bar(case.shaft.diameter).torsion_modulus
    shear = stresses.torsion_stress(case.loads.design_torque, modulus).at_most(
        stresses.shear_fatigue_limit(drive.steel("shaft").tensile)
    )
    guide = drives.separating_force(force, case.pinion.flank_angle, bearings=2)
    required = bearings.required_safety
    safeties = {
        key: drives.bearing_safety(rating, load, count, required).named(f"Safety of the {name}")
        for key, name, rating, load, count in (
            ("housing", "bearing housings", bearings.housing_rating, force, 2),
            ("main", "main bearings", bearings.main_rating, force, 2),
            ("guide", "guide box's bearings", bearings.guide_rating, guide.value, 1),
            (
                "roller",
                "rollers' bearings",
                bearings.roller_rating,
                guide.value,
                bearings.loaded_rollers,
            ),
        )
    }
    checks = [to_check(shear, name="Torsion of the plain shaft"), *map(to_check, safeties.values())]
    if bearings.loaded_rollers > 1:
        alone = drives.bearing_safety(bearings.roller_rating, guide.value, 1, required)
        name = "Safety of the rollers' bearings, if one roller took all"
        checks.append(to_check(alone, name=name, decisive=False))
    section = Section(
        title="Shaft and bearings",
        paragraphs=(
            "The bearings take the rack force that the design torque gives. Each side of the guide "
            "box takes half the flank force, and passes it to one bearing of each loaded roller.",
        ),
        calculations=to_calculations(guide.named("Flank force on each side of the guide box")),
        checks=tuple(checks),
    )
    values = {
        "shaft.shear_stress": shear.value,
        "shaft.fatigue_limit": shear.limit,
        "bearings.guide_force": guide.value,
        **{f"bearings.{key}_safety": safety.value for key, safety in safeties.items()},
    }
    return Chapter.of(section, values)


def keys_chapter(drive: Drive) -> Chapter:
    calculations, checks, values = [], [], {}
    for seat, (key, diameter) in drive.case.key_seats.items():
        for count, word, words in ((1, "single", "one key"), (2, "double", "two keys")):
            result = check_key(
                drive.case.loads.design_torque,
                diameter=diameter,
                length=key.length,
                shaft_depth=key.shaft_depth,
                hub_depth=key.hub_depth,
                shaft_yield=drive.steel("shaft").yielding,
                key_yield=key.yield_strength,
                hub_yield=key.hub_yield_strength,
                keys=count,
                pair_share=key.pair_share,
            )
            label, is_built = f"{seat.capitalize()}, {words}", count == key.count
            calculations.append(to_calculation(result.force, name=f"{label}: force on a key"))
            checks += [
                to_check(check, name=f"{label}: {check.name.lower()}", decisive=is_built)
                for check in (result.checks if is_built else [result.governing])
            ]
            values[f"{seat}_key.{word}_utilisation"] = result.governing.utilisation
    section = Section(
        title="Keys",
        paragraphs=("For the number of keys that is not built, only the worst flank is shown.",),
        calculations=tuple(calculations),
        checks=tuple(checks),
    )
    return Chapter.of(section, values)
