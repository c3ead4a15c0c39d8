"""What the forms show first, and under which words. A key that is not named here still appears."""

from __future__ import annotations

from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from cases.casefile.schema.base import Case
from cases.casefile.schema.bolt import Bolt
from cases.casefile.schema.conditions import Action, Load, Support
from cases.casefile.schema.contact import Contact
from cases.casefile.schema.geometry import Edge, FilePart, MeshSettings, PartTable, ShapePart
from cases.casefile.schema.loading import Block, Duty, History, Service, Step
from cases.casefile.schema.part import PartCase
from cases.casefile.schema.probes import CheckPoint, Cut, Exclude
from cases.casefile.schema.strength import Body, Fatigue, Finish, Grade, Material
from cases.casefile.schema.weld import Weld
from fatigue import MATERIALS, OVERRIDE_KEYS
from fatigue.welds.details import DETAILS

SPRINGS = {"stiffness": "10000 MPa/mm", "shear_stiffness": "4000 MPa/mm"}
"""Those that the remedy for a clamp names."""

_GROUPS = {
    "Part": ("part",),
    "Material": ("material",),
    "Supports": ("support",),
    "Loads": ("load",),
    "Service": ("step", "fatigue", "duty", "block", "history", "service"),
    "Joints": ("bolt", "contact", "weld"),
    "Details": ("edge", "finish", "body", "exclude", "point", "cut", "line"),
}
"""Of a part case; all other keys are its settings."""

_RARELY_CHANGED = {"source", "published", "notch", "safety", "environment", "mesh"}
"""Tables of the other kinds of case that count as settings, unless they are required."""

_SETTINGS = {"title": -3, "safety": -2, "mesh": -1, "override": 1, "assumed": 2}
"""Those that come before or after the others."""

_FIRST: dict[type, str] = {
    FilePart: "edge_radius",
    PartTable: "edge_radius profile holes pads bore head",
    Material: "name roughness",
    Support: "name",
    Action: "name on",
    Step: "factors static_only",
    Fatigue: "cycles",
    Block: "mean",
    Service: "cycles_used",
    Bolt: "base preload friction",
    Contact: "friction clearance interference",
    Weld: "detail throat",
    Finish: "roughness",
    Exclude: "on within",
    CheckPoint: "on at",
    Cut: "normal",
    MeshSettings: "tolerance size_factor max_unknowns",
}
"""Keys that stand before "more", beside the required ones. Other tables show all of theirs."""

_LOAD_NAMES, _STEP_NAMES = {"names": "load"}, {"names": "step"}
_BY_KEY: dict[tuple[type, str], dict[str, Any]] = {
    (Case, "assumed"): {"label": "Assumed keys"},
    (PartCase, "support"): {
        "help": "Click faces of the part, then Support. Loads that balance need none."
    },
    (PartCase, "load"): {"help": "Click faces of the part, then Load."},
    (PartCase, "edge"): {"label": "Edge radii", "noun": "edge radius"},
    (PartCase, "finish"): {"label": "Surface finishes"},
    (PartCase, "body"): {"label": "Other materials", "noun": "material"},
    (PartCase, "exclude"): {"label": "Regions left out", "noun": "region"},
    (PartCase, "point"): {"label": "Check points"},
    (Case, "duty"): {"label": "Duties"},
    (Case, "history"): {"label": "Histories"},
    (Case, "override"): {"label": "Overridden factors", "keys": sorted(OVERRIDE_KEYS)},
    (PartCase, "service"): {"label": "Remaining life"},
    (FilePart, "shape"): {"hidden": True},
    (ShapePart, "shape"): {"hidden": True},
    (Grade, "name"): {
        "help": "From the list, or your own with its group and strengths.",
        "catalogue": {
            name: f"{each.group}, Rm {each.tensile_strength:g} MPa"
            for name, each in MATERIALS.items()
        },
    },
    (Support, "on"): {"help": ""},
    (Action, "on"): {"help": ""},
    (Action, "at"): {"label": "Acts at", "position": True},
    (Load, "also"): {"label": "Further actions", "noun": "action"},
    (Step, "factors"): _LOAD_NAMES,
    (Step, "turn"): _LOAD_NAMES,
    (Block, "amplitude"): _LOAD_NAMES,
    (Block, "mean"): _LOAD_NAMES,
    (History, "channels"): _LOAD_NAMES,
    (History, "constant"): _LOAD_NAMES,
    (Duty, "steps"): _STEP_NAMES,
    (Edge, "on"): {"picks": "edges"},
    (Body, "on"): {"picks": "bodies"},
    (Bolt, "on"): {"label": "Holes"},
    (Weld, "detail"): {"titles": {name: each.description for name, each in DETAILS.items()}},
    (Grade, "youngs_modulus"): {"label": "Young's modulus"},
    (Grade, "poisson_ratio"): {"label": "Poisson's ratio"},
}


