"""Welded parts, drawn with gmsh's OCC kernel, and their cases. Lengths in mm."""

from contextlib import contextmanager

import gmsh
import numpy as np

occ = gmsh.model.occ
_ROUND = ((-1, -1), (1, -1), (1, 1), (-1, 1))
SEAT = {"stiffness": 10_000, "shear_stiffness": 4000}
CYCLE = {
    "step": [{"name": "on", "factors": {"load": 1}}, {"name": "off"}],
    "fatigue": {"cycles": 2e6},
}


@contextmanager
def drawing(path, turn=None, *, fuse=True):
    """Fuses all that is drawn. `turn` is an axis and an angle."""
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        yield
        first, *others = occ.getEntities(3)
        if others and fuse:
            occ.fuse([first], others)
        if turn:
            occ.rotate(occ.getEntities(3), 0, 0, 0, *turn)
        occ.synchronize()
        gmsh.write(str(path))
    finally:
        gmsh.finalize()


def loop(corners):
    points = [occ.addPoint(*corner) for corner in corners]
    return occ.addCurveLoop([occ.addLine(points[i - 1], points[i]) for i in range(len(points))])


def prism(corners, direction):
    occ.extrude([(2, occ.addPlaneSurface([loop(corners)]))], *direction)


def bead(x, z, dx, dz, length, y=0):
    """Along y, with its root at (x, z)."""
    prism([(x, y, z), (x + dx, y, z), (x, y, z + dz)], (0, length, 0))


def case(path, support, load, weld, **more):
    return {
        "kind": "part",
        "part": {"file": str(path)},
        "material": {"name": "S355"},
        "support": support,
        "load": [{"name": "load"} | load],
        "weld": [{"name": "seam"} | weld],
        **CYCLE,
        **more,
    }


def beads_of_tee(beads):
    return [{"near": [8.5 * side, 20, 3.5]} for side in beads]


def tee(path, beads=(1, -1), plate=12, turn=None):
    """A plate of 160 with a stiffener 10 thick and 50 high; the legs are 7."""
    width = 40
    with drawing(path, turn):
        occ.addBox(-80, 0, -plate, 160, width, plate)
        occ.addBox(-5, 0, 0, 10, width, 50)
        for side in beads:
            bead(5 * side, 0, 7 * side, 7, width)
    return beads_of_tee(beads)


def gusset(path):
    """The model "Knotenblech mit Kehlnaht" of the open program Statikprogramm, at 100 MPa."""
    with drawing(path):
        occ.addBox(0, 0, -10, 200, 80, 10)
        occ.addBox(70, 36, 0, 60, 8, 40)
        rims = [
            loop(
                [
                    (70 - d, 36 - d, z),
                    (130 + d, 36 - d, z),
                    (130 + d, 44 + d, z),
                    (70 - d, 44 + d, z),
                ]
            )
            for d, z in ((6, 0), (0, 6))
        ]
        occ.addThruSections(rims, makeRuled=True)
    support = [
        {"on": {"x": 0}, "fix": "x"},
    ]
    load = {"on": {"x": 200}, "displacement": {"x": 200 * 100 / 210_000}}
    return case(
        path,
        support,
        load,
        {"on": {"box": [[63, 29, -1], [137, 51, 7]]}, "detail": "attachment-end"},
    )


def _slice(path, length, depth, on, detail, bending, thickness):
    """Plane strain, at a nominal 100 MPa."""
    support = [
        {"on": {"x": -length}, "fix": "x"},
        {"on": {"y": 0}, "symmetry": True},
        {"on": {"y": depth}, "symmetry": True},
    ]
    load = {"force": [100 * thickness * depth, 0, 0]}
    if bending:
        load = {"moment": [0, 100 * depth * thickness**2 / 6, 0]}
    weld = {"on": on, "detail": detail, "stress": "notch", "misalignment": 1}
    return case(path, support, {"on": {"x": length}} | load, weld)


def cruciform(path, t=12, throat=5, *, bending=False, detail="full-penetration"):
    leg, half = throat * 2**0.5, t / 2
    length, height = half + leg + 5 * t, half + leg + 3 * t
    quarters = [(x, z) for x in (1, -1) for z in (1, -1)]
    with drawing(path):
        occ.addBox(-length, 0, -half, 2 * length, half, t)
        occ.addBox(-half, 0, -height, t, half, 2 * height)
        for x, z in quarters:
            bead(x * half, z * half, x * leg, z * leg, half)
    on = [{"near": [x * (half + leg / 2), half / 2, z * (half + leg / 2)]} for x, z in quarters]
    return _slice(path, length, half, on, detail, bending, t)


def butt(path, t=12, width=18, flank=30, *, bending=False):
    radius = width / 2 / np.sin(np.radians(flank))
    sunk, length = radius * np.cos(np.radians(flank)), width / 2 + 5 * t
    with drawing(path):
        for side in (1, -1):
            cap = occ.addCylinder(0, 0, side * (t / 2 - sunk), 0, t / 2, 0, radius)
            occ.rotate([(3, cap)], 0, 0, side * (t / 2 - sunk), 0, 1, 0, np.pi / 2)
            occ.intersect(
                [(3, cap)], [(3, occ.addBox(-width, 0, side * t / 2, 2 * width, t / 2, side * t))]
            )
        occ.addBox(-length, 0, -t / 2, 2 * length, t / 2, t)
    on = [{"near": [0, t / 4, side * (t / 2 + radius - sunk)]} for side in (1, -1)]
    return _slice(path, length, t / 2, on, "butt", bending, t)


