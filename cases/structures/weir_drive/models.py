"""Rack, pin and shaft as part cases. Unit loads are fixed; the steps carry the magnitudes."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from cases.casefile.derived import part_case
from cases.casefile.schema.part import PartCase
from cases.structures.weir_drive.drive import UNLOADED, Drive
from cases.structures.weir_drive.schema import Modelled
from geometry.shapes.rack_pin import RIMS

UNIT_FORCE, UNIT_TORQUE = 1e5, 1e7
RACK, PIN, SHAFT = "rack", "rack pin", "shaft"
HOLE, SPAN, FILLET = "hole", "span", "fillet"
BEARING = "bearing of the pin"
_LOAD = "drive"
_CONTACT_REFINEMENTS = 2
"""Unless the case says otherwise. With contact, a fourth mesh costs as much as all before it."""
_BEARING_ARC = math.radians(80)
"""To each side of the middle: the pin presses within it, and the hoop stress peaks beyond."""

Tables = dict[str, Any]
Pair = tuple[float, float]


def rack_model(drive: Drive, pull_share: float, flank_share: float) -> PartCase:
    """With a cosine pressure in each hole. The shares are the strip's."""
    flank = drive.flank_ratio
    strip, flanges = (pull_share, flank_share * flank), (1 - pull_share, (1 - flank_share) * flank)
    load = _load(_LOAD, _in_holes(drive, strip, flanges))
    return part_case(_assessed_rack(drive, drive.forces) | {"load": [load]}, RACK)


def rack_model_with_pin(drive: Drive) -> PartCase:
    """The sprocket presses on the pin, and only its three holes hold that."""
    case, forces = drive.case, drive.forces
    # With contact each step costs a solution, and the stresses rise with the force.
    needed = UNLOADED, case.loads.fatigue_step, "design", max(forces, key=forces.__getitem__)
    tables = _assessed_rack(drive, {name: forces[name] for name in forces if name in needed})
    engaged, force = case.rack.engaged_pin, [UNIT_FORCE, -drive.flank_ratio * UNIT_FORCE, 0]
    tables["part"] |= {"fitted_pin": engaged, "rim_width": case.pinion.width}
    if not case.mesh.written(["max_refinements"]):
        tables["mesh"] = case.mesh.model_copy(update={"max_refinements": _CONTACT_REFINEMENTS})
    tables["exclude"] = _bearing_zones(drive)
    tables |= {
        "body": [{"on": {"body": 2}, "material": case.rack_pin.material}],
        "contact": [
            {"on": f"pin-{engaged}", "kind": "sliding", "clearance": case.rack_pin.clearance}
        ],
        "load": [{"name": _LOAD, "on": RIMS, "bearing_force": force}],
    }
    return part_case(tables, RACK)


def rack_flexibility_model(drive: Drive) -> PartCase:
    """The coarsest mesh under a unit pull and flank force, on the strip and then on the flanges."""
    none, units = (0.0, 0.0), {"pull": (1.0, 0.0), "flank force": (0.0, 1.0)}
    loads = [_load(f"{k} on the strip", _in_holes(drive, v, none)) for k, v in units.items()]
    loads += [_load(f"{k} on the flanges", _in_holes(drive, none, v)) for k, v in units.items()]
    tables = _rack_tables(drive, "stiffness of the rack") | {
        "load": loads,
        "material": drive.case.rack.material,
        "mesh": drive.case.mesh.model_copy(update={"max_refinements": 0}),
    }
    return part_case(tables, RACK)


def pin_model(drive: Drive) -> PartCase:
    """Figure 3.11 of EN 1993-1-8 on both spans: each plate presses evenly along its thickness."""
    joint = drive.rack_pin
    span = [joint.gap, joint.middle_thickness, joint.gap]
    segments = [joint.outer_thickness, *span, joint.inner, *span, joint.outer_thickness]
    actions = [
        {"on": f"band-{band}", "bearing_force": [0, share * UNIT_FORCE, 0]}
        for band, share in ((3, 0.5), (7, 0.5), (5, -0.5))
    ]
    middle = joint.outer_thickness + sum(span) / 2
    tables = {
        "part": {"name": PIN, "shape": "pin", "diameter": joint.diameter, "segments": segments},
        "support": [
            {"name": "first flange", "on": "band-1", "bearing": "free", "axial": True},
            {"name": "second flange", "on": "band-9", "bearing": "free"},
        ],
        "load": [_load(_LOAD, actions)],
        "point": [{"name": SPAN, "at": [middle, joint.diameter / 2, 0]}],
        "exclude": [
            {
                "name": "edges of the plates",
                "reason": "The pressure of figure 3.11 ends in a step, where the stress jumps and "
                "has no value to converge to. EN 1993-1-8 checks bearing and shear there.",
                "on": [f"band-{band}" for band in (2, 4, 6, 8)],
                "within": min(joint.diameter / 20, joint.inner / 4, joint.middle_thickness / 4),
            }
        ],
    }
    return part_case(tables | _assessed(drive, drive.case.rack_pin, drive.forces, UNIT_FORCE), PIN)


