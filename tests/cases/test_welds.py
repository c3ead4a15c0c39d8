"""Welds in a part case: their geometry, the forces on their throats, and what must not pass."""

import numpy as np
import pytest
from pytest import approx

import notchwise
from tests.validation import welded_parts as parts

THROAT, WIDTH = 7 / 2**0.5, 40
ROUGH = {"mesh": {"max_refinements": 0}}
SEATED, PIVOTED = [{"on": {"z": -12}} | parts.SEAT], [{"on": {"x": -80}, "pivot": "xyz"}]
PULL = {"on": {"x": 80}, "force": [15e3, 0, 0]}
CORNERS = [{"edge_near": [x, 20, 0]} for x in (5, -5)]
PASSIVE = {"detail": "fillet-not-load-carrying"}


@pytest.fixture(scope="module")
def tee(tmp_path_factory):
    """Runs a stiffened plate with these beads on its first mesh."""
    folder = tmp_path_factory.mktemp("tee")

    def run(weld, load=PULL, beads=(1, -1), plate=12, **more):
        path = folder / f"{len(beads)}-{plate}.brep"
        on = parts.beads_of_tee(beads) if path.exists() else parts.tee(path, beads, plate)
        support = PIVOTED if load["on"] == {"x": 80} else SEATED
        case = parts.case(path, support, load, {"on": on} | weld, **ROUGH) | more
        return notchwise.run(case)

    return run


def on_the_stiffener(*force):
    return {"on": {"z": 50}, "force": list(force)}


def said(summary, words):
    return any(words in text for text in summary.warnings)


def test_a_stiffener_takes_the_nominal_stress_and_claims_its_edges(tee):
    summary = tee(PASSIVE)
    [part], nominal = summary.parts, 15e3 / (12 * WIDTH)
    [weld] = part.welds
    assert (weld.thickness, weld.throat) == approx((12, THROAT), rel=1e-3)
    assert nominal < weld.hot_spot_range < 1.1 * nominal
    assert weld.linearised_range == approx(nominal, rel=0.05)
    assert weld.root_utilisation < weld.toe_utilisation / 4
    assert not any("eld" in text for text in summary.reasons)
    assert not any(point.singular for point in part.points)
    [by_hand] = [each.hand for each in summary.comparisons if "nominal detail" in each.name]
    assert by_hand == approx(nominal * 1.4 / 80, rel=1e-3)


def test_a_fillet_that_is_said_to_carry_no_load_fails_at_its_root(tee):
    summary = tee(PASSIVE, on_the_stiffener(0, 0, 14e3))
    [weld], mean = summary.parts[0].welds, 14e3 / (2 * WIDTH * THROAT)
    assert weld.throat_range == approx(mean, rel=0.05)
    assert weld.throat_stress == approx(2**0.5 * mean, rel=0.05)
    assert weld.toe_utilisation < 1 and (weld.detail, weld.fat) == ("fillet-load-carrying", 90)
    assert summary.verdict == "fail" and "at the root" in summary.reasons[0]


def test_shear_along_the_seam_reaches_the_throat(tee):
    load = on_the_stiffener(0, 8e3, 0) | {"moment": [8e3 * 50, 0, 0]}
    [weld] = tee(PASSIVE, load).parts[0].welds
    mean = 3**0.5 * 8e3 / (2 * WIDTH * THROAT)
    assert mean < weld.throat_stress < 1.5 * mean


def test_two_fillets_take_a_moment_by_their_lever_and_one_by_bending(tee):
    load = {"on": {"z": 50}, "moment": [0, 4e4, 0]}
    [pair] = tee(PASSIVE | {"on": CORNERS, "throat": THROAT}, load, beads=()).parts[0].welds
    assert pair.throat_range == approx(4e4 / WIDTH / (10 + 3.5) / THROAT, rel=0.1)
    summary = tee(PASSIVE, load, beads=(1,))
    # The middle of a wide plate takes more than its share of the moment.
    assert 1 < summary.parts[0].welds[0].throat_range / (6e3 / THROAT**2) < 1.15
    assert said(summary, "no fillet opposite")


def test_a_seam_that_is_left_out_is_a_doubt(tee):
    summary = tee(PASSIVE | {"on": parts.beads_of_tee((1,))}, PULL | {"force": [1e3, 0, 0]})
    assert any("look like weld beads" in text for text in summary.doubts)


