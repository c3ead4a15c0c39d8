"""Published and closed-form results, through the whole pipeline and its cross-check."""

import pytest

from tests.cases.crosscheck_cases import COARSE, GIRDER, SPHERE, analyse, lug, strip


@pytest.mark.parametrize(("diameter", "kt"), [(10, 3.03), (20, 3.14), (30, 3.36), (40, 3.74)])
def test_howland_strip(diameter, kt):
    """Howland (1930), on the gross stress of 50 MPa."""
    analysis = analyse(strip(diameter), notch={"plastic_notch_factor": 1})
    assert analysis.part.governing.status == "converged"
    peak = analysis.cross_check.comparison("Peak stress")
    assert (peak.hand, peak.fem) == pytest.approx((50 * kt, 50 * kt), rel=0.015)


@pytest.mark.parametrize(("diameter", "kt"), [(30, 3.75), (40, 2.85), (50, 2.51)])
def test_frocht_and_hill_lug(diameter, kt):
    """Frocht and Hill (1940), on the net stress, for a head as long as the lug is wide."""
    case = lug(diameter)
    case["part"]["end_distance"] = 100
    peak = analyse(case, mesh={"tolerance": 0.03}).cross_check.comparison("Peak stress")
    net = 1e4 / ((100 - diameter) * 4)
    assert peak.hand == pytest.approx(kt * net, rel=0.005)
    assert peak.fem == pytest.approx(kt * net, rel=0.15)


def test_lame_sphere():
    line = {"name": "wall", "start": [6, 8, 0], "end": [12, 16, 0]}
    found = analyse(SPHERE, line=[line]).cross_check
    inside = found.comparison("Peak stress")
    assert (inside.hand, inside.fem) == pytest.approx((71.43, 71.43), rel=0.005)
    solved = found.solved
    wall = solved.line(line["start"], line["end"]).stress(solved.loading.state("pressure"))
    assert wall.total[[0, -1], 2] == pytest.approx([71.43, 21.43], rel=0.005)
    # The mean of 100/7 · (1 + 4000/r³) from r = 10 to 20.
    assert wall.membrane[2] == pytest.approx(250 / 7, rel=0.01)


@pytest.mark.slow
def test_girder_against_beam_theory():
    """IPE 240 over 2800 mm, with 70 kN on a pad of 100 mm at 1200 mm."""
    load = {"name": "load", "on": "load", "force": [0, 0, -7e4]}
    found = analyse(GIRDER, load=[load], mesh=COARSE, notch={"plastic_notch_factor": 1}).cross_check
    assert found.comparison("Reaction at hinge").fem == pytest.approx(4e4, rel=1e-6)
    moment = 4e4 * 1150 + 4e4**2 / (2 * 700)
    assert found.comparison("Peak stress").hand == pytest.approx(moment / 324.3e3, rel=1e-3)
    limits = {
        "Shear force along the span": 0.01,
        "Bending moment along the span": 0.01,
        "Flange stress": 0.02,
        "Flange stress at the surface": 0.02,
        "Web shear stress": 0.02,
        "Deflection": 0.02,
    }
    for name, limit in limits.items():
        assert abs(found.comparison(name).deviation) < limit, name
    bending = 7e4 * 1200 * (2800**2 - 1200**2) ** 1.5 / (9 * 3**0.5 * 2800 * 210e3 * 3892e4)
    shear = 3e4 * 1460 / (80770 * 230.2 * 6.2)
    assert found.comparison("Deflection").fem == pytest.approx(-bending - shear, rel=0.02)
    charts = found.sections[-1].charts
    assert [chart.title.split(",")[0] for chart in charts] == [
        "Shear force", "Bending moment", "Flange stress", "Web shear stress", "Deflection",
    ]  # fmt: skip
    assert all(chart.series[1].style == "markers" for chart in charts)
