import json
import math
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from handcalc.errors import InputError
from handcalc.profiles import FAMILIES, lightest_profile, profile, profile_names
from handcalc.sections import i_section, rectangle, round_bar, tube


def test_round_bar():
    bar = round_bar(150)
    assert bar.torsion_modulus == approx(662_680, rel=1e-6)
    assert bar.modulus == approx(bar.torsion_modulus / 2)
    assert bar.first_moment / (bar.second_moment * bar.shear_width) == approx(4 / 3 / bar.area)
    assert bar.plastic_bending_factor == approx(1.70, abs=0.005)
    assert bar.plastic_torsion_factor == approx(4 / 3)
    assert bar.shear_coefficient == approx(0.886, abs=0.001)


def test_thin_tube():
    thin = tube(1000, 999)
    assert thin.plastic_bending_factor == approx(4 / math.pi, rel=1e-3)
    assert thin.plastic_torsion_factor == approx(1, rel=1e-3)
    assert thin.shear_coefficient == approx(2 * 1.3 / (4 + 3 * 0.3), rel=1e-4)


@pytest.mark.parametrize(
    ("ratio", "stiffness", "modulus"), [(1, 0.1406, 0.208), (2, 0.229, 0.246), (10, 0.312, 0.312)]
)
def test_rectangle_in_torsion_against_timoshenko_and_goodier(ratio, stiffness, modulus):
    for bar in (rectangle(10, 10 * ratio), rectangle(10 * ratio, 10)):
        assert bar.torsion_constant == approx(stiffness * ratio * 1e4, rel=2e-3)
        assert bar.torsion_modulus == approx(modulus * ratio * 1e3, rel=2e-3)
        assert bar.plastic_bending_factor == approx(1.5)


def test_i_section_against_numerical_integration():
    h, b, tw, tf, r = 100, 80, 6, 10, 30
    z = (np.arange(100_000) + 0.5) * h / 2 / 100_000
    rise = np.clip(z - (h / 2 - tf - r), 0, r)
    width = np.where(z > h / 2 - tf, b, tw + 2 * (r - np.sqrt(r**2 - rise**2)))
    section = i_section(h, b, tw, tf, r)
    assert section.area == approx(h * width.mean())
    assert section.first_moment == approx(h / 2 * (width * z).mean())
    assert section.second_moment == approx(h * (width * z**2).mean())
    assert section.weak_second_moment == approx(h * (width**3 / 12).mean())


def test_two_catalogue_sections():
    ipe, heb = profile("IPE 240"), profile("HEB 180")
    assert (ipe.area, ipe.second_moment, ipe.modulus) == approx((3912, 3892e4, 324.3e3), rel=3e-4)
    assert (heb.area, heb.second_moment) == approx((6525, 3831e4), rel=3e-4)
    assert heb.weak_second_moment == approx(1363e4, rel=3e-4)
    assert ipe.shear_area == approx(240 * 6.2, rel=0.1)


def test_all_ninety_against_catalogue_values():
    lines = Path(__file__).with_name("profiles.csv").read_text(encoding="utf-8").splitlines()
    rows = [line.split(",") for line in lines if not line.startswith("#")]
    assert [name for name, *_ in rows] == list(profile_names())
    for name, *printed in rows:
        s = profile(name)
        ours = [s.area / 1e2, s.second_moment / 1e4, s.weak_second_moment / 1e4]
        for value, text in zip(ours, printed, strict=True):
            rounding = 0.51 * 10 ** -len(text.partition(".")[2])
            assert value == approx(float(text), rel=6e-4, abs=rounding), name


def test_all_ninety_against_a_published_table(shared):
    rows = json.loads((shared / "samples" / "i_profiles_euro.json").read_text(encoding="utf-8"))
    assert {profile(row["Section"]).name for row in rows} == set(profile_names())
    assert len(rows) == 90
    for row in rows:
        s = profile(row["Section"])
        ours = [s.area / 1e2, s.second_moment / 1e4, s.weak_second_moment / 1e4]
        ours += [s.modulus / 1e3, s.weak_modulus / 1e3, s.plastic_modulus / 1e3]
        table = [row[key] for key in ("A", "Iy", "Iz", "Wel_y", "Wel_z", "Wpl_y")]
        assert ours == approx(table, rel=6e-4)
        assert s.steel_mass_per_metre == approx(row["m"], rel=3e-3)
        assert s.torsion_constant / 1e4 == approx(row["IT"], rel=0.05)
        # The table's W_T divides by the web, so it misses the higher stress in the flange.
        assert row["WT"] == approx(row["IT"] / row["tw"], rel=2e-3)
        assert s.torsion_modulus / 1e3 < 0.8 * row["WT"]


@pytest.mark.parametrize("name", ["heb180", " HE 180 B", "HE-B 180", "he180b", "IPB 180"])
def test_spellings(name):
    assert profile(name).name == "HEB 180"


@pytest.mark.parametrize(
    ("name", "hint"), [("IPE 250", "IPE 240 or IPE 270"), ("HEC 200", "HEB 200"), ("?", "IPE 240")]
)
def test_suggestions(name, hint):
    with pytest.raises(InputError, match=hint):
        profile(name)


def test_lightest():
    assert lightest_profile(lambda s: s.modulus > 344e3, "hea").name == "HEA 200"
    assert lightest_profile(lambda s: s.modulus > 1e9) is None
    assert [len(profile_names(family)) for family in FAMILIES] == [18, 24, 24, 24]


@pytest.mark.parametrize(
    ("call", "argument"),
    [
        (lambda: tube(50, 50), "inner_diameter"),
        (lambda: i_section(100, 50, 60, 5), "web_thickness"),
        (lambda: i_section(100, 50, 5, 50), "flange_thickness"),
        (lambda: i_section(100, 50, 5, 8, 30), "root_radius"),
        (lambda: profile_names("UPN"), "family"),
    ],
)
def test_refusals(call, argument):
    with pytest.raises(InputError, match=f"^{argument}:"):
        call()
