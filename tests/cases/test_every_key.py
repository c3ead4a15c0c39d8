"""Each key of the kinds part, point and nominal changes the result, or the run says why not.

Every key is tried on cases that need it and on cases that do not.
"""

import copy
import json
from typing import get_args

import pytest
from pydantic import BaseModel

import notchwise
from cases.catalogue import schema_for
from fatigue import OVERRIDE_KEYS

OWN = {"group": "cast-steel", "tensile_strength": 600, "yield_strength": 400, "elongation": 12}
STEPS = [{"name": "up", "factors": {"a": 1}}, {"name": "down", "factors": {"a": -0.5}}]
SERVICE = {
    "step": STEPS,
    "duty": [{"name": "run", "steps": ["up", "down"], "count": 1e5}],
    "block": [{"amplitude": {"a": 0.6}, "count": 1e5}],
    "history": [{"file": "loads.csv", "channels": {"a": {"column": "F", "per": 1}}, "count": 1e3}],
    "service": {"cycles_per_day": 10, "date": "2026-01-01"},
}
POINT = {
    "kind": "point",
    "material": {"name": "42CrMo4+QT", "effective_diameter": 40},
    "load": [
        {"name": "a", "principal": [450, -90, 0]},
        {"name": "b", "stress": [0, 0, 0, 9, 0, 0]},
    ],
}
NOMINAL = {
    "kind": "nominal",
    "material": {"name": "S355"},
    "notch": {"shape": "shoulder", "diameter": 40, "large_diameter": 50, "radius": 2},
    "load": [{"name": "a", "bending_moment": 1e6}, {"name": "b", "torque": 1e5}],
}
PART = {
    "kind": "part",
    "part": {"shape": "grooved-shaft", "diameter": 50,
             "groove_depth": 5, "groove_radius": 5, "length": 100},
    "material": {"name": "S355"},
    "mesh": {"max_refinements": 0, "size_factor": 2},
    "support": [{"on": {"x": -50}, "fix": "xyz"}],
    "load": [
        {"name": "a", "on": "end", "moment": [0, 0, 4e5]},
        {"name": "b", "on": "end", "force": [1e3, 0, 0]},
    ],
    "point": [{"name": "groove", "on": "groove", "hand": {"stress": 200}}],
    "cut": [{"name": "cut", "at": [25, 0, 0], "hand": {"stress": 100}}],
    "line": [{"name": "line", "start": [25, 0, 0], "end": [25, 25, 0]}],
    "exclude": [{"name": "clamp", "on": {"x": -50}, "reason": "It goes on."}],
    "finish": [{"on": "groove", "roughness": 6.3}],
}  # fmt: skip
CASES = {
    "point, static": POINT,
    "point, own material": POINT | {"material": OWN, "step": STEPS, "fatigue": {"cycles": 1e5}},
    "point, service": POINT | SERVICE,
    "point, given factors": POINT
    | {"step": STEPS, "fatigue": {"cycles": 1e5}}
    | {"safety": {"static_factor": 2, "fatigue_factor": 2}},
    "nominal, static": NOMINAL,
    "nominal, service": NOMINAL | SERVICE,
    "nominal, keyway": NOMINAL
    | {"notch": {"shape": "keyway", "diameter": 40}, "step": STEPS, "fatigue": {"cycles": 1e5}},
    "part, static": PART,
    "part, fatigue": PART | {"step": STEPS, "fatigue": {"cycles": 1e5}},
}

