"""Seeded random inputs against pyLife. docs/fkm.md lists the deliberate differences."""

import numpy as np
import pytest
from pytest import approx

from fatigue import (
    Duty,
    LocalStresses,
    Material,
    NominalStresses,
    Settings,
    assess_point,
    block_spectrum,
    rainflow,
)

pd = pytest.importorskip("pandas")
linear = pytest.importorskip("pylife.strength.fkm_linear.fkm_linear_factors")

UNIAXIAL = np.array([[[1.0, 0, 0, 0, 0, 0]]])
# Our group: pyLife's group, its temperature group, the range of R_m, the highest temperature.
GROUPS = {
    "steel": ("Steel", "other kinds of steel", (400, 1200), 300),
    "case-hardening-steel": ("CaseHard_Steel", "other kinds of steel", (600, 1200), 300),
    "stainless-steel": ("Stainless_Steel", "None", (500, 1000), 100),
    "forging-steel": ("Forg_Steel", "other kinds of steel", (500, 1000), 300),
    "cast-steel": ("GS", "GS", (380, 800), 300),
    "nodular-cast-iron": ("GJS", "None", (400, 800), 100),
    "malleable-cast-iron": ("GJM", "GJM", (350, 700), 300),
    "grey-cast-iron": ("GJL", "GJL", (200, 250), 300),
    "wrought-aluminium": ("Al_wrought", "Aluminum", (200, 500), 100),
    "cast-aluminium": ("Al_cast", "Aluminum", (150, 300), 100),
}


def random_cases(group, seed, count=12):
    random = np.random.default_rng([seed, list(GROUPS).index(group)])
    return pd.DataFrame(
        {
            "Rm": random.uniform(*GROUPS[group][2], count),
            "Rz": 10 ** random.uniform(0, 2.3, count),
            "G0": 10 ** random.uniform(-2, 1.5, count),
            "A90": 10 ** random.uniform(1, 4, count),
            "Temperature": random.uniform(20, GROUPS[group][3], count),
            "amplitude": random.uniform(10, 50, count),
            "meanstress": random.uniform(-80, 150, count),
        }
    )


def pylife_chain(group, cases, stress="normal", support="Stieler", notch="Table"):
    settings = pd.Series(
        {
            "fkm_chapter": "chap4",
            "MatGroupFKM": GROUPS[group][0],
            "MatGroupFKM_Temp": GROUPS[group][1],
            "Profile": "Rod",
            "Diameter": 40.0,
            "Width": None,
            "Thickness": None,
            "Condition": "Hardened",
            "sup_method": support,
        }
    )
    grade = "GJL-250" if group == "grey-cast-iron" else None
    table = cases.assign(S_Type=stress, Finish=None, HardProc=None, GJL_Mat=grade, Kf_method=notch)
    table = linear.calc_input_parameters_material(settings, table)
    return linear.fatigue_limit_local_chap4(linear.calc_input_parameters_stress(settings, table))


def our_chain(group, row, stresses, overrides=(), **options):
    material = Material("any", group, row.Rm, 0.7 * row.Rm, effective_diameter=40)
    settings = Settings(row.Rz, row.Temperature, overrides=dict(overrides), **options)
    steps = [[row.meanstress + row.amplitude], [row.meanstress - row.amplitude]]
    return assess_point(stresses, material, settings, [Duty("cycle", steps, 1e6)])


@pytest.mark.parametrize("group", GROUPS)
@pytest.mark.parametrize(
    ("support", "notch", "options"),
    [
        ("Stieler", "Table", {}),
        ("Stieler", "Equation", {"notch_factor_method": "estimate"}),
        ("A90", "Table", {"support_method": "material-mechanical"}),
    ],
)
def test_local_chain(group, support, notch, options):
    for row in pylife_chain(group, random_cases(group, 1), "normal", support, notch).itertuples():
        stresses = LocalStresses(UNIAXIAL, gradient=row.G0)
        ours = our_chain(group, row, stresses, {"stressed_surface": row.A90}, **options)
        for key, theirs in {
            "fatigue_limit": row.Sw,
            "temperature_factor": row.K_D_T,
            "roughness_factor": row.Kr,
            "support_number": row.n,
            "notch_factor": row.Kf,
            "design_factor": row.Kwk,
            "mean_stress_sensitivity": row.M,
            "mean_stress_factor": row.Kak,
            "endurance_amplitude": row.SDFKM / row.K_D_T,
        }.items():
            assert ours.factor(key).value == approx(theirs, rel=1e-3), key


@pytest.mark.parametrize("group", GROUPS)
def test_shear_factors(group):
    for row in pylife_chain(group, random_cases(group, 2, 5), "shear").itertuples():
        bar = NominalStresses(np.array([[[0, 0, 0, 1]]]), {"torsion": 10}, {"torsion": row.G0})
        ours = our_chain(group, row, bar)
        keys = ("fatigue_limit", "roughness_factor", "support_number", "mean_stress_sensitivity")
        found = [ours.factor(key).values[3] for key in keys]
        assert found == approx([row.Sw, row.Kr, row.n, row.M], rel=1e-3)


def test_roughness_factor_above_one_is_not_adopted():
    row = next(pylife_chain("steel", random_cases("steel", 3, 1).assign(Rz=0.1)).itertuples())
    assert row.Kr > 1
    assert our_chain("steel", row, LocalStresses(UNIAXIAL)).factor("roughness_factor").value == 1


@pytest.mark.parametrize("samples", [40, 20_000])
def test_rainflow(samples):
    from pylife.stress.rainflow import FourPointDetector, LoopValueRecorder

    signal = np.random.default_rng(samples).normal(size=samples).cumsum()
    closed = np.append(np.roll(signal, -signal.argmax()), signal.max())
    recorder = FourPointDetector(recorder=LoopValueRecorder()).process(closed).recorder
    theirs = np.append(np.abs(recorder.values_from - recorder.values_to), np.ptp(signal)) / 2
    assert rainflow(signal)[0] == approx(np.sort(theirs)[::-1], rel=1e-12)


@pytest.mark.parametrize("seed", range(4))
def test_elementary_miner(seed):
    from pylife.strength import miner

    random = np.random.default_rng(seed)
    # Below an eighth of the largest, our N and A count a cycle by its damage.
    amplitude = np.sort(random.uniform(40, 300, 8))
    cycles = np.sort(10 ** random.uniform(0, 5, 8))[::-1]
    collective = pd.DataFrame({"amplitude": amplitude, "cycles": cycles})
    curve = pd.Series({"SD": 100.0, "ND": 1e6, "k_1": 5.0})
    multiple = miner.MinerElementary(curve).lifetime_multiple(collective)
    blocks = block_spectrum("block", amplitude[:, None], -amplitude[:, None], cycles)
    material = Material("any", "steel", 900, 700)
    ours = assess_point(LocalStresses(UNIAXIAL), material, Settings(), blocks)
    assert ours.factor("spectrum_factor").value == approx(multiple, rel=1e-3)
    assert ours.factor("damage_sum").value == approx(miner.effective_damage_sum(multiple), rel=1e-3)
