"""Small part cases, one for each nominal path, and a way to run them."""

from types import SimpleNamespace

from cases.casefile.schema.part import part_case_for
from cases.context import Context
from cases.crosscheck.paths import cross_check
from cases.kinds.part import part_chapter
from cases.part.solving import solve_part

COARSE = {"tolerance": 0.2, "max_refinements": 0}


def analyse(data, **changes):
    data = {"format": 1, "material": {"name": "S355", "roughness": 6.3}, **data, **changes}
    solved = solve_part(part_case_for(data).model_validate(data), Context())
    checked, [part] = checked_part(solved), part_chapter(solved, buckling=False).parts
    warnings = (*part.warnings, *checked.doubts)
    return SimpleNamespace(solved=solved, cross_check=checked, part=part, warnings=warnings)


def checked_part(solved):
    """The cross-check's chapter, with its comparisons and nominal assessments by name."""
    chapter, points = cross_check(solved)
    return SimpleNamespace(
        **vars(chapter),
        comparison={each.name: each for each in chapter.comparisons}.__getitem__,
        nominal={point.name: point.nominal for point in points if point.nominal},
        solved=solved,
    )


def steps(**factors):
    return [{"name": name, "factors": each} for name, each in factors.items()]


def shoulder(**dimensions):
    sizes = {"diameter": 50, "shoulder_diameter": 100, "fillet_radius": 5}
    lengths = {"length": 150, "shoulder_length": 100}
    return {
        "part": {"shape": "shaft-shoulder", **sizes, **lengths, **dimensions},
        "support": [{"on": "root", "fix": "xyz"}],
        "load": [
            {"name": "bending", "on": "end", "moment": [0, 0, 1.2e6]},
            {"name": "torque", "on": "end", "moment": [9e5, 0, 0]},
        ],
        "step": steps(forward={"bending": 1, "torque": 1}, back={"bending": -1, "torque": 0.2}),
        "point": [{"name": "fillet", "on": "fillet"}],
        "fatigue": {"cycles": 1e6},
    }


GROOVE = {
    "part": {
        "shape": "grooved-shaft",
        "diameter": 60,
        "groove_depth": 5,
        "groove_radius": 4,
        "length": 200,
    },
    "load": [
        {
            "name": "pull",
            "on": "end",
            "force": [2e5, 0, 0],
            "also": [{"on": "start", "force": [-2e5, 0, 0]}],
        }
    ],
    "fatigue": {"cycles": 1e6},
}

PIN = {
    "part": {"shape": "pin", "diameter": 30, "segments": [20, 40, 60, 40, 20]},
    "support": [
        {"name": "left", "on": "band-1", "bearing": "free"},
        {"name": "right", "on": "band-5", "bearing": "free"},
    ],
    "load": [{"name": "pull", "on": "band-3", "bearing_force": [0, 1e4, 0]}],
    "fatigue": {"cycles": 1e6},
}

VESSEL = {
    "part": {"shape": "vessel", "bore": 1000, "wall_thickness": 12, "length": 600},
    "support": [{"on": "symmetry", "symmetry": True}],
    "load": [{"name": "pressure", "on": "inside", "pressure": 1.2}],
    "fatigue": {"cycles": 1e6},
}

SPHERE = {
    "part": {"shape": "sphere", "bore": 20, "wall_thickness": 10},
    "support": [{"on": "symmetry", "symmetry": True}],
    "load": [{"name": "pressure", "on": "inside", "pressure": 100}],
}

GIRDER = {
    "part": {
        "shape": "i-beam",
        "profile": "IPE 240",
        "length": 2900,
        "pads": [
            {"name": "hinge", "position": 50, "length": 100, "side": "bottom"},
            {"name": "roller", "position": 2850, "length": 100, "side": "bottom"},
            {"name": "load", "position": 1250, "length": 100},
        ],
    },
    "support": [{"on": "hinge", "pivot": "xyz"}, {"on": "roller", "pivot": "yz"}],
    "load": [{"name": "load", "on": "load", "force": [1e4, 0, -7e4]}],
    "fatigue": {"cycles": 2e6},
}


def strip(diameter):
    holes = [{"x": 200, "y": 0, "diameter": diameter}]
    return {
        "part": {"shape": "plate", "length": 400, "width": 100, "thickness": 1, "holes": holes},
        "load": [
            {
                "name": "pull",
                "on": "end",
                "force": [5e3, 0, 0],
                "also": [{"on": "start", "force": [-5e3, 0, 0]}],
            }
        ],
    }


def lug(diameter):
    return {
        "part": {
            "shape": "lug",
            "hole_diameter": diameter,
            "width": 100,
            "thickness": 4,
            "length": 200,
        },
        "support": [{"on": "start", "pivot": "xyz"}],
        "load": [{"name": "pin", "on": "hole", "bearing_force": [1e4, 0, 0]}],
        "fatigue": {"cycles": 1e6},
    }


RACK = {
    "part": {
        "shape": "rack-beam", "profile": "HEB 180", "strip_thickness": 14, "pin_diameter": 45,
        "pin_offset": 50, "pitch": 88.9, "pin_count": 2, "plain_length": 500,
        "pads": [{"name": "roller", "position": 588.9, "length": 40}],
    },
    "support": [{"on": "start", "pivot": "xyz"}, {"on": "roller", "pivot": "y"}],
    "load": [{"name": "pull", "on": "pin-2", "bearing_force": [4e5, -1.456e5, 0]}],
}  # fmt: skip