def shaft_model(drive: Drive) -> PartCase:
    shaft = drive.case.shaft
    tables = {
        "part": {"name": SHAFT, "shape": "shaft-shoulder", **shaft.dimensions},
        "support": [{"name": "pinion", "on": "root", "fix": "xyz"}],
        "load": [{"name": _LOAD, "on": "end", "moment": [UNIT_TORQUE, 0, 0]}],
        "point": [{"name": FILLET, "on": "fillet"}],
    }
    return part_case(tables | _assessed(drive, shaft, drive.torques, UNIT_TORQUE), SHAFT)


def _assessed(drive: Drive, part: Modelled, sizes: Mapping[str, float], unit: float) -> Tables:
    case = drive.case
    peak = sizes[case.loads.fatigue_step]
    return {
        "material": part.material,
        "notch": {"plastic_notch_factor": part.plastic_notch_factor},
        "fatigue": {"cycles": case.service.required_cycles},
        "safety": case.safety,
        "mesh": case.mesh,
        "step": [
            {"name": name, "factors": {_LOAD: size / unit}, "static_only": size > peak}
            for name, size in sizes.items()
        ],
    }


def _assessed_rack(drive: Drive, forces: Mapping[str, float]) -> Tables:
    """All but the load. The rack runs along x; the flank force pushes towards −y."""
    rack = drive.case.rack
    return {
        **_rack_tables(drive, RACK),
        **_assessed(drive, rack, forces, UNIT_FORCE),
        "finish": [{"on": "holes", "roughness": rack.hole_roughness}],
        "point": [{"name": HOLE, "on": f"pin-{rack.engaged_pin}"}],
        "weld": [_weld(drive)],
    }


def _rack_tables(drive: Drive, name: str) -> Tables:
    """Statically determinate: a ball joint at the eye, and a roller on each flange's edge."""
    rack, section = drive.case.rack, drive.case.rack.section
    x, y, z = (
        rack.engaged_position,
        -section.width / 2,
        (section.height - section.flange_thickness) / 2,
    )
    return {
        "part": {"name": name, "shape": "rack-beam", **rack.dimensions},
        "support": [
            {"name": "eye", "on": "start", "pivot": "xyz"},
            {"name": "roller on the top flange", "on": {"near": [x, y, z]}, "pivot": "yz"},
            {"name": "roller on the bottom flange", "on": {"near": [x, y, -z]}, "pivot": "y"},
        ],
    }


def _in_holes(drive: Drive, strip: Pair, flanges: Pair) -> list[Tables]:
    """From the pull and the flank force on each, in unit forces."""
    return [
        {
            "on": f"pin-{drive.case.rack.engaged_pin}-{plate}",
            "bearing_force": [pull * share * UNIT_FORCE, -flank * share * UNIT_FORCE, 0],
        }
        for plate, (pull, flank), share in (
            ("strip", strip, 1.0),
            ("top", flanges, 0.5),
            ("bottom", flanges, 0.5),
        )
        if pull or flank
    ]


def _weld(drive: Drive) -> Tables:
    """On the two corners between strip and web. Its categories hold any misalignment."""
    rack, weld = drive.case.rack, drive.case.weld
    x, y = rack.plain_length / 2, rack.section.web_thickness / 2
    return {
        "name": "strip",
        "on": [{"edge_near": [x, y, side * rack.strip_thickness / 2]} for side in (1, -1)],
        "detail": "fillet-load-carrying",
        "throat": weld.throat,
        "rules": "EN 1993-1-9",
        "fat": weld.toe_category,
        "fat_along": weld.longitudinal_category,
        "fat_root": weld.root_category,
        "fat_shear": weld.shear_category,
        "safety_factor": weld.partial_factor,
        "misalignment": 1,
    }


def _bearing_zones(drive: Drive) -> list[Tables]:
    """In each plate, a ball on the bore, midway between the pull and the tooth force."""
    rack, section = drive.case.rack, drive.case.rack.section
    radius, turn = rack.pin_diameter / 2, math.radians(drive.case.pinion.flank_angle) / 2
    x = rack.engaged_position + radius * math.cos(turn)
    y = rack.pin_offset - radius * math.sin(turn)
    chord, flange = 2 * radius * math.sin(_BEARING_ARC / 2), section.flange_thickness
    plates = {
        "strip": (0.0, rack.strip_thickness),
        "top flange": ((section.height - flange) / 2, flange),
        "bottom flange": ((flange - section.height) / 2, flange),
    }
    return [
        {
            "name": f"{BEARING} on the {plate}",
            "reason": "The pressure has no finite peak at the hole's edges, and ends steeply, "
            "so the mesh is not made to converge there. The zone is rated apart, with a margin.",
            "at": [x, y, z],
            "within": math.hypot(chord, thickness / 2),
        }
        for plate, (z, thickness) in plates.items()
    ]


def _load(name: str, actions: Sequence[Tables]) -> Tables:
    return {"name": name, **actions[0], "also": list(actions[1:])}
