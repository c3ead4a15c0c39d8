"""The report's chapter on the rotor by nominal stresses."""

from __future__ import annotations

from cases.results.records import Check, Section, Table
from cases.results.working import to_calculation
from cases.structures.ball_valve.rotor import RotorStudy
from cases.structures.ball_valve.without_fe import Rater
from fatigue import Factor
from postproc.digits import life, number

_NOMINAL_RULE = "FKM guideline, 6th edition (2012), nominal stresses"
_AS_FOR_FE = ("material", "safety")


def nominal_warnings(rater: Rater) -> list[str]:
    """No doubts: the FE model assesses the same fillet, and needs no formula."""
    notch = rater.shoulder()
    if not (notch["bending"].doubts or notch["torsion"].doubts):
        return []
    return [
        "The rotor's shoulder lies outside the range of its K_t formula, so the fatigue check by "
        "hand is shown but does not decide. The FE model does."
    ]


def nominal_section(study: RotorStudy) -> Section:
    """The hand calculation takes the bearing as free to tilt, and decides only beside that."""
    notch, shoulder = study.nominal_notch, study.rater.shoulder()
    rating, result = study.nominal[notch.name], study.rater.nominal_chain(notch)
    assert result.fatigue
    checks = (
        Check(
            name=f"rotor by hand: FKM {measure} strength",
            value=value,
            limit=1.0,
            utilisation=value,
            rule=_NOMINAL_RULE,
            decisive=study.decisive.tilt == "free" and holds,
        )
        for measure, value, holds in (
            ("static", max(each.static for each in study.nominal.values()), True),
            ("fatigue", rating.fatigue, not nominal_warnings(study.rater)),
        )
    )
    chain = Table(
        title="FKM factors at the point most utilised in fatigue",
        columns=("Factor", "Symbol", "Formula", "Value"),
        rows=tuple(
            (f.label + (" (overridden)" if f.overridden else ""), f.symbol, f.formula, _value(f))
            for f in result.chain
            if f.stage not in _AS_FOR_FE
        ),
        note="The strengths and safety factors are those of the FE assessment.",
    )
    first, second = result.fatigue.step_names
    return Section(
        title="Rotor: nominal stresses",
        paragraphs=(
            f"The {notch.name}, governs. Its largest cycle runs between {first} and {second}, and "
            f"its life is {life(rating.life, 'cycles')}. Material points all round the notch are "
            "assessed for torsion and for the bending moment R · l at the face of the shoulder. "
            "The nominal values beside each FE part also count the shear force.",
        ),
        calculations=tuple(to_calculation(shoulder[x].factor) for x in ("bending", "torsion")),
        checks=tuple(checks),
        tables=(chain,),
    )


def _value(factor: Factor) -> str:
    if not factor.components:
        return f"{number(factor.values[0])} {factor.unit}".strip()
    pairs = zip(factor.components, factor.values, strict=True)
    used = (f"{name} {number(value)}" for name, value in pairs if name in ("bending", "torsion"))
    return f"{', '.join(used)} {factor.unit}".strip()
