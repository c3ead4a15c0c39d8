"""What the names of a .vtu file's fields tell."""

import numpy as np
import pytest

from geometry.errors import GeometryError
from geometry.files import read_results
from geometry.files.components import columns_by_name, scalar_families
from geometry.files.raw import State
from geometry.files.vtu_fields import field_states
from tests.geometry.files.test_results import write_vtu

OURS = ["xx", "yy", "zz", "xy", "yz", "xz"]
VALUE = dict(zip(OURS, range(1, 7), strict=True))


@pytest.mark.parametrize(
    "labels",
    [
        "XX YY ZZ XY XZ YZ",
        "SIXX SIYY SIZZ SIXY SIXZ SIYZ",
        "S11 S22 S33 S12 S13 S23",
        "s00 s11 s22 s01 s02 s12",
        "SX SY SZ SYX SZX SZY",
        "sigma_x sigma_y sigma_z tau_xy tau_xz tau_yz",
        " ".join(f"nozzle_{each}_step12" for each in ("xx", "yy", "zz", "xy", "xz", "yz")),
    ],
)
def test_spellings_of_components(labels):
    assert columns_by_name(labels.split(), OURS) == [0, 1, 2, 3, 5, 4]


@pytest.mark.parametrize(
    "labels", ["a b c d e f", "S1 S2 S3 S4 S5 S6", "sxx syy szz sxy zero zero"]
)
def test_labels_that_leave_the_order_open(labels):
    assert columns_by_name(labels.split(), OURS) is None


@pytest.mark.parametrize(
    ("labels", "message"),
    [("xx yy zz xy xz xz", "do not name each"), ("SRR STT SZZ SRT STZ SRZ", "not along x, y")],
)
def test_labels_that_cannot_be_right(labels, message):
    with pytest.raises(GeometryError, match=message):
        columns_by_name(labels.split(), OURS)


@pytest.mark.parametrize(
    ("pattern", "name"),
    [("stress_{}", "stress"), ("Stress {} component", "Stress component"), ("S{}_2", "S_2")],
)
def test_scalars_are_found_without_listing(tmp_path, pattern, name):
    data = {pattern.format(each): np.full(4, VALUE[each], float) for each in sorted(OURS)}
    assert list(scalar_families([*data, "vonmises"])) == [name]
    path = write_vtu(tmp_path, data)
    for results in (read_results(path), read_results(path, fields={name: list(data)})):
        assert (results.names, results.unlabelled) == ((name,), ())
        assert results.stresses[0, 0].tolist() == [1, 2, 3, 4, 5, 6]


def test_nine_labelled_components(tmp_path):
    labels = ["xx", "yy", "zz", "xy", "xz", "yz", "yx", "zx", "zy"]
    path = write_vtu(tmp_path, {"S": np.tile([1.0, 2, 3, 4, 6, 5, 4, 6, 5], (4, 1))})
    names = " ".join(f'ComponentName{k}="{label}"' for k, label in enumerate(labels))
    path.write_text(path.read_text().replace('Name="S"', f'Name="S" {names}'))
    assert read_results(path).stresses[0, 0].tolist() == [1, 2, 3, 4, 5, 6]


def test_order_of_an_unlabelled_tensor_is_stated_or_given(tmp_path):
    order = ["xx", "xy", "xz", "yy", "yz", "zz"]
    path = write_vtu(tmp_path, {"S": np.tile([float(VALUE[each]) for each in order], (4, 1))})
    assert "assumed to be xx, yy, zz, xy, yz, xz" in read_results(path).mesh.notes[-1]
    assert read_results(path, order=order).stresses[0, 0].tolist() == [1, 2, 3, 4, 5, 6]


@pytest.mark.parametrize(
    ("name", "other", "state"),
    [
        ("S", "PEEQ", State.INELASTIC),
        ("S", "Equivalent Plastic Strain", State.INELASTIC),
        ("S", "creep_strain_xx", State.INELASTIC),
        ("SIGM_NOEU", "resu____EPSP_NOEU", State.INELASTIC),
        ("stress_re", "stress_im", State.HARMONIC),
        ("STRESS", "STRESSI", State.HARMONIC),
        ("stress EigenMode2", "U", State.MODE),
        ("S_time_0.5", "U", State.TRANSIENT),
        ("stress_model_a", "elastic_strain", None),
        ("stress_phase2", "creep_exponent", None),
    ],
)
def test_what_a_field_is(name, other, state):
    arrays = {name: np.ones(4), other: np.ones(4)}
    assert field_states([name], arrays, []).get(name) is state


def test_plastic_strain_is_refused_unless_it_is_zero(tmp_path):
    stress = {"S": np.ones((4, 6))}
    assert read_results(write_vtu(tmp_path, stress | {"PEEQ": np.zeros(4)})).names == ("S",)
    with pytest.raises(GeometryError, match=r"result\.vtu: .*plastic or creep"):
        read_results(write_vtu(tmp_path, stress | {"PEEQ": np.full(4, 1e-3)}), fields=["S"])
