"""A support or load face fails no part alone, and hides no real overload."""

import math
import tomllib

import pytest

import notchwise
from geometry.worker import run_isolated
from postproc.singularities import SPRINGS

ALLOWED = 235 / 1.5
"""MPa: the yield strength of S235 over the default safety factor."""
BED = tomllib.loads(SPRINGS.replace(" and ", "\n"))


def write_parts(folder):
    import gmsh

    occ = gmsh.model.occ

    def save(name):
        occ.synchronize()
        gmsh.write(f"{folder}/{name}.step")
        gmsh.clear()

    occ.addBox(0, 0, 0, 100, 20, 10)
    save("bar")
    occ.fragment([(3, occ.addBox(0, 0, 0, 40, 40, 20))], [(2, occ.addRectangle(17, 17, 20, 6, 6))])
    save("pad")
    occ.cut(
        [(3, occ.addBox(-60, -30, 0, 90, 60, 10))], [(3, occ.addCylinder(0, 0, 0, 0, 0, 10, 15))]
    )
    save("lug")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("parts")
    run_isolated(write_parts, str(folder))

    def solve(name, support, load, factor, *, elastic=True):
        return notchwise.run({
            "part": {"file": str(folder / f"{name}.step")},
            "material": {"group": "steel", "tensile_strength": 360, "yield_strength": 235},
            "mesh": {"size_factor": 2, "tolerance": 0.05},
            "notch": {"plastic_notch_factor": 1} if elastic else {},
            "support": [support],
            "load": [{"name": "F"} | load],
            "step": [{"name": "on", "factors": {"F": factor}}],
        })  # fmt: skip

    return solve


def cantilever(run, nominal, held=None, on=None, **options):
    """`nominal` is M/W at the root over the allowed stress."""
    load = {"on": on or {"x": 100}, "force": [0, 0, ALLOWED * (20 * 10**2 / 6) / 100]}
    return run("bar", {"on": {"x": 0}} | (held or {"fix": "xyz"}), load, nominal, **options)


@pytest.mark.parametrize("on", [None, {"edge_near": [100, 10, 10]}])
def test_a_lightly_loaded_clamp_passes(run, on):
    result = cantilever(run, 0.3, on=on)
    governing = result.parts[0].governing
    assert (result.verdict, governing.singular) == ("pass", False)
    assert governing.utilisation == pytest.approx(0.3, rel=0.15)


@pytest.mark.parametrize("held", [None, BED])
@pytest.mark.parametrize("nominal", [1.5, 4.5])
def test_an_overloaded_root_fails(run, held, nominal):
    assert cantilever(run, nominal, held).verdict == "fail"


def test_a_clamp_in_doubt_says_what_to_type_and_that_decides(run):
    [reason] = cantilever(run, 0.8).reasons
    assert SPRINGS in reason
    sprung = cantilever(run, 0.8, BED)
    assert sprung.verdict == "pass"
    assert sprung.parts[0].governing.utilisation == pytest.approx(0.8, rel=0.03)


@pytest.mark.parametrize(("nominal", "verdict"), [(0.8, "pass"), (4.5, "fail")])
def test_the_limit_load_decides_a_ductile_clamp_under_a_steady_load(run, nominal, verdict):
    """A rectangle in bending collapses at 1.5 times its first yield."""
    assert cantilever(run, nominal, elastic=False).verdict == verdict


def sheared_pad(run, shear):
    load = {"on": {"near": [20, 20, 20]}, "force": [36, 0, 0]}
    return run("pad", {"on": {"z": 0}} | BED, load, shear)


def test_the_rim_of_a_load_neither_fails_nor_is_chased(run):
    """Where a shear ends the stress has no bound, though the shear itself is within the limit."""
    heavy = sheared_pad(run, 0.95 * ALLOWED / math.sqrt(3))
    assert heavy.parts[0].governing.utilisation > 1
    assert heavy.verdict == "unverified" and 'face of the load "F"' in heavy.reasons[0]
    light = sheared_pad(run, 0.2 * ALLOWED / math.sqrt(3))
    assert light.verdict == "pass" and len(light.parts[0].meshes) <= 3


@pytest.mark.parametrize("load", [{"bearing_force": [30_000, 0, 0]}, {"pressure": 100}])
def test_a_real_peak_on_a_loaded_face_counts_in_full(run, load):
    """100 MPa on the hole; a lug has over twice that in hoop stress, and Lamé's ring 1.67 times."""
    result = run("lug", {"on": {"x": -60}, "symmetry": True}, {"on": {"cylinder": 30}} | load, 1)
    point = result.parts[0].governing
    assert (result.verdict, point.idealised_shares) == ("fail", (0, 0))
    assert point.place.startswith("hole Ø30 at [")


def test_a_plain_force_in_a_hole_is_pointed_out(run):
    load = {"on": {"cylinder": 30}, "force": [10_000, 0, 0]}
    result = run("lug", {"on": {"x": -60}, "symmetry": True}, load, 1)
    assert any("bearing_force" in warning for warning in result.warnings)