def test_a_rough_mesh_does_not_decide_close_to_the_limit(tee):
    summary = tee(PASSIVE, PULL | {"force": [26e3, 0, 0]})
    assert summary.verdict == "unverified"
    assert any("at the toe" in text and "within its error" in text for text in summary.doubts)


def test_a_weld_that_is_used_up_ends_the_service(tee):
    service = {"cycles_used": 5e6, "cycles_per_day": 100}
    summary = tee(PASSIVE | {"fat": 40}, fatigue={"cycles": 1e4}, service=service)
    [weld] = summary.parts[0].welds
    assert 'weld "seam"' in summary.service_life.governing and summary.verdict != "pass"
    assert weld.life_cycles == approx(1e4 / weld.fatigue_utilisation**3, rel=0.02)


def test_each_key_acts(tee):
    load = on_the_stiffener(300, 2e3, 4e3)
    [plain] = tee(PASSIVE, load).parts[0].welds
    changes = {
        "fat": 71, "fat_along": 2, "fat_root": 40, "fat_shear": 50, "throat": 4, "thickness": 8,
        "rules": "IIW", "safety_factor": 2, "misalignment": 1.6, "residual_stress": "low",
    }  # fmt: skip
    for key, value in changes.items():
        [weld] = tee(PASSIVE | {key: value}, load).parts[0].welds
        before, after = ((w.toe_utilisation, w.root_utilisation) for w in (plain, weld))
        assert not np.allclose(before, after, rtol=1e-4), key
    static = tee(PASSIVE | {"rules": "IIW"}, load, fatigue=None, step=[])
    assert said(static, 'Without effect, since the case gives no cycles: weld "seam", rules')


@pytest.mark.parametrize(
    ("weld", "shape", "cause"),
    [
        ({"on": {"z": 50}}, {}, "no bead: it has no toe"),
        ({"on": {"near": [40, 20, 0]}}, {}, "is no bead"),
        ({"on": {"near": [5, 20, 30]}}, {}, "is no bead"),
        ({"on": {"near": [5, 20, 30]}}, {"beads": ()}, "as steeply as a plate"),
        ({"on": {"edge_near": [5, 20, 50]}}, {}, "no inner corner"),
        ({"on": CORNERS}, {"beads": ()}, "throat is missing"),
        ({"on": CORNERS, "throat": 4, "stress": "notch"}, {"beads": ()}, "needs a modelled bead"),
        ({}, {"plate": 2}, "2 mm thick, too thin"),
        ({"detail": "filet"}, {}, "fillet-load-carrying"),
        ({"detail": None}, {}, "give a detail"),
    ],
)
def test_bad_input_ends_with_its_cause(tee, weld, shape, cause):
    with pytest.raises(notchwise.InputError, match=cause):
        tee(PASSIVE | weld, **shape)


def test_each_fillet_of_a_lap_takes_half_of_the_force(tmp_path):
    [weld] = notchwise.run(parts.lap(tmp_path / "lap.brep") | ROUGH).parts[0].welds
    assert weld.throat_range == approx(3e3 / (30 * THROAT), rel=0.1)


def test_the_throat_has_the_safety_of_the_rest_of_the_part(tee):
    """As design loads, these would pass with 0.77."""
    safety = {"static_factor": 1.6}
    summary = tee(PASSIVE, on_the_stiffener(0, 0, 90e3), fatigue=None, step=[], safety=safety)
    by_hand = 1.6 * 2**0.5 * 90e3 / (2 * WIDTH * THROAT) / (470 / 0.9 / 1.25)
    assert summary.parts[0].welds[0].throat_utilisation == approx(by_hand, rel=0.05)
    assert summary.verdict != "pass"


def test_a_short_seam_keeps_its_bending_stress_and_the_load_factor(tee):
    load = {"on": {"z": 50}, "moment": [1e5, 0, 0]}
    [weld] = tee(PASSIVE, load, override={"load_factor": 1.3}).parts[0].welds
    nominal = 1e5 / (2 * THROAT * WIDTH**2 / 6)
    assert weld.throat_range == approx(nominal, rel=0.05)
    assert weld.root_utilisation == approx(1.3 * 1.4 * nominal / 36, rel=0.05)


