"""Small parts with sharp inner edges, and the same parts with their radius modelled.

`benchmarks/sharp_edges.py` solves the rounded ones finely. Lengths in mm.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import gmsh

occ = gmsh.model.occ


@dataclass(frozen=True)
class EdgePart:
    build: Callable[[], list[tuple[float, float, float]]]
    """Makes the solid, and returns a point on each sharp inner edge."""
    radius: float
    supports: list[dict]
    loads: dict[str, dict]

    def write(self, path, rounded=False):
        gmsh.initialize(interruptible=False)
        try:
            gmsh.option.setNumber("General.Terminal", 0)
            points = self.build()
            occ.synchronize()
            if rounded:
                edges = sorted({_edge_at(point) for point in points})
                occ.fillet([gmsh.model.getEntities(3)[0][1]], edges, [self.radius])
                occ.synchronize()
            gmsh.write(str(path))
        finally:
            gmsh.finalize()
        return path

    def case(self, path, *loads, **part):
        return {
            "kind": "part",
            "part": {"file": str(path), **part},
            "material": {"name": "42CrMo4+QT", "roughness": 6.3},
            "support": self.supports,
            "load": [{"name": name, **self.loads[name]} for name in loads or self.loads],
        }


def _edge_at(point):
    def distance(tag):
        return math.dist(gmsh.model.getClosestPoint(1, tag, point)[0], point)

    def within(tag):
        box = gmsh.model.getBoundingBox(1, tag)
        return all(box[i] - 1e-3 < point[i] < box[i + 3] + 1e-3 for i in range(3))

    return min(filter(within, (tag for _, tag in gmsh.model.getEntities(1))), key=distance)


def _fused(first, *others):
    return occ.fuse([(3, first)], [(3, tag) for tag in others])[0][0][1]


def _prism(corners, direction):
    points = [occ.addPoint(*corner) for corner in corners]
    loop = occ.addCurveLoop([occ.addLine(points[i - 1], points[i]) for i in range(len(points))])
    swept = occ.extrude([(2, occ.addPlaneSurface([loop]))], *direction)
    return next(tag for dim, tag in swept if dim == 3)


def _keyway():
    ends = (occ.addCylinder(x, 15, 0, 0, 10, 0, 6) for x in (30, 45))
    slot = _fused(occ.addBox(30, 15, -6, 15, 10, 12), *ends)
    occ.cut([(3, occ.addCylinder(0, 0, 0, 75, 0, 0, 20))], [(3, slot)])
    arcs = [(x, 15, z) for x in (30 - 4.8, 45 + 4.8) for z in (-3.6, 3.6)]
    return [(37, 15, 6), (37, 15, -6), *arcs]


def _gear_shaft():
    """Its shoulders have fillets of 1 mm."""
    steps = {0: 17.5, 30: 20, 100: 25, 115: 20, 160: 17.5, 190: 15, 250: 0}
    lengths = pairwise(steps)
    shaft = _fused(*(occ.addCylinder(x, 0, 0, end - x, 0, 0, steps[x]) for x, end in lengths))
    occ.synchronize()
    rings = [(x, 0, -min(steps[x], steps[last])) for last, x in pairwise(steps) if steps[x]]
    shaft = occ.fillet([shaft], [_edge_at(point) for point in rings], [1.0])
    ends = (occ.addCylinder(x, 15, 0, 0, 10, 0, 6) for x in (51, 84))
    occ.cut(shaft, [(3, _fused(occ.addBox(51, 15, -6, 33, 10, 12), *ends))])
    arcs = [(x, 15, z) for x in (51 - 4.8, 84 + 4.8) for z in (-3.6, 3.6)]
    return [(60, 15, 6), (60, 15, -6), *arcs]


def _rib_end():
    _fused(occ.addBox(0, 0, -8, 45, 18, 8), occ.addBox(0, 0, 0, 20, 3, 12))
    return [(10, 3, 0), (20, 1, 0)]


def _gusset():
    rib = _prism([(0, 0, 0), (24, 0, 0), (12, 0, 12), (0, 0, 12)], (0, 3, 0))
    _fused(occ.addBox(0, 0, -8, 45, 18, 8), rib)
    return [(10, 3, 0), (24, 1, 0)]


def _lug():
    rib = _prism([(8, 10, 0), (32, 10, 0), (24, 10, 8), (16, 10, 8)], (0, 5, 0))
    _fused(occ.addBox(0, 0, -8, 40, 25, 8), rib)
    return [(20, 10, 0), (20, 15, 0), (8, 12, 0), (32, 12, 0)]


def _blind_hole():
    occ.cut(
        [(3, occ.addBox(0, 0, -20, 22, 22, 20))], [(3, occ.addCylinder(0, 0, -10, 0, 0, 11, 5))]
    )
    return [(3, 4, -10)]


def _oblique_step():
    step = _prism([(0, 0, 0), (15, 0, 0), (35, 20, 0), (0, 20, 0)], (0, 0, 6))
    _fused(occ.addBox(0, 0, -8, 55, 20, 8), step)
    return [(25, 10, 0)]


def _pocket():
    occ.cut([(3, occ.addBox(0, 0, -16, 28, 22, 16))], [(3, occ.addBox(0, 0, -7, 8, 7, 7))])
    return [(4, 7, -7), (8, 3, -7), (8, 7, -3)]


def _bracket():
    _fused(occ.addBox(0, 0, 0, 30, 8, 6), occ.addBox(0, 0, 0, 6, 8, 30))
    return [(6, 4, 6)]


def _sheet_corner():
    _fused(occ.addBox(0, 0, 0, 35, 12, 1.5), occ.addBox(0, 0, 0, 12, 35, 1.5))
    return [(12, 12, 0.7)]


_QUARTER = [
    {"on": {"x": 0}, "symmetry": True},
    {"on": {"y": 0}, "symmetry": True},
]
_PLATE = {
    "tension": {"on": {"x": 45}, "force": [7200, 0, 0]},
    "bending": {"on": {"x": 45}, "moment": [0, 9600, 0]},
}
_SEAT = {"on": {"cylinder": 40, "near": [65, 0, 20]}}
_GEAR_FORCE = {"force": [0, 6e3, 0], "at": [65, 0, 0]}
_TORQUE = {"moment": [3e5, 0, 0], "also": [{"on": {"cylinder": 30}, "moment": [-3e5, 0, 0]}]}

PARTS = {
    "keyway": EdgePart(
        _keyway,
        0.6,
        [{"on": {"x": 0}, "fix": "xyz"}],
        {
            "bending": {"on": {"x": 75}, "moment": [0, 0, -3e5]},
            "torsion": {"on": {"x": 75}, "moment": [5e5, 0, 0]},
        },
    ),
    "gear shaft": EdgePart(
        _gear_shaft,
        0.25,
        [
            {"on": {"cylinder": 35, "near": [15, 0, 17.5]}, "bearing": "free", "axial": True},
            {"on": {"cylinder": 35, "near": [175, 0, 17.5]}, "bearing": "free"},
        ],
        {"bending": _SEAT | _GEAR_FORCE, "bending and torsion": _SEAT | _GEAR_FORCE | _TORQUE},
    ),
    "rib end": EdgePart(_rib_end, 0.6, _QUARTER, _PLATE),
    "gusset": EdgePart(_gusset, 0.6, _QUARTER, _PLATE),
    "lug": EdgePart(
        _lug,
        0.6,
        [{"on": {"x": 0}, "fix": "xyz"}],
        {"torsion": {"on": {"x": 40}, "moment": [20000, 0, 0]}},
    ),
    "blind hole": EdgePart(
        _blind_hole,
        0.5,
        _QUARTER,
        {
            "tension": {"on": {"x": 22}, "force": [22000, 0, 0]},
            "pressure": {
                "on": {"box": [[-1, -1, -11], [6, 6, 1]]},
                "pressure": 50,
                "also": [{"on": {"z": -20}, "force": [0, 0, 50 * math.pi * 25 / 4]}],
            },
        },
    ),
    "oblique step": EdgePart(
        _oblique_step,
        0.6,
        [{"on": {"x": 0}, "fix": "xyz"}],
        {
            "tension": {"on": {"x": 55}, "force": [8000, 0, 0]},
            "torsion": {"on": {"x": 55}, "moment": [15000, 0, 0]},
        },
    ),
    "pocket": EdgePart(
        _pocket, 0.6, _QUARTER, {"tension": {"on": {"x": 28}, "force": [17600, 0, 0]}}
    ),
    "bracket": EdgePart(
        _bracket,
        1.0,
        [{"on": {"z": 30}, "fix": "xyz"}, {"on": {"y": 0}, "symmetry": True}],
        {"bending": {"on": {"x": 30}, "force": [0, 0, -100]}},
    ),
    "sheet corner": EdgePart(
        _sheet_corner,
        1.0,
        [{"on": {"y": 35}, "fix": "xyz"}],
        {
            "in plane": {"on": {"x": 35}, "force": [0, -80, 0]},
            "out of plane": {"on": {"x": 35}, "force": [0, 0, 6]},
        },
    ),
}

ROUNDED = {
    ("keyway", "bending"): 127.3,
    ("keyway", "torsion"): 154.1,
    ("gear shaft", "bending"): 90.0,
    ("gear shaft", "bending and torsion"): 128.4,
    ("rib end", "tension"): 146.7,
    ("rib end", "bending"): 283.1,
    ("gusset", "tension"): 140.8,
    ("gusset", "bending"): 185.0,
    ("lug", "torsion"): 194.5,
    ("blind hole", "tension"): 172.3,
    ("blind hole", "pressure"): 198.5,
    ("oblique step", "tension"): 143.4,
    ("oblique step", "torsion"): 297.7,
    ("pocket", "tension"): 246.8,
    ("bracket", "bending"): 123.4,
    ("sheet corner", "in plane"): 190.9,
    ("sheet corner", "out of plane"): 82.7,
}
"""Our own: the highest von Mises stress in the modelled radius, MPa. The last refinement changed
each by at most 2 %."""


def _shoulder():
    _fused(occ.addCylinder(0, 0, 0, 150, 0, 0, 25), occ.addCylinder(-150, 0, 0, 150, 0, 0, 37.5))
    return [(0, 15, 20)]


NOMINAL = 40.0
SHOULDER = EdgePart(
    _shoulder,
    0.5,
    [{"on": {"x": -150}, "fix": "xyz"}],
    {
        "tension": {"on": {"x": 150}, "force": [NOMINAL * math.pi * 50**2 / 4, 0, 0]},
        "bending": {"on": {"x": 150}, "moment": [0, 0, NOMINAL * math.pi * 50**3 / 32]},
        "torsion": {"on": {"x": 150}, "moment": [NOMINAL * math.pi * 50**3 / 16, 0, 0]},
    },
)
SHOULDER_KT = {
    (radius, load): factor
    for radius, factors in {
        1: (3.812, 3.206, 2.087),
        0.5: (5.041, 4.242, 2.589),
        0.25: (6.738, 5.675, 3.242),
    }.items()
    for load, factor in zip(SHOULDER.loads, factors, strict=True)
}
"""Our own, from a Fourier solution on the meridian that shares no code with the product."""


def worst_edge(result):
    """The most utilised point in the radius of a sharp edge."""
    points = [point for point in result.parts[0].points if point.place.startswith("edge R")]
    return max(points, key=lambda point: point.utilisation)
