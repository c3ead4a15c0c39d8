"""The buckling check of a part: its verdict, its required factor, and what it says."""

import math
from pathlib import Path

import numpy as np
import pytest

import notchwise
from cases.part.buckling.required import HARMLESS, bar_curve, shell_curve

E = 210_000


def strut(force, length=300, **tables):
    """A flat bar 20 × 5 between pins."""
    return {
        "format": 1,
        "kind": "part",
        "part": {"shape": "plate", "length": length, "width": 20, "thickness": 5},
        "material": {"name": "S355"},
        "safety": {"static_factor": 1.5},
        "support": [{"on": "start", "pivot": "xyz"}, {"on": "end", "pivot": "yz"}],
        "load": [{"name": "push", "on": "end", "force": [-force, 0, 0]}],
        **tables,
    }


def euler(length=300):
    return math.pi**2 * E * 20 * 5**3 / 12 / length**2


def buckling_text(result):
    (section,) = (each for each in result.parts[0].sections if each.title == "Buckling")
    return " ".join(section.paragraphs)


def test_a_strut_fails_in_its_worst_step():
    steps = [{"name": str(f), "factors": {"push": f}} for f in (-3, 0, 0.5, 1)]
    result = notchwise.run(strut(euler() / 1.4, step=steps))
    (part,) = result.parts
    assert (result.verdict, part.verdict) == ("fail", "fail")
    assert part.buckling_factor == pytest.approx(1.4, rel=0.02)
    assert 'Buckling in step "1"' in result.reasons[0]
    (mode,) = result.fields[part.name].deformations
    assert mode.points[mode.values.argmax(), 0] == pytest.approx(150, abs=20)


def test_a_factor_just_above_the_safety_factor_is_unverified_unless_the_case_accepts_it():
    result = notchwise.run(strut(euler() / 2))
    assert result.verdict == "unverified"
    assert "buckling.factor" in result.reasons[0]
    assert notchwise.run(strut(euler() / 2, buckling={"factor": 1.8})).verdict == "pass"
    assert notchwise.run(strut(euler() / 3.3)).verdict == "pass"


def test_a_stocky_strut_that_the_buckling_curves_fail_is_no_pass():
    """λ̄ = 0.54, so χ = 0.82 on curve c, and the stress is at 0.85 of its limit."""
    result = notchwise.run(strut(0.85 * 100 * 355 / 1.5, length=60))
    assert result.parts[0].buckling_factor > 5
    assert result.verdict == "unverified"
    assert "a real bar or plate at this stress needs" in result.reasons[0]


def test_tension_is_ruled_out_and_the_report_says_how():
    result = notchwise.run(strut(-1e4, buckling={"factor": 3}))
    assert any("Without effect" in text and "buckling.factor" in text for text in result.warnings)
    assert (result.verdict, result.parts[0].buckling_factor) == ("pass", None)
    assert "Buckling is ruled out. On a mesh of" in buckling_text(result)


@pytest.mark.slow
def test_a_vessel_under_vacuum_is_a_shell():
    case = strut(0) | {
        "part": {"shape": "sphere", "bore": 990, "wall_thickness": 10},
        "material": {"name": "S355", "youngs_modulus": 10_000},
        "support": [{"on": "symmetry", "symmetry": True}],
        "load": [{"name": "vacuum", "on": "outside", "pressure": 1.0}],
    }
    result = notchwise.run(case)
    zoelly = 2 * 10_000 * (10 / 500) ** 2 / math.sqrt(3 * (1 - 0.3**2))
    assert result.parts[0].buckling_factor == pytest.approx(zoelly, rel=0.04)
    assert result.verdict == "unverified"
    assert "buckling.shell_factor" in result.reasons[0]
    assert "antisymmetric" in buckling_text(result)


@pytest.mark.parametrize("slenderness", np.linspace(0.25, 3, 12))
def test_the_required_factor_turns_the_buckling_curves_round(slenderness):
    phi = (1 + 0.76 * (slenderness - 0.2) + slenderness**2) / 2
    chi = 1 / (phi + math.sqrt(phi**2 - slenderness**2))
    assert bar_curve(chi) == pytest.approx(1 / (chi * slenderness**2))
    alpha = 0.62 / (1 + 1.91 * 1.25**1.44)
    limit = math.sqrt(alpha / 0.4)
    chi = alpha / slenderness**2
    if slenderness < limit:
        chi = 1 - 0.6 * (slenderness - 0.2) / (limit - 0.2)
    assert shell_curve(chi, 400) == pytest.approx(1 / (chi * slenderness**2))
    assert bar_curve(1) == pytest.approx(HARMLESS) == shell_curve(1, 400)


def test_the_example_of_the_manual():
    """Windenburg and Trilling, with a third of each head's depth added to the length."""
    result = notchwise.run(Path(__file__).parents[2] / "docs" / "examples" / "vacuum.toml")
    pressure = 2.6 * E * 0.005**2.5 / (2 + 1 / 3 - 0.45 * 0.005**0.5)
    assert result.parts[0].buckling_factor == pytest.approx(pressure / 0.1, rel=0.02)
    assert "4.23" in result.reasons[0]
    assert "needs 6." in result.reasons[0]