def test_beads_in_no_weld_do_not_pass_as_parent_metal(tmp_path):
    parts.tee(tmp_path / "tee.brep")
    case = parts.case(tmp_path / "tee.brep", PIVOTED, PULL, {}, **ROUGH) | {"weld": []}
    assert any("look like weld beads" in text for text in notchwise.run(case).doubts)


def test_a_butt_weld_shown_on_one_face_is_assessed_on_both(tmp_path):
    with parts.drawing(tmp_path / "butt.brep"):
        parts.occ.addBox(-50, 0, -10, 100, 20, 10)
        parts.prism([(-7, 0, 0), (7, 0, 0), (3, 0, 1.5), (-3, 0, 1.5)], (0, 20, 0))
    # 25 MPa of tension, and as much bending, which relieves the face with the cap.
    load = {"on": {"x": 50}, "force": [5e3, 0, 0], "moment": [0, -25 * 20 * 100 / 6, 0]}
    weld = {"on": {"box": [[-8, -1, -1], [8, 21, 2]]}, "detail": "butt"}
    support = [{"on": {"x": -50}} | parts.SEAT]
    summary = notchwise.run(parts.case(tmp_path / "butt.brep", support, load, weld, **ROUGH))
    assert summary.parts[0].welds[0].hot_spot_range == approx(50, rel=0.08)
    assert any("one face of the plate only" in text for text in summary.doubts)


def test_the_bending_of_a_tubes_wall_reaches_its_root(tmp_path):
    """benchmarks/tube_root.py finds 2.50 times FAT 225 in the keyhole, and 0.61 by force alone."""
    [weld] = notchwise.run(parts.capped_tube(tmp_path / "cap.brep") | ROUGH).parts[0].welds
    assert weld.throat_range / 80 == approx(2.50, rel=0.15)


def test_one_edge_stands_for_the_seam_round_a_hollow_section(tmp_path):
    with parts.drawing(tmp_path / "section.brep"):
        parts.occ.addBox(-35, -30, -12, 70, 60, 12)
        walls = [parts.occ.addRectangle(-x, 5 - x, 0, 2 * x, 2 * x - 10, roundedRadius=x - 12)
                 for x in (22, 17)]  # fmt: skip
        parts.occ.extrude(parts.occ.cut([(2, walls[0])], [(2, walls[1])])[0], 0, 0, 40)
    weld = {"on": {"edge_near": [22, 0, 0]}, "throat": 4, "detail": "fillet-load-carrying"}
    load = {"on": {"z": 40}, "force": [0, 0, 5e3]}
    summary = notchwise.run(parts.case(tmp_path / "section.brep", SEATED, load, weld, **ROUGH))
    length = 2 * (24 + 14) + 20 * np.pi
    assert said(summary, f"for a further {length - 14:.0f} mm")
    assert summary.parts[0].welds[0].throat_stress == approx(2**0.5 * 5e3 / length / 4, rel=0.2)


@pytest.mark.slow
def test_a_weld_beside_a_contact_carries_what_that_does_not(tmp_path):
    """The beads are bodies of their own, and the stiffener lifts off the plate between them."""
    with parts.drawing(tmp_path / "gap.brep", fuse=False):
        parts.occ.addBox(-40, 0, -12, 80, WIDTH, 12)
        parts.occ.addBox(-5, 0, 0, 10, WIDTH, 50)
        for side in (1, -1):
            parts.bead(5 * side, 0, 7 * side, 7, WIDTH)
    weld = {"on": parts.beads_of_tee((1, -1)), "detail": "fillet-load-carrying"}
    case = parts.case(tmp_path / "gap.brep", SEATED, on_the_stiffener(0, 0, 8e3), weld, **ROUGH)
    [part] = notchwise.run(
        case | {"contact": [{"on": {"near": [0, 20, 0]}, "kind": "sliding"}]}
    ).parts
    assert part.contacts and part.welds[0].throat_range == approx(
        8e3 / 2 / WIDTH / THROAT, rel=0.06
    )


def test_inspect_proposes_the_beads(tmp_path):
    parts.tee(tmp_path / "tee.brep")
    found = notchwise.inspect(tmp_path / "tee.brep")
    sloping = [face.number for face in found.faces if face.area == approx(7 * 2**0.5 * WIDTH)]
    starter = found.starter_case(tmp_path)
    assert starter.count("# [[weld]]") == len(sloping) == 2
    assert all(f"# on = [{{ face = {face} }}]" in starter for face in sloping)
