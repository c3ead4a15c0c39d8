"""The structures' reports are true of the user's values, and their doubts reach the verdict."""

import re
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest

from cases.catalogue import STRUCTURES, template_text
from cases.errors import InputError
from cases.loader import load_case
from cases.part.buckling.chapter import Stability
from cases.results.chapter import Chapter
from cases.structures.ball_valve import rotor
from tests.cases.stand_in import Recorder

OF_A_SOURCE = re.compile(r"thesis|Thurner|design note|the note|the source|textbook|1960s", re.I)
STRONG_WEIR = {
    "actuator.torque_setting": "80 N*m", "cylinder.relief_pressure": "40 bar", "flap.width": 4000,
    "loads.flap_force": "150 kN", "loads.design_force": "170 kN", "loads.design_torque": "27 kN*m",
    "rack.plastic_notch_factor": 1, "rack_pin.plastic_notch_factor": 1,
    "shaft.plastic_notch_factor": 1, "weld.root_category": 80,
}  # fmt: skip


@pytest.fixture
def run(monkeypatch):
    recorder = Recorder(monkeypatch)

    def call(kind, settings=None, without=()):
        data = tomllib.loads(template_text(kind))
        kept = {key: value for key, value in data.items() if key not in without}
        return recorder.run(load_case(kept, settings))

    return call


@pytest.mark.parametrize("kind", STRUCTURES)
def test_only_the_source_table_speaks_of_a_source(kind, run):
    cited, plain = run(kind), run(kind, without=["source"])
    assert cited.source and "adapted" not in cited.source and cited.departures
    assert (plain.source, plain.departures) == ("", ())
    assert OF_A_SOURCE.findall(repr(replace(plain, parts=()))) == []


@pytest.mark.parametrize("kind", STRUCTURES)
def test_cases_of_format_1_run_and_claim_no_source(kind, monkeypatch):
    path = Path(__file__).parents[1] / "format_1" / "cases" / f"{kind}.toml"
    summary = Recorder(monkeypatch).run(load_case(path))
    assert summary.sections and (summary.source, summary.departures) == ("", ())


def test_an_edited_case_says_so_and_drops_the_departures_of_what_it_changed(run):
    edited = run("weir-drive", {"loads.flap_force": "300 kN", "mesh.tolerance": 0.05})
    assert edited.source.endswith("adapted from it, with changes to: loads.")
    assert not any("344.4" in text for text in edited.departures)
    assert any("3.722" in text for text in edited.departures)


def test_a_source_of_the_users_own_is_printed_as_written(run):
    own = {"citation": "Report 12.", "departures": {"dome": ["Its bore is a misprint."]}}
    summary = run("riveted-vessel", {"source": own, "dome.bore": 650})
    assert (summary.source, summary.departures) == ("Report 12.", ("Its bore is a misprint.",))
    with pytest.raises(InputError, match=r"source\.departures\.lid names no table"):
        run("riveted-vessel", {"source.departures.lid": ["Misprint."]})


def test_our_own_estimates_are_labelled_and_statics_carries_no_caveat(run):
    lines = [x for s in run("weir-drive").sections for x in (*s.calculations, *s.checks)]
    ours = {line.name for line in lines if "Notchwise's own estimate" in line.rule}
    assert ours == {line.name for line in lines if "no source or example" in line.note}
    assert ours == {
        "Peak stress of the strip as a free lug",
        "Rack pin, EN 1993-1-8: bearing on the strip in service",
    }
    assert not any("recalled" in line.rule + line.note for line in lines)


PUMP = [["0 m^3/s", "1100 m"], ["1.79 m^3/s", "1045 m"], ["3.32 m^3/s", "889.4 m"]]
VALVE = {"bearing.tilt": "held", "valve.angle_step": 15, "sensitivity": {}}
NO_MODELS = {"assumed": [], "boiler.seam_model": None, "boiler.head_model": None}


@pytest.mark.parametrize(
    ("kind", "passing", "change", "remedy"),
    [
        ("vessel", {}, {"component.head.stress_factor": 0.8}, "stress_factor to 1"),
        ("vessel", {}, {"cycle.1.low": "-0.9 bar"}, "range of pressure from zero"),
        ("ball-valve", VALVE, {"housing.stress_factor": 0.8}, "stress_factor to 1"),
        ("ball-valve", VALVE | {"valve.head_from": "plant", "pump.curve": PUMP},
         {"pump.curve": PUMP[1:]}, "head at zero flow"),
        ("bascule-bridge", {"girder.profile": "IPE 400"}, {"traffic.further_positions": []},
         "Add 1200 to"),
        ("riveted-vessel", NO_MODELS, {"material.group": "wrought-aluminium"}, "for mild steel"),
        ("weir-drive", STRONG_WEIR, {"actuator.torque_setting": "200 N*m"}, "Lower actuator"),
        ("weir-drive", STRONG_WEIR, {"shaft.material.tensile_strength": 1300}, "Choose a steel"),
    ],
)  # fmt: skip
def test_a_doubt_keeps_a_case_from_passing(kind, passing, change, remedy, run):
    assert run(kind, passing).reasons == ()
    doubted = run(kind, passing | change)
    assert doubted.verdict == "unverified" and remedy in doubted.reasons[0]


def test_a_formula_out_of_range_leaves_the_rotor_to_fe(run):
    summary = run("ball-valve", VALVE | {"bearing.tilt": "free", "rotor.fillet_radius": 8})
    by_hand = {c.name: c.decisive for c in summary.checks if c.name.startswith("rotor by hand")}
    assert list(by_hand.values()) == [True, False]
    assert any("does not decide" in text for text in summary.warnings)


@pytest.mark.parametrize("ruled_out", [False, True])
@pytest.mark.parametrize("tilt", ["free", "held", "contact"])
def test_the_deciding_rotor_is_checked_unless_the_free_one_cannot_buckle(
    run, monkeypatch, tilt, ruled_out
):
    checked, chapter = {}, rotor.part_chapter

    def spy(solved, *, decisive, buckling, **_):
        checked[decisive] = buckling
        return chapter(solved, decisive)

    monkeypatch.setattr(rotor, "part_chapter", spy)
    stability = Stability(Chapter(), is_ruled_out=ruled_out)
    monkeypatch.setattr(rotor, "check_buckling", lambda _: stability)
    run("ball-valve", VALVE | {"bearing.tilt": tilt}, without=["sensitivity"])
    assert checked[True] == (tilt == "free" or not ruled_out)
