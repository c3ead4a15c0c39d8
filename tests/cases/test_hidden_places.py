"""Places that govern although the first look at the surface does not show them."""

import numpy as np
import pytest

import notchwise
from geometry.worker import run_isolated
from postproc.singularities import Singularity
from tests.cases.test_given_files import STEEL, write_blocks


def write_cored_bar(path):
    import gmsh

    occ = gmsh.model.occ
    bar, core = occ.addBox(0, 0, 0, 100, 20, 10), occ.addBox(40, 5, 2.5, 20, 10, 5)
    occ.cut([(3, bar)], [(3, core)], removeTool=False)
    occ.synchronize()
    gmsh.write(path)


def write_half_of_a_vee(path):
    import gmsh

    occ = gmsh.model.occ
    corners = [occ.addPoint(x, y, 0) for x, y in ((0, 0), (100, 0), (100, 20), (9, 20), (0, 17))]
    lines = [occ.addLine(a, b) for a, b in zip(corners, corners[1:] + corners[:1], strict=True)]
    occ.extrude([(2, occ.addPlaneSurface([occ.addCurveLoop(lines)]))], 0, 0, 10)
    occ.synchronize()
    gmsh.write(path)


def pulled(tmp_path, write, *arguments, **tables):
    """50 MPa in a bar of 20 × 10."""
    run_isolated(write, str(file := tmp_path / "part.step"), *arguments)
    return {
        "part": {"file": str(file)},
        "material": STEEL,
        "mesh": {"size_factor": 2},
        "support": [{"on": {"x": 0}, "symmetry": True}],
        "load": [{"name": "pull", "on": {"x": 100}, "pressure": -50}],
    } | tables


def test_a_body_without_an_outer_face_is_assessed(tmp_path):
    weak = STEEL | {"tensile_strength": 100, "yield_strength": 40}
    case = pulled(tmp_path, write_cored_bar, body=[{"on": {"body": 2}, "material": weak}])
    case["notch"] = {"plastic_notch_factor": 1}
    result = notchwise.run(case)
    point = result.parts[0].governing
    assert (result.verdict, point.normal) == ("fail", None)
    assert point.steps[0].mises == pytest.approx(50, rel=1e-4)
    core = {"name": "core", "on": {"body": 2}, "reason": "A filler."}
    assert notchwise.run(case | {"exclude": [core]}).verdict == "pass"
    with pytest.raises(notchwise.InputError, match="wholly inside"):
        notchwise.run(case | {"point": [{"name": "core", "on": {"body": 2}}]})


def test_stress_is_not_averaged_over_a_bond(tmp_path):
    """Without lateral strain, the soft half of a bar pressed from the side takes a third."""
    stiff = STEEL | {"poisson_ratio": 0, "youngs_modulus": 210_000}
    case = pulled(
        tmp_path,
        write_blocks,
        0,
        material=stiff,
        body=[{"on": {"body": 2}, "material": stiff | {"youngs_modulus": 70_000}}],
        support=[{"on": {"y": 0}, "symmetry": True}],
        load=[
            {
                "name": "press",
                "on": {"near": [25, 20, 5]},
                "pressure": 90,
                "also": [{"on": {"near": [75, 20, 5]}, "pressure": 30}],
            }
        ],
        point=[{"name": str(x), "at": [x, 10, 5]} for x in (49.9, 50.1)],
    )
    hard, soft = notchwise.run(case).parts[0].points[:2]
    assert (hard.steps[0].mises, soft.steps[0].mises) == pytest.approx((90, 30), rel=1e-4)


def test_the_shortest_life_need_not_be_at_the_highest_utilisation(tmp_path):
    """Austenitic steel has no endurance limit at 10⁶ cycles."""
    same_stiffness = {"youngs_modulus": 210_000, "poisson_ratio": 0.3}
    austenitic = STEEL | same_stiffness | {"group": "stainless-steel", "tensile_strength": 900}
    case = pulled(
        tmp_path,
        write_blocks,
        0,
        body=[{"on": {"body": 2}, "material": austenitic}],
        block=[{"amplitude": {"pull": 3}, "count": 1e5}],
        service={"cycles_per_day": 1000},
    )
    named = [{"name": str(x), "at": [x, 10, 10]} for x in (25, 75)]
    steel, stainless = notchwise.run(case | {"point": named}).parts[0].points[:2]
    assert steel.fatigue_utilisation > stainless.fatigue_utilisation - 1e-6
    assert steel.life_cycles is None
    [life] = notchwise.run(case).service_life.components
    assert life.life_cycles == pytest.approx(stainless.life_cycles, rel=1e-3)
    assert life.life_cycles is not None


def test_half_of_a_sharp_notch_is_a_sharp_notch(tmp_path):
    case = pulled(tmp_path, write_half_of_a_vee, mesh={"size_factor": 2, "max_refinements": 0})
    result = notchwise.run(case)
    assert any("sharp re-entrant" in warning for warning in result.warnings)


def test_a_fixed_body_clamps_its_neighbour(tmp_path):
    case = pulled(tmp_path, write_blocks, 0, support=[{"on": {"body": 1}, "fix": "xyz"}])
    case["notch"] = {"plastic_notch_factor": 1}
    result = notchwise.run(case, settings={"mesh.max_refinements": 0, "load.pull.pressure": -200})
    [clamp] = [point for point in result.parts[0].points if point.singular]
    assert clamp.xyz[0] == pytest.approx(50, abs=5) and clamp.could_govern


def test_a_sharp_edge_on_large_elements_counts_with_a_wider_margin():
    """A shoulder of 400 and 800 mm reads 0.20 on elements of 80 mm, and 1.02 with r = 1 mm."""
    edge = Singularity("edge", "", in_the_part=True)
    small, large = edge.threshold(0.9, np.array([5.0, 80.0]))
    assert large < 0.20 < small
