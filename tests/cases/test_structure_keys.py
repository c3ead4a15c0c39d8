"""Each key of each structure changes the result or its FE models, or the run says why not."""

import datetime
import re
import tomllib
from dataclasses import replace
from typing import Literal, get_args, get_origin

import pytest

from cases.casefile.reading.annotations import alternatives, is_table, keys_of
from cases.casefile.reading.inputs import as_tree, leaves
from cases.casefile.reading.keys import dotted, plain_copy, value_at
from cases.casefile.schema.strength import Assessed
from cases.catalogue import schema_for, template_text
from cases.errors import InputError
from cases.loader import load_case
from tests.cases.stand_in import Recorder

SHARED = {*Assessed.model_fields, "mesh"}
"""Tables that go to the FE models whole. Their keys are tested with the kind `part`."""
NO_INPUTS = {"format", "kind", "assumed", "source"}

SERVICE = {"service": {"cycles_used": 100, "cycles_per_day": 2, "date": "2020-01-01"}}
PIPE = {"length": "1 km", "diameter": "1 m", "roughness": 0.1, "local_losses": 2}
HISTORY = {"file": "axles.csv", "channels": {"traffic at 1400": 1}, "count": 1e5}
QUICK_VALVE = {
    "valve.angle_step": 15,
    "factors": {
        "force": [[0, 0], [90, 0.86]],
        "moment": [[0, 0], [30, 0.09], [90, 0]],
        "force_angle": [[30, 41], [90, 0]],
        "flow": [[0, 1], [30, 0.08], [90, 0]],
    },
    "head": [{"name": "high", "static": "900 m", "running": [[0, "9 m"], [90, "60 m"]]}],
    "published.point": [{"name": "a", "head": "high", "closed": [148, 45], "opening": [-12, -3]}],
    "sensitivity": {},
}
STUDIES = {
    "stress_ratios": [0], "fillet_radii": [10], "roughnesses": [25], "bush_stiffnesses": [40],
    "wall_thicknesses": [33], "clearances": [0.5],
}  # fmt: skip
PLANT = QUICK_VALVE | {"valve.head_from": "plant", "turbine.flow": "2 m^3/s"}
WALLS = ("lower_pipe", "upper_pipe", "housing")
WELDED = {
    f"{wall}.{key}": value
    for wall in WALLS
    for key, value in (("weld_class", 32), ("notch_factor", 1))
}
SHARES = {"rack.strip_pull_share": 0.5, "rack.strip_flank_share": 0.2}
EYE_STEEL = {
    "name": "own", "group": "steel", "tensile_strength": 500, "yield_strength": 300,
    "elongation": 20, "austenitic": False, "fine_grained": True, "youngs_modulus": 2e5,
    "poisson_ratio": 0.3, "density": 7800, "roughness": 6.3, "source": "a test",
}  # fmt: skip
NO_MODELS = {"assumed": [], "boiler.seam_model": None, "boiler.head_model": None}

# Kind, settings on its template, and a pattern for the keys that this variant changes.
VARIANTS = [
    ("vessel", SERVICE | {"component.head.rated_pressure": "30 bar"}, ""),
    ("vessel", {"component.head.max_temperature": 250}, r"component\.head"),
    ("bascule-bridge", SERVICE, ""),
    ("bascule-bridge", {"history": [HISTORY]}, "history"),
    ("bascule-bridge", {"pin.diameter": 22}, "pin.diameter"),
    ("weir-drive", {}, "rack_pin"),
    ("weir-drive", SHARES | {"service.date": "2020-01-01"}, ""),
    ("weir-drive", SHARES | {f"{x}.plastic_notch_factor": 2 for x in ("rack", "rack_pin", "shaft")},
     ".*plastic_notch_factor"),
    ("weir-drive", SHARES | {"eye_pin.material": EYE_STEEL}, "eye_pin.material"),
    ("riveted-vessel", SERVICE | {"tank": {"width": 2000, "height": 3000}}, ""),
    ("riveted-vessel", {f"{x}.longitudinal_seam.pitch": 70 for x in ("dome", "air_vessel")},
     ".*pitch"),
    ("riveted-vessel", NO_MODELS, "fatigue|safety|environment|material.(?!name|group)"),
    ("ball-valve", QUICK_VALVE | {"published": None}, ""),
    ("ball-valve", QUICK_VALVE, "published"),
    ("ball-valve", QUICK_VALVE | {"sensitivity": STUDIES}, "sensitivity"),
    ("ball-valve", QUICK_VALVE | WELDED, ".*weld_class"),
    ("ball-valve", QUICK_VALVE | {"factors.file": "curves.csv"}, "factors"),
    ("ball-valve", PLANT | {"pump.pipe": [PIPE]}, "pump|turbine|factors.flow|head"),
    ("ball-valve", PLANT | {"valve.machine": "turbine"}, "pump|turbine"),
]  # fmt: skip
FILES = {
    "axles.csv": "axle (kN)\n0\n90\n0\n",
    "other-axles.csv": "axle (kN)\n0\n80\n0\n",
    "curves.csv": "angle,k_F\n0,0\n90,0.8\n",
    "other-curves.csv": "angle,k_F\n0,0\n90,0.7\n",
}
OTHER_NAMES = {"IPE 240": "IPE 270", "HEB 180": "HEB 200", "S235": "S355", "1.4404": "1.4462"}


