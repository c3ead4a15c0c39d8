"""A turning step against many plain steps and closed forms; a force at a remote point."""

import numpy as np
import pytest
from pytest import approx

import notchwise

STEEL = {"name": "42CrMo4+QT", "effective_diameter": 40}
IRON = {"group": "grey-cast-iron", "tensile_strength": 250}
TURN = {"name": "turning", "turn": ["a", "b"], "factors": {"c": 1}}


def governing(case):
    return notchwise.run(case).governing_part.governing


def utilisations(stresses, steps, material=STEEL, **service):
    loads = [{"name": n, "stress": list(s)} for n, s in zip("abc", stresses, strict=True)]
    service = service or {"fatigue": {"cycles": 1e7}}
    point = governing(
        {"kind": "point", "material": material, "load": loads, "step": steps} | service
    )
    return point.static_utilisation, point.fatigue_utilisation


def plane_stresses(seed):
    return np.random.default_rng(seed).uniform(-100, 100, (3, 6)) * [1, 1, 0, 1, 0, 0]


def many_steps(count=720):
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return [
        {"name": str(i), "factors": {"a": np.cos(angle), "b": np.sin(angle), "c": 1}}
        for i, angle in enumerate(angles)
    ]


@pytest.mark.parametrize(("seed", "material"), [(0, STEEL), (1, STEEL), (2, IRON), (3, IRON)])
def test_a_turn_is_the_limit_of_many_steps(seed, material):
    stresses = plane_stresses(seed)
    expected = utilisations(stresses, many_steps(), material)
    assert utilisations(stresses, [TURN], material) == approx(expected, rel=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_neither_the_phase_nor_the_sense_of_a_turn_matters(seed):
    a, b, c = plane_stresses(seed)
    angle = np.random.default_rng(seed).uniform(0, 2 * np.pi)
    cos, sin = np.cos(angle), np.sin(angle)
    expected = approx(utilisations([a, b, c], [TURN]), rel=1e-4)
    assert utilisations([cos * a + sin * b, cos * b - sin * a, c], [TURN]) == expected
    assert utilisations([b, a, c], [TURN]) == expected


def test_a_turn_within_a_duty():
    stresses, other = plane_stresses(4), {"name": "off", "factors": {"c": -2}}

    def service(names):
        run = {"name": "run", "steps": names, "count": 1e6}
        return {"duty": [run, {"name": "start", "steps": ["off", *names, names[0]], "count": 1e4}]}

    steps = many_steps(360)
    expected = utilisations(stresses, [other, *steps], **service([s["name"] for s in steps]))
    duties = [
        {"name": "run", "steps": ["turning"], "count": 1e6},
        {"name": "start", "steps": ["off", "turning"], "count": 1e4},
    ]
    assert utilisations(stresses, [other, TURN], duty=duties) == approx(expected, rel=3e-4)


def test_the_worst_angle_is_found_and_few_are_listed():
    loads = [{"name": n, "principal": [s, 0, 0]} for n, s in (("a", 40), ("b", 30), ("c", 10))]
    case = {"kind": "point", "material": STEEL, "load": loads, "step": [TURN]}
    point = governing(case | {"fatigue": {"cycles": 1e7}})
    assert point.local.static_step == "turning, 36.9°"  # atan(3/4)
    assert set(point.local.governing_steps) == {"turning, 36.9°", "turning, 216.9°"}
    assert max(step.mises for step in point.steps) == approx(60, rel=1e-6)
    assert len(point.steps) == 6


NOMINAL = {
    "kind": "nominal",
    "material": {"name": "S355"},
    "notch": {"shape": "shoulder", "diameter": 40, "large_diameter": 50, "radius": 2},
    "fatigue": {"cycles": 1e7},
    "load": [
        {"name": "a", "bending_moment": 4e5},
        {"name": "b", "bending_moment": 4e5},
        {"name": "c", "torque": 3e5, "axial_force": 1e4},
    ],
}


def test_nominal_rotating_bending_is_reversed_bending():
    steps = [{"name": str(sign), "factors": {"a": sign, "c": 1}} for sign in (1, -1)]
    turning, reversed_ = (governing(NOMINAL | {"step": each}) for each in ([TURN], steps))
    assert turning.static_utilisation == approx(reversed_.static_utilisation, rel=1e-5)
    assert turning.fatigue_utilisation == approx(reversed_.fatigue_utilisation, rel=1e-4)


FLAT = {"shape": "flat-hole", "width": 50, "hole_diameter": 10, "thickness": 8}
BENT = [{"name": name, "bending_moment": 1e5} for name in "abc"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"step": [TURN | {"turn": ["a", "a"]}]}, "twice"),
        ({"step": [TURN | {"turn": ["a", "d"]}]}, "no \\[\\[load"),
        ({"step": [TURN], "load": BENT, "notch": FLAT | {"shape": "flat-notch", "radius": 3,
          "large_width": 60, "hole_diameter": None}}, "cannot turn"),
        ({"step": [{"name": p, "turn": list(p)} for p in ("ab", "ac", "bc")], "load": BENT},
         "in one plane"),
        ({"step": [{"name": "s"}], "fatigue": {}, "duty": [{"name": "d", "steps": ["s"],
          "count": 1}]}, "makes no cycle"),
    ],
)  # fmt: skip
def test_bad_turns_are_named(change, message):
    with pytest.raises(notchwise.InputError, match=message):
        notchwise.run(NOMINAL | change)


def test_a_remote_force_turns_on_a_shaft():
    """A steady thrust off the axis and a turning force on an overhang, by the lever rule."""
    case = {
        "kind": "part",
        "part": {"shape": "grooved-shaft", "diameter": 50, "groove_depth": 5,
                 "groove_radius": 5, "length": 200},
        "material": {"name": "S355"},
        "mesh": {"max_refinements": 0},
        "support": [{"on": {"x": -100}, "pivot": "xyz"}, {"on": {"x": 100}, "pivot": "yz"}],
        "load": [
            {"name": "a", "on": "end", "force": [0, 1000, 0], "at": [300, 0, 0]},
            {"name": "b", "on": "end", "force": [0, 0, 1000], "at": [300, 0, 0]},
            {"name": "c", "on": "end", "force": [2000, 0, 0], "at": [0, 30, 40]},
        ],
        "point": [{"name": "bar", "at": [50, 15, 20], "hand": {"stress": 20, "step": "turning"}}],
        "step": [TURN],
    }  # fmt: skip
    result = notchwise.run(case)
    point = next(point for point in result.governing_part.points if point.name == "bar")
    moment = (1000 * 200 + 2000 * 50) * 150 / 200
    expected = moment / (np.pi * 50**3 / 32) + 2000 / (np.pi * 25**2)
    assert max(step.principal[0] for step in point.steps) == approx(expected, rel=0.02)
    reactions = [each for each in result.comparisons if each.name.startswith("Reaction")]
    assert reactions
    assert all(each.hand == approx(each.fem, rel=1e-4) for each in reactions)
