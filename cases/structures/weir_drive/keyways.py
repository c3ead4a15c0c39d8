"""The keyed seats of the shaft in torsion, by FKM with nominal stresses."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

import fatigue
from cases.context import blaming
from cases.results.chapter import Chapter
from cases.results.records import Cell, Check, Section, Table
from cases.results.service import Ageing
from cases.results.working import finite, to_calculation
from cases.structures.weir_drive.drive import Drive
from handcalc.notches import NotchFactor, keyway
from handcalc.sections import round_bar

_RULE = "FKM guideline, nominal stresses; K_f from DIN 743-2"
_TORSION = fatigue.LOAD_TYPES.index("torsion")
_SHOWN = (
    "yield_strength", "plastic_support_number", "static_strength", "static_stress",
    "static_safety_factor", "static_utilisation", "fatigue_limit", "design_factor",
    "component_fatigue_limit", "stress_amplitude", "mean_stress", "mean_stress_sensitivity",
    "mean_stress_factor", "endurance_amplitude", "life_factor", "service_amplitude",
    "fatigue_safety_factor", "fatigue_utilisation",
)  # fmt: skip


def keyways_chapter(drive: Drive) -> Chapter:
    calculations, checks, results, values, ageing, warnings = [], [], {}, {}, [], []
    doubts: list[str] = []
    for seat, (key, diameter) in drive.case.key_seats.items():
        notch = keyway(diameter, drive.steel("shaft").tensile, key.count)["torsion"]
        results[seat] = result = _assess(drive, notch, diameter)
        assert result.fatigue
        name = f"Keyway at the {seat}"
        calculations.append(to_calculation(notch.factor, name=f"{name}: K_f in torsion"))
        for measure, value in (
            ("static", result.static_utilisation),
            ("fatigue", result.fatigue.utilisation),
        ):
            title = f"{name}: FKM {measure} strength"
            checks.append(Check(name=title, value=value, limit=1.0, utilisation=value, rule=_RULE))
            values[f"{seat}_keyway.{measure}_utilisation"] = value
        life = finite(result.fatigue.life_cycles)
        ageing.append(Ageing(name.lower(), life, note="in torsion alone, with safety factors"))
        warnings += [f"Keyways: {text}" for text in result.warnings]
        doubts += [f"Keyways: {text}" for text in (*notch.doubts, *result.doubts)]
    section = Section(
        title="Keyways",
        paragraphs=(
            "A keyed seat has no valid local stress without its contact and fretting, so it is "
            "assessed by the nominal stress on the full diameter and a measured K_f. Only torsion "
            "is covered.",
        ),
        calculations=tuple(calculations),
        checks=tuple(checks),
        tables=(_chain_table(results),),
    )
    return Chapter.of(
        section,
        values,
        warnings=tuple(dict.fromkeys(warnings)),
        ageing=tuple(ageing),
        doubts=tuple(dict.fromkeys(doubts)),
    )


def _assess(drive: Drive, notch: NotchFactor, diameter: float) -> fatigue.PointResult:
    case, bar = drive.case, round_bar(diameter)
    stress = np.zeros((1, 1, len(fatigue.LOAD_TYPES)))
    stress[..., _TORSION] = 1 / bar.torsion_modulus
    stresses = fatigue.NominalStresses(
        stress,
        notch_factor={"torsion": notch.kt},
        plastic_notch_factor={"torsion": bar.plastic_torsion_factor},
        includes_roughness=True,
    )
    cycle = np.array([[0.0], [drive.torques[case.loads.fatigue_step]]])
    with blaming("shaft"):
        return fatigue.assess_point(
            stresses,
            drive.steel("shaft").material,
            fatigue.Settings(roughness=case.shaft.material.roughness, **case.safety.model_dump()),
            [fatigue.Duty("stroke", cycle, case.service.required_cycles)],
            np.array(list(drive.torques.values()))[:, None],
        )


def _chain_table(results: Mapping[str, fatigue.PointResult]) -> Table:
    def in_torsion(factor: fatigue.Factor) -> Cell:
        index = factor.components.index("torsion") if "torsion" in factor.components else 0
        return finite(factor.values[index])

    first = next(iter(results.values()))
    return Table(
        title="FKM chain in torsion",
        note="Here σ stands for shear stress. a_SK = σ · j_ges / σ_SK; σ_WK = σ_W / K_WK; "
        "σ_AK = K_AK · σ_WK; σ_BK = K_BK · σ_AK, up to its cap; a_BK = σ_a · j_D / σ_BK.",
        columns=("Factor", "Symbol", "Unit", *(seat.capitalize() for seat in results)),
        rows=tuple(
            (
                row.label,
                row.symbol,
                row.unit,
                *(in_torsion(r.factor(row.key)) for r in results.values()),
            )
            for row in map(first.factor, _SHOWN)
        ),
    )