def tube_on_plate(path, *, modelled=True):
    """A tube of 60 × 6 on a disc 16 thick, with legs of 7, pulled by 20 kN."""
    with drawing(path):
        occ.addCylinder(0, 0, -16, 0, 0, 16, 70)
        outer = [(3, occ.addCylinder(0, 0, 0, 0, 0, 70, 30))]
        if modelled:
            outer = occ.fuse(outer, [(3, occ.addCone(0, 0, 0, 0, 0, 7, 37, 30))])[0]
        occ.cut(outer, [(3, occ.addCylinder(0, 0, 0, 0, 0, 70, 24))])
    weld = {"on": {"near": [33.5, 0, 3.5]}}
    if not modelled:
        weld = {"on": {"edge_near": [0, 30, 0]}, "throat": 7 / 2**0.5}
    load = {"on": {"z": 70}, "force": [0, 0, 20e3]}
    support = [{"on": {"cylinder": 140}, "pivot": "xyz"}]
    return case(path, support, load, weld | {"detail": "fillet-load-carrying"})


def lap(path):
    """Two bars of 30 × 10 that overlap by 50, with a fillet of leg 7 at either end; 6 kN."""
    with drawing(path):
        occ.addBox(-90, 0, -10, 115, 30, 10)
        occ.addBox(-25, 0, 0, 115, 30, 10)
        bead(-25, 0, -7, 7, 30)
        bead(25, 0, 7, -7, 30)
    on = [{"near": [-28.5, 15, 3.5]}, {"near": [28.5, 15, -3.5]}]
    load = {"on": {"x": 90}, "force": [6e3, 0, 0], "at": [90, 15, 0]}
    return case(path, [{"on": {"x": -90}} | SEAT], load, {"on": on, "detail": "lap"})


def edge_gusset(path):
    """A flat of 60 × 10 at 40 MPa, with a plate of 80 × 30 on its edge; the legs are 7."""
    with drawing(path):
        occ.addBox(-110, -30, 0, 220, 60, 10)
        occ.addBox(-40, 30, 0, 80, 30, 10)
        for side in (1, -1):
            prism([(40 * side, 30, 0), (47 * side, 30, 0), (40 * side, 37, 0)], (0, 0, 10))
    weld = {"on": [{"near": [x, 33.5, 5]} for x in (43.5, -43.5)], "detail": "attachment-end"}
    load = {"on": {"x": 110}, "force": [24e3, 0, 0]}
    return case(path, [{"on": {"x": -110}, "pivot": "xyz"}], load, weld)


def capped_tube(path):
    """A quarter of a tube of 100 × 5 at 5 MPa, on a disc 6 thick; the throat is 5."""
    leg, quarter = 5 * 2**0.5, {"angle": np.pi / 2}
    with drawing(path):
        occ.addCylinder(0, 0, -6, 0, 0, 6, 62, **quarter)
        tube = [(3, occ.addCylinder(0, 0, 0, 0, 0, 60, 50, **quarter))]
        tube = occ.fuse(tube, [(3, occ.addCone(0, 0, 0, 0, 0, leg, 50 + leg, 50, **quarter))])[0]
        occ.cut(tube, [(3, occ.addCylinder(0, 0, 0, 0, 0, 60, 45))])
    support = [{"on": {axis: 0}, "symmetry": True} for axis in "xy"]
    load = {"on": [{"cylinder": 90}, {"near": [9, 9, 0]}], "pressure": 5}
    weld = {"on": {"near": [37.85, 37.85, leg / 2]}, "detail": "fillet-load-carrying"}
    return case(path, [*support, {"on": {"z": 60}, "fix": "z"}], load, weld)


def frame(path):
    """A ladder of two flats 100 × 15 and ten rungs 60 × 10, each welded all round at both ends."""
    span, leg, welds = 300, 6, []
    with drawing(path):
        for y in (-15, span):
            occ.addBox(0, y, -50, 1650, 15, 100)
        for number, x in enumerate(range(150, 1650, 150), 1):
            occ.addBox(x - 5, 0, -30, 10, span, 60)
            for side, y, sense in (("left", 0, 1), ("right", span, -1)):
                rims = [
                    loop(
                        [(x + i * (5 + d), y + sense * (leg - d), k * (30 + d)) for i, k in _ROUND]
                    )
                    for d in (leg, 0)
                ]
                occ.addThruSections(rims, makeRuled=True)
                on = {"box": [[x - 12, y - 7, -37], [x + 12, y + 7, 37]]}
                welds.append({"name": f"rung {number} {side}", "on": on})
    support = [{"on": {"x": x}} | SEAT for x in (0, 1650)]
    load = {"on": {"y": -15}, "force": [0, -1.5e3, -7.5e3]}
    welds = [weld | {"detail": "fillet-load-carrying"} for weld in welds]
    return case(path, support, load, {}) | {"weld": welds}