# What to try where the case has no number to scale and the key has no choices.
TRIALS = {
    "name": "other", "title": "other", "reason": "other", "source": "other", "step": "down",
    "assumed": ["no.such.key"], "library": "library.toml", "file": "other.csv", "sheet": "other",
    "unit": "kN", "column": "G", "date": "2027-01-01", "steps": ["up", "down", "up", "down"],
    "tensile_strength": 500, "yield_strength": 300, "elongation": 3, "youngs_modulus": 190e3,
    "poisson_ratio": 0.25, "density": 7000, "effective_diameter": 120, "roughness": 12,
    "size_effect": {"reference_diameter": 16, "tensile_constant": 0.3, "yield_constant": 0.4},
    "gradient": 0.7, "temperature": 150, "fatigue_factor": 1.7, "static_factor": 1.7,
    "factors": {"b": 1}, "amplitude": {"b": 1}, "mean": {"b": 1}, "constant": {"b": 1},
    "principal": [10, 20, 0], "stress": 150, "offset": 0.1, "cycles_used": 100, "cycles": 2e5,
    "on": "end", "at": [30, 10, 0], "start": [25, 5, 0], "end": [25, 0, 25], "normal": [1, 0.1, 0],
    "fix": "xy", "pivot": "xyz", "force": [0, 900, 0], "moment": [1e5, 0, 0], "pressure": 5,
    "bearing_force": [0, 900, 0], "gravity": [0, -9810, 0], "field": 1, "within": 12,
    "turn": ["a", "b"], "cylindrical": ["radial"], "rotation": {"speed": 3000, "axis": "x"},
    "hydrostatic": {"level": "9 m"}, "displacement": {"y": 0.1},
    "also": [{"on": "end", "pressure": 5}], "max_unknowns": 1, "max_refinements": 1,
    "body": [{"on": {"body": 1}, "material": {"name": "S235"}}],
    "edge_radius": 0.5, "edge": [{"on": "groove", "radius": 0.5}],
    "contact": [{"on": {"body": 1}, "kind": "bonded"}],
    **dict.fromkeys(["axial_force", "bending_moment", "torque"], 1e4),
}  # fmt: skip
ANY_NUMBER = 1.5

IDLE_BY_NATURE = {
    "mesh.max_unknowns",  # a budget and a target for refinement, which is switched off here
    "mesh.tolerance",
    "mesh.assembly",  # changes the result by round-off at most
    "history.0.decimal",  # for a file with decimals
    "duty.0.name",  # a label among the inputs
}


def table_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(table_in, get_args(annotation))), None)


def choices_in(annotation):
    if annotation is bool:
        return [True, False]
    if isinstance(annotation, str | int):
        return [annotation]
    return [choice for each in get_args(annotation) for choice in choices_in(each)]


def trials(schema, data, path=()):
    """The path and a new value for every key of this table and of the tables in it."""
    for key, field in schema.model_fields.items():
        present, table = data.get(key, field.default), table_in(field.annotation)
        if key in ("format", "kind", "shape") or (key == "fatigue" and key not in data):
            continue
        if key == "override":
            yield from (((key, name), 3 if "slope" in name else 0.9) for name in OVERRIDE_KEYS)
        elif table and (key not in TRIALS or key == "step"):
            inner = data.get(key, {} if field.default_factory else None)
            if isinstance(inner, list):
                yield from trials(table, inner[0], (*path, key, 0))
            elif key == "channels":
                yield from trials(table, inner["a"], (*path, key, "a"))
            elif inner is not None:
                yield from trials(table, inner, (*path, key))
        elif key in TRIALS and TRIALS[key] != present:
            yield (*path, key), TRIALS[key]
        elif choices := [each for each in choices_in(field.annotation) if each != present]:
            yield (*path, key), choices[0]
        elif isinstance(present, str):
            yield (*path, key), "other"
        elif isinstance(present, list | tuple):
            yield (*path, key), [1.1 * each for each in present]
        else:
            yield (*path, key), 1.1 * present if present else ANY_NUMBER


def outcome(case):
    try:
        result = json.loads(notchwise.run(case).to_json())
    except notchwise.InputError as error:
        return str(error)
    for part in result["parts"]:
        del part["seconds"], part["meshes"]
    return {k: v for k, v in result.items() if k not in ("inputs", "input_hash", "created")}


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.slow] * n.startswith("part")) for n in CASES]
)
def test_no_key_is_ignored_in_silence(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "loads.csv").write_text("F,G\n0,0\n1,2\n0,1\n1,1\n")
    (tmp_path / "other.csv").write_text("F,G\n0,0\n2,2\n0,1\n1,1\n")
    (tmp_path / "library.toml").write_text('[[material]]\nname = "S235"\n')
    case = CASES[name]
    plain, silent, tried = outcome(case), set(), 0
    assert isinstance(plain, dict), plain
    for path, value in trials(schema_for(case["kind"], case), case):
        if path[0] == "override" and not name.endswith(("own material", "factors", "keyway")):
            continue
        changed = table = copy.deepcopy(case)
        for key in path[:-1]:
            table = table[key] if isinstance(key, int) else table.setdefault(key, {})
        table[path[-1]] = value
        tried += 1
        named = any(text.endswith(f": {path[0]}.") for text in plain["warnings"])
        if outcome(changed) == plain and not named:
            silent.add(".".join(map(str, path)))
    assert tried >= 30
    assert silent <= IDLE_BY_NATURE
