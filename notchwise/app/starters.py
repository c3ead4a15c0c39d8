"""The text with which a new case begins. It guesses no material, support or load."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from cases.catalogue import TEMPLATES, template_text
from notchwise.app.toml_text import changed

SHAPES: dict[str, tuple[str, dict[str, Any]]] = {
    "shaft-shoulder": ("Shaft with a shoulder", {
        "diameter": 40, "shoulder_diameter": 60, "fillet_radius": 3, "length": 100,
        "shoulder_length": 100,
    }),
    "grooved-shaft": ("Shaft with a groove", {
        "diameter": 40, "groove_depth": 3, "groove_radius": 2, "length": 160,
    }),
    "pin": ("Pin", {"diameter": 30, "segments": [20, 40, 20]}),
    "plate": ("Plate with holes", {
        "length": 200, "width": 80, "thickness": 10, "holes": [{"x": 100, "y": 0, "diameter": 20}],
    }),
    "lug": ("Lug", {"hole_diameter": 30, "width": 70, "thickness": 15, "length": 100}),
    "i-beam": ("I-beam", {"profile": "IPE 200", "length": 1000}),
    "rack-beam": ("Beam with a pin rack", {
        "profile": "HEB 180", "strip_thickness": 14, "pin_diameter": 45, "pin_offset": 50,
        "pitch": 88.9, "pin_count": 2, "plain_length": 300,
    }),
    "vessel": ("Vessel with a head", {"bore": 600, "wall_thickness": 10, "length": 400}),
    "sphere": ("Sphere", {"bore": 600, "wall_thickness": 10}),
}  # fmt: skip
"""A title and dimensions to begin with."""

BUILT_IN = {
    "ball-valve": "Ball valve",
    "bascule-bridge": "Bascule bridge",
    "weir-drive": "Weir drive",
    "riveted-vessel": "Riveted vessels",
    "part": "Example: a pump shaft",
    "point": "Your own local stresses",
    "nominal": "Nominal stresses, by hand",
    "vessel-cycles": "Pressure cycles to EN 13445-3",
}
"""The kind `vessel` has another name here than the shape."""

_HEAD = """\
# Bare numbers are N, mm, MPa and N*mm. Any quantity may carry a unit.
format = 1
kind = "part"
"""


def for_name(name: str) -> str | None:
    if name in SHAPES:
        title, dimensions = SHAPES[name]
        return _part_case(title, {"shape": name, **dimensions})
    kind = name.removesuffix("-cycles")
    return template_text(kind) if name in BUILT_IN and kind in TEMPLATES else None


def for_file(file: Path, written: str) -> str:
    """`written` is the way to the file from the case."""
    return _part_case(file.stem, {"results" if file.suffix.lower() == ".frd" else "file": written})


def _part_case(title: str, part: dict[str, Any]) -> str:
    return changed(changed(_HEAD, ("title",), title), ("part",), part)