def _variant(label: str, help: str, start: dict[str, Any], *others: str) -> dict[str, Any]:
    """One kind of a table. The first key of `start` marks it; `others` belong to it too."""
    return {"label": label, "help": help, "start": start, "keys": [*start, *others]}


_ZERO = [0, 0, 0]
_VARIANTS: dict[type, list[dict[str, Any]]] = {
    Support: [
        _variant("Elastic seat", "Holds the faces as a steel seat would.", SPRINGS),
        _variant("Clamp", "Rigid. Its edge has no finite stress.", {"fix": "xyz"}),
        _variant("Pivot", "Holds the faces in place, and lets them turn.", {"pivot": "xyz"}),
        _variant("Bearing", "Round a journal or bore.", {"bearing": "free"}, "axial", "stiffness"),
        _variant("Symmetry", "The plane at which the model is cut in half.", {"symmetry": True}),
        _variant("Cylindrical", "Rigid about an axis.", {"cylindrical": ["radial"]}),
        _variant(
            "Ground that only pushes",
            "A floor, a bush or a pin of the faces' own shape.",
            {"contact": True},
            *("friction", "clearance", "interference", "stiffness"),
        ),
    ],
    Action: [
        _variant("Force", "Spread over the faces.", {"force": _ZERO}, "at", "moment"),
        _variant("Pin in a hole", "Presses on one half of the hole.", {"bearing_force": _ZERO}),
        _variant("Moment", "", {"moment": _ZERO}),
        _variant("Pressure", "", {"pressure": 0}),
        _variant("Liquid", "", {"hydrostatic": {"level": 0}}),
        _variant("Displacement", "", {"displacement": {"x": 0}}),
        _variant("Own weight", "", {"gravity": [0, 0, "-9.81 m/s^2"]}) | {"everywhere": True},
        _variant("Rotation", "", {"rotation": {"axis": [0, 0, 1]}}) | {"everywhere": True},
    ],
}


def groups(schema: type[BaseModel], fields: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The sections of the panel: a label, and the keys under it."""
    named = dict(_GROUPS)
    if not issubclass(schema, PartCase):
        tables = {f["key"]: f["label"] for f in fields if f["type"] == "table" or "noun" in f}
        service = tuple(key for key in _GROUPS["Service"] if key in tables)
        needed = {each["key"] for each in fields if each["required"]}
        own = (key for key in tables if key not in {*service, *(_RARELY_CHANGED - needed)})
        named = {tables[key]: (key,) for key in sorted(own, key=lambda key: key == "material")}
        named |= {"Service": service} if service else {}
    placed = {key for keys in named.values() for key in keys}
    rest = (each["key"] for each in fields if each["key"] not in placed)
    named["Settings"] = tuple(sorted(rest, key=lambda key: _SETTINGS.get(key, 0)))
    return [{"label": label, "keys": keys} for label, keys in named.items()]


def of_table(table: type[BaseModel]) -> dict[str, Any]:
    return next(({"variants": _VARIANTS[base]} for base in table.__mro__ if base in _VARIANTS), {})


def of_key(table: type[BaseModel], key: str, info: FieldInfo) -> dict[str, Any]:
    first = next((_FIRST[base].split() for base in table.__mro__ if base in _FIRST), None)
    found: dict[str, Any] = {"first": first is None or key in first or info.is_required()}
    if str(info.annotation).startswith("tuple[cases.") and key not in ("on", "base"):
        words = key.replace("_", " ")
        found |= {
            "noun": words.removesuffix("s"),
            "label": words.removesuffix("s").capitalize() + "s",
        }
    if key in ("at", "start", "end", "through"):
        found["position"] = True
    for base in reversed(table.__mro__):
        found |= _BY_KEY.get((base, key), {})
    return found
