"""Published FKM examples, factor by factor. Each example names its source in the data file."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from fatigue import (
    GROUPS,
    Duty,
    LocalStresses,
    Material,
    NominalStresses,
    Settings,
    assess_point,
    block_spectrum,
    find_material,
)
from fatigue.mean_stress import mean_stress_factor
from fatigue.sn_curve import effective_damage_sum
from fatigue.support import estimated_notch_factor, stieler

UNIAXIAL = np.array([[[1.0, 0, 0, 0, 0, 0]]])
KEYS = {
    "sigma_W_zd": "fatigue_limit",
    "K_R": "roughness_factor",
    "n": "support_number",
    "n_st": "statistical_support",
    "n_vm": "deformation_support",
    "n_bm": "fracture_support",
    "Kf_tilde": "notch_factor",
    "K_NL_E": "grey_iron_factor",
    "K_WK": "design_factor",
    "sigma_WK": "component_fatigue_limit",
    "K_AK": "mean_stress_factor",
    "sigma_AK": "endurance_amplitude",
}


@pytest.fixture(scope="module")
def examples():
    data = json.loads(Path(__file__).with_name("fkm_examples.json").read_text(encoding="utf-8"))
    return {example["id"]: example for example in data["examples"]} | data["unit_vectors"]


def uniaxial(material, settings, amplitude=1.0, mean=0.0, gradient=0.0):
    duty = Duty("cycle", [[mean + amplitude], [mean - amplitude]], 1e6)
    return assess_point(LocalStresses(UNIAXIAL, gradient=gradient), material, settings, [duty])


def test_shaft_shoulder_by_nominal_stresses(examples):
    fatigue, static = examples["E1"], examples["E2"]
    notch = fatigue["recomputed"]
    stresses = NominalStresses(
        np.array([[[0, 1, 0, 0], [0, 0, 0, 1]]]),
        stress_concentration={"bending": notch["Kt_b"], "torsion": notch["Kt_t"]},
        notch_gradient={"bending": notch["G_sigma_r"], "torsion": notch["G_tau_r"]},
        section_gradient={"bending": 2 / 42, "torsion": 2 / 42},
        plastic_notch_factor={"bending": 1.7, "torsion": 1.33},
    )
    settings = Settings(roughness=10, consequences="minor", inspected=True)
    duty = Duty("cycle", [[150, 150], [-150, -50]], 1e6)
    result = assess_point(stresses, find_material("41Cr4+QT", 42), settings, [duty])
    assert result.fatigue.combined == approx(fatigue["published"]["a_v"], abs=0.005)
    assert result.static_utilisation == approx(static["published"]["a_v"], abs=0.005)
    # Only the final values are published; the steps come from a separate recomputation.
    steps = notch | static["recomputed"]
    for key, bending, torsion in [
        ("fatigue_limit", "sigma_W_zd", "tau_W_s"),
        ("notch_factor", "Kf_b", "Kf_t"),
        ("roughness_factor", "K_R_sigma", "K_R_tau"),
        ("design_factor", "K_WK_b", "K_WK_t"),
        ("mean_stress_factor", "K_AK_b", "K_AK_t"),
        ("endurance_amplitude", "S_AK_b", "T_AK_t"),
        ("plastic_support_number", "n_pl_b", "n_pl_t"),
        ("static_strength", "S_SK_b", "T_SK_t"),
    ]:
        assert result.factor(key).values[1::2] == approx((steps[bending], steps[torsion]), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "material", "options"),
    [
        ("E3", Material("GJL-250", "grey-cast-iron", 210), {}),
        (
            "E5",
            Material("steel", "steel", 865.6, 700),
            {"support_method": "material-mechanical", "overrides": {"stressed_surface": 183}},
        ),
    ],
)
def test_local_fatigue_strength(examples, name, material, options):
    given, tolerance = examples[name]["inputs"], examples[name]["tolerance"]
    settings = Settings(roughness=given["Rz"], temperature=given["T"], **options)
    result = uniaxial(material, settings, given["sigma_a"], given["sigma_m"], given["G"])
    for symbol, published in examples[name]["published"].items():
        limit = tolerance["stress_abs" if symbol.startswith("sigma") else "factor_abs"]
        assert result.factor(KEYS[symbol]).value == approx(published, abs=limit), symbol


def test_local_static_utilisation(examples):
    example = examples["E6"]
    settings = Settings(plastic_notch_factor=0.458 / 0.136)
    material = find_material("1.4542+P1070")
    for row in example["tolerance"]["use_rows"]:
        stress = np.array([[[*example["inputs"]["principal_stresses"][row], 0, 0, 0]]])
        result = assess_point(LocalStresses(stress), material, settings, static_factors=[[1]])
        assert result.static_utilisation == approx(example["published"]["a_SK"][row], abs=6e-4)


def test_plastic_support_by_strain(examples):
    given, published = examples["E8"]["inputs"], examples["E8"]["published"]
    settings = Settings(plastic_notch_factor=100, static_factor=2)
    for row, (strength, strain) in enumerate(zip(given["Rp"], given["eps_ertr"], strict=True)):
        material = Material("steel", "steel", 1200, strength, 100 * strain)
        result = assess_point(LocalStresses(UNIAXIAL), material, settings, [], [[2012.47]])
        found = [result.factor(key).value for key in ("plastic_support_number", "static_strength")]
        expected = [published[key][row] for key in ("n_pl", "sigma_SK", "a_SK")]
        assert [*found, result.static_utilisation] == approx(expected, rel=0.006)


def spectrum_life(given, amplitudes, rule):
    overrides = {
        "endurance_amplitude": given["sigma_AK"],
        "knee_cycles": given["N_D"],
        "slope_exponent": given["k"],
        "damage_sum": 1,
        "amplitude_limit": 1e4,
    }
    settings = Settings(fatigue_factor=1, miner_rule=rule, overrides=overrides)
    blocks = block_spectrum("block", amplitudes[:, None], -amplitudes[:, None], given["h_i"])
    material = Material("steel", "steel", 1000, 900)
    return assess_point(LocalStresses(UNIAXIAL), material, settings, blocks).fatigue.life_cycles


def test_consistent_miner(examples):
    given = examples["E9"]["inputs"]
    for peak, published in zip(given["sigma_a_1"], examples["E9"]["published"]["A"], strict=True):
        # At the endurance limit itself life is unlimited; the table gives the value just above.
        life = spectrum_life(given, (peak + 1e-7) * np.array(given["s_i"]), "consistent")
        constant_amplitude_life = given["N_D"] * (given["sigma_AK"] / peak) ** given["k"]
        assert life / constant_amplitude_life == approx(published, abs=0.1, rel=5e-5)


def test_elementary_miner(examples):
    given = examples["E10"]["inputs"]
    life = spectrum_life(given, np.array(given["sigma_a_i"]), "elementary")
    assert life == approx(examples["E10"]["published"]["N"], rel=1e-5)


@pytest.mark.parametrize(("overrides", "limit"), [({"support_number": 1.1167}, 0.003), ({}, 0.013)])
def test_cast_steel_shoulder(examples, overrides, limit):
    published = examples["E11"]["published"]
    material = Material("G20Mn5+N", "cast-steel", 383.66, 258, 20)

    def assess(ratio, roughness=3.2):
        settings = Settings(roughness=roughness, overrides=overrides)
        return uniaxial(material, settings, 1, (1 + ratio) / (1 - ratio), gradient=0.13)

    for symbol in ("sigma_W_zd", "K_R", "K_WK", "sigma_WK"):
        assert assess(0).factor(KEYS[symbol]).value == approx(published[symbol], rel=limit)
    assert assess(0).fatigue.safety_factor == approx(published["j_D"])
    found = [assess(r).factor("endurance_amplitude").value for r in examples["E11"]["inputs"]["R"]]
    assert found == approx(published["sigma_AK"], rel=limit)
    rough = assess(-0.084, 200).factor("endurance_amplitude").value
    assert rough == approx(published["sigma_AK_Rz200"], rel=limit)


def test_single_formulas(examples):
    row = examples["K_AK_F2"]
    found = mean_stress_factor("F2", np.array(row["sigma_m_over_sigma_a"]), row["M"])
    assert found == approx(row["K_AK"], abs=1e-3)
    row = examples["stieler"]
    assert stieler(row["G"], row["Rm"], GROUPS["steel"]) == approx(row["n"])
    row = examples["Kf_tilde_estimate"]
    found = estimated_notch_factor(np.array([row["G_sigma"], 2 * row["G_tau"]]), row["n"], row["b"])
    assert found == approx([row["Kf_sigma"], row["Kf_tau"]], rel=1e-5)
    assert effective_damage_sum(np.array(examples["D_m"]["A"])) == approx(examples["D_m"]["D_m"])


def test_temperature_and_roughness(examples):
    groups = {"GJL": "grey-cast-iron", "Al": "wrought-aluminium", "steel": "steel"}
    for row in examples["K_T_D"]:
        settings = Settings(temperature=row["T"], overrides={"creep_factor": 0.5})
        result = uniaxial(Material("any", groups[row["group"]], 300, 200), settings)
        assert result.factor("temperature_factor").value == approx(row["value"])
    for row in examples["K_R"]:
        material = Material("any", groups[row["group"]], row["Rm"], 200)
        bar, duty = NominalStresses(np.ones((1, 1, 4))), Duty("cycle", [[1], [-1]], 1e6)
        factor = assess_point(bar, material, Settings(row["Rz"]), [duty]).factor("roughness_factor")
        assert factor.values[::2] == approx((row["normal"], row.get("shear", row["normal"])))


def test_material_mechanical_support(examples):
    row = examples["material_mechanical"]
    for i, tensile in enumerate(row["Rm"]):
        overrides = {"stressed_surface": row["A_sigma"], "fatigue_limit": row["sigma_W_zd"][i]}
        settings = Settings(support_method="material-mechanical", overrides=overrides)
        result = uniaxial(Material("any", "steel", tensile, 300), settings, gradient=row["G"])
        for symbol in ("n_st", "n_vm", "n_bm"):
            assert result.factor(KEYS[symbol]).value == approx(row[symbol][i], rel=1e-5)
