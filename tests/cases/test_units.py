import random
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from pydantic import BaseModel, TypeAdapter, ValidationError

from cases.casefile import units
from cases.casefile.units.conversion import to_float
from cases.casefile.units.names import COMMON, from_pint


@pytest.mark.parametrize(
    ("unit", "expected", "spellings"),
    [
        ("MPa", 2, ["2 N/mm²", "2 N/mm2", "2N/mm^2", "2 N mm-2", "2 N/(mm*mm)", "2 mpa", "2 MPA"]),
        ("MPa", 2, ["20 bar", "2e6 Pa", "2 MN/m**2", "0,2 kN/cm²", "2", 2]),
        ("MPa", 0.0980665, ["1 kgf/cm²", "1 at", "1 kp/cm2", "10 mWS", "10 mH2O"]),
        ("MPa", 6.894757293, ["1 ksi", "1000 psi", "1 kip/in^2"]),
        ("N*mm", 1.2e6, ["1.2 kNm", "1200 Nm", "1200 nm", "1200 NM", "1.2 kN m", "1.2 kN·m"]),
        ("N*mm", 1.2e6, ["1.2 KNM", "1.2 kN.m", "1.2 kN-m", "120 kNcm", "1 200 000 Nmm"]),
        ("N*mm", 1355.817948, ["1 lbf*ft", "12 in-lbf"]),
        ("N", 1200, ["1,2 kN", "1.200 kN", "1 200 N", "1\u2009200\u00a0N", "1'200 N", "1,20 KN"]),
        ("N", 1200.5, ["1,200.5 N", "1.200,5 N", "1 200,5 N", "1200,500 N"]),
        ("N", -200, ["−0,200 kN", "– .2 kN", "-2E2"]),
        ("mm", 914.4, ["36 in", "3 ft", "1 yard", "0.9144 metres", "914.4 MM"]),
        ("µm", 3.2, ["3.2 µm", "3.2 μm", "3.2 um", "3200 nm"]),
        ("°C", 100, ["100 °C", "100°C", "100 ℃", "212 °F", "373.15 K"]),
        ("deg", 90, ["90°", "90 deg", "1.5707963268 rad", "90 degrees"]),
        ("rpm", 1500, ["1500 rpm", "1500 1/min", "1500/min", "1500 min⁻¹", "1500 U/min", "25 Hz"]),
        ("mm/s^2", 9806.65, ["1 g", "9.80665 m/s²"]),
        ("kg/m^3", 7850, ["7.85 g/cm³", "7.85 kg/dm3", "7.85e-9 t/mm^3"]),
        ("N*mm/s", 7.5e6, ["7.5 kW", "7500 W"]),
        ("mm^3/s", 1e6, ["1 l/s", "3.6 m³/h", "60 L/min"]),
        ("1/mm", 0.13, ["0.13 1/mm", "130/m", "0.13 mm^-1"]),
        ("", 0.01, ["1 %", "0,01"]),
    ],
)
def test_spellings(unit, expected, spellings):
    for text in spellings:
        assert to_float(text, unit) == pytest.approx(expected, rel=1e-9), text


@pytest.mark.parametrize(
    ("value", "unit", "cause"),
    [
        ("1,200 kN", "N", "ambiguous.*write 1.2 or 1200"),
        ("5 kN", "N*mm", r'"5 kN" is a force, but a moment is needed, such as "5 kN\*m"'),
        ("5 Nm", "mm", "is a moment, but a length"),
        ("5 mm", "", "plain number"),
        ("5 rad", "", "is an angle"),
        ("5 kg/cm²", "MPa", "kgf"),
        ("5 mn", "N", "mN or MN"),
        ("5 mPa", "MPa", "millipascal"),
        ("5 1/s", "rpm", "ambiguous"),
        ("5 ton", "N", "tonne"),
        ("5 blorp", "mm", "no known unit"),
        ("12 34 mm", "mm", "grouped in threes"),
        ("2*3 mm", "mm", "arithmetic"),
        ("1/2 in", "mm", "arithmetic"),
        ("9**9**9", "mm", "arithmetic"),
        ("1e999999999 mm", "mm", "too large"),
        ("1e308 km", "mm", "finite"),
        ("__import__('os')", "mm", "not a number"),
        ("nan", "mm", "not a number"),
        (float("inf"), "mm", "finite"),
        (10**400, "mm", "finite"),
        (True, "mm", "found true"),
        ([1], "mm", "found a list"),
    ],
)
def test_refusals_name_the_cause(value, unit, cause):
    with pytest.raises(ValueError, match=cause):
        to_float(value, unit)


def test_common_units_agree_with_pint():
    local = {"daN", "kp", "Mp", "µin", "barg", "mWS", "PS", "°", "rev", "U", "%", "mH2O"}
    names = {"kp": "kgf", "PS": "metric_horsepower", "rev": "turn", "mWS": "meter_H2O"}
    moments = {name for name, unit in COMMON.items() if unit.powers == COMMON["Nm"].powers}
    for name in set(COMMON) - local - moments | set(names):
        reference = from_pint(names.get(name, name))
        assert reference.powers == COMMON[name].powers, name
        assert float(reference.size / COMMON[name].size) == pytest.approx(1, rel=1e-12), name


def test_common_units_do_not_import_pint():
    code = (
        "import sys; from cases.casefile.units.conversion import to_float;"
        "to_float('1 KN m', 'N*mm'); assert 'pint' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True, cwd=Path(__file__).parents[2])


def test_conversion_is_exact():
    assert all(to_float(f"0.{n:04} m", "mm") == n / 10 for n in range(2000))


def test_any_text_gives_a_number_or_a_value_error():
    rng = random.Random(1)
    pieces = ["1", "0", ",", ".", " ", "e", "-", "kN", "m", "/", "*", "^", "²", "(", ")", "°", "%"]
    for _ in range(3000):
        with suppress(ValueError):
            text = "1" + "".join(rng.choices(pieces, k=rng.randint(1, 7)))
            assert isinstance(to_float(text, "N*mm"), float)


def test_validation_is_idempotent():
    class Model(BaseModel):
        density: units.Density
        temperature: units.Temperature
        roughness: units.Roughness | None

    model = Model(density="7.85 g/cm^3", temperature="300 K", roughness="0.01 mm")
    assert model.model_dump() == {"density": 7850, "temperature": 26.85, "roughness": 10}
    assert Model(**model.model_dump()) == model


@pytest.mark.parametrize(
    ("kind", "value", "cause"),
    [
        (units.PositiveLength, 0, "greater than zero"),
        (units.Gradient, "-1/mm", "negative"),
        (units.Temperature, -300, "absolute zero"),
    ],
)
def test_bounds(kind, value, cause):
    with pytest.raises(ValidationError, match=cause):
        TypeAdapter(kind).validate_python(value)


def test_paths(tmp_path):
    file = tmp_path / "Maße 1" / "part.step"
    file.parent.mkdir()
    file.touch()

    def read(text):
        return TypeAdapter(units.InputPath).validate_python(text, context={"folder": tmp_path})

    assert read("Maße 1\\part.step") == read(file) == file.resolve()
    faults = {"Maße 1/prat.step": "did you mean part.step", "Maße 1": "folder", "a\tb": "backslash"}
    for text, cause in faults.items():
        with pytest.raises(ValidationError, match=cause):
            read(text)