@pytest.fixture
def load(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return lambda data, settings=None: load_case(data, settings, folder=tmp_path)


def variant(load, kind, settings):
    data = tomllib.loads(template_text(kind))
    data.pop("source", None)
    return load(data, settings)


def chosen(case, pattern):
    """The keys with a value; of each shared table, one stands for all."""
    tree, seen = as_tree(case), set()
    for leaf in leaves(case):
        key, table = dotted(tree, leaf.path), leaf.path[0]
        if table in NO_INPUTS or leaf.value in (None, ()) or not re.match(pattern, key):
            continue
        if table in SHARED and not pattern:
            if table in seen or isinstance(leaf.value, str):
                continue
            seen.add(table)
        yield key, leaf


def others(value, annotation=None):
    """Values to try in place of `value`, until one is accepted."""
    choices = [c for a in alternatives(annotation) if get_origin(a) is Literal for c in get_args(a)]
    if choices:
        return [each for each in reversed(choices) if each != value]
    match value:
        case bool():
            return [not value]
        case int():
            return [value + 1, value - 1]
        case float():
            return [1.02 * value, 0.98 * value, 1.001 * value] if value else [1.0]
        case str():
            return [OTHER_NAMES.get(value, f"other {value}")]
        case datetime.date():
            return [value + datetime.timedelta(400)]
        case tuple():
            return [[*plain_copy(value[:-1]), last] for last in others(value[-1])]
    return [f"other-{value.name}"]


def changed(data, path, value):
    data = node = plain_copy(data)
    for step in path[:-1]:
        if not isinstance(value_at(node, (step,)), dict | list):
            node[step] = {}
        node = node[step]
    node[path[-1]] = value
    return data


def outcome(summary):
    return replace(summary, inputs=(), input_hash="")


def is_named(key, summary):
    """Itself, or a table that holds it."""
    lists = (re.search(r"Without effect, .*?: (.*?)\.(?: |$)", text) for text in summary.warnings)
    named = [name for found in lists if found for name in found[1].split(", ")]
    return any(f".{name}." in f".{key}." for name in named)


@pytest.mark.parametrize(
    ("kind", "settings", "pattern"), VARIANTS, ids=[f"{v[0]} {v[2]}".strip() for v in VARIANTS]
)
def test_no_key_is_silent(kind, settings, pattern, load, monkeypatch):
    recorder, base = Recorder(monkeypatch), variant(load, kind, settings)
    before, models = recorder.run(base), recorder.cases
    assert outcome(recorder.run(base, models)) == outcome(before)
    keys, silent = list(chosen(base.case, pattern)), []
    for key, leaf in keys:
        refusals = []
        for value in (candidates := others(leaf.value, leaf.annotation)):
            try:
                after = recorder.run(load(changed(base.data, leaf.path, value)), models)
            except InputError as error:
                refusals.append(str(error))
                continue
            if after and outcome(after) == outcome(before) and not is_named(key, after):
                silent.append(key)
            break
        words = key.split(".")[0], key.split(".")[-1]
        if len(refusals) == len(candidates) and not any(x in refusals[0] for x in words):
            silent.append(f"{key}, refused as {refusals[0]}")
    assert keys
    assert silent == []


def schema_keys(table, path=()):
    """Without the inside of the tables that the kind `part` has too."""
    for key, annotation in keys_of(table).items():
        kinds = [x for kind in alternatives(annotation) for x in (kind, *get_args(kind))]
        inner = next(filter(is_table, kinds), None)
        if inner and inner.__module__.startswith("cases.structures") and key not in SHARED:
            yield from schema_keys(inner, (*path, key))
        elif path or key not in SHARED:
            yield (*path, key)


@pytest.mark.parametrize("kind", sorted({kind for kind, *_ in VARIANTS}))
def test_the_variants_reach_every_key(kind, load):
    paths = [
        tuple(step for step in leaf.path if isinstance(step, str))
        for own, settings, pattern in VARIANTS
        if own == kind
        for _, leaf in chosen(variant(load, kind, settings).case, pattern)
    ]
    reached = {path[:end] for path in paths for end in range(len(path) + 1)}
    wanted = {key for key in schema_keys(schema_for(kind, {})) if key[0] not in NO_INPUTS}
    assert wanted - reached == set()
