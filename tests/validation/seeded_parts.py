"""Small CAD parts with random dimensions and loads, in which several peaks compete."""

import math

import numpy as np

import notchwise
from geometry.worker import run_isolated

FINER = {"size_factor": 0.7, "tolerance": 0.0025, "max_refinements": 7, "max_unknowns": 350_000}


def _edges(gmsh, *box):
    gmsh.model.occ.synchronize()
    grown = np.add(box, [-0.01] * 3 + [0.01] * 3)
    return [tag for _, tag in gmsh.model.getEntitiesInBoundingBox(*grown, dim=1)]


def holed_strip(gmsh, random):
    """Four holes of nearly the same peak, the smallest of which is easily missed."""
    occ = gmsh.model.occ
    holes = [
        (3, occ.addCylinder(x, random.uniform(-6, 6), -4, 0, 0, 8, random.uniform(1, 4)))
        for x in (20, 40, 60, 80)
    ]
    occ.cut([(3, occ.addBox(0, -15, -3, 100, 30, 6))], holes)


def stepped_shaft(gmsh, random):
    """A collar with two small fillets."""
    occ, radius = gmsh.model.occ, random.uniform(8, 12)
    shaft = occ.addCylinder(0, 0, 0, 100, 0, 0, radius)
    collar = occ.addCylinder(40, 0, 0, 20, 0, 0, radius + 5)
    [(_, solid)], _ = occ.fuse([(3, shaft)], [(3, collar)])
    rings = [e for x in (40, 60) for e in _edges(gmsh, x, -radius, -radius, x, radius, radius)]
    occ.fillet([solid], rings, list(random.uniform(0.8, 2, 2)))


def stepped_bar(gmsh, random):
    """A long straight fillet, whose peak may lie anywhere along it."""
    occ, step = gmsh.model.occ, random.uniform(5, 10)
    thin, thick = occ.addBox(0, -15, -4, 100, 30, 8), occ.addBox(0, -15, 4, 40, 30, step)
    [(_, solid)], _ = occ.fuse([(3, thin)], [(3, thick)])
    occ.fillet([solid], _edges(gmsh, 40, -15, 4, 40, 15, 4), [random.uniform(0.7, 3)])


def cross_drilled_tube(gmsh, random):
    occ, radius = gmsh.model.occ, random.uniform(10, 14)
    bore = occ.addCylinder(0, 0, 0, 100, 0, 0, radius - random.uniform(2.5, 5))
    hole = occ.addCylinder(50, 0, 0, 0, 20, 0, random.uniform(1.5, 4))
    occ.cut([(3, occ.addCylinder(0, 0, 0, 100, 0, 0, radius))], [(3, bore), (3, hole)])


def slotted_frame(gmsh, random):
    """Two unequal ligaments share the load by their stiffness, so error comes from afar."""
    occ, low = gmsh.model.occ, random.uniform(-12, -8)
    slot = occ.addRectangle(25, low, -4, 50, 16, roundedRadius=random.uniform(1.5, 4))
    tool = [each for each in occ.extrude([(2, slot)], 0, 0, 8) if each[0] == 3]
    occ.cut([(3, occ.addBox(0, -15, -3, 100, 30, 6))], tool)


KINDS = (holed_strip, stepped_shaft, stepped_bar, cross_drilled_tube, slotted_frame)


def write_part(path, seed):
    import gmsh

    KINDS[seed % len(KINDS)](gmsh, np.random.default_rng(seed))
    gmsh.model.occ.synchronize()
    gmsh.write(path)


def seeded_case(seed, folder):
    """Its kind, and a case whose loads balance each other on the two ends."""
    run_isolated(write_part, str(file := folder / "part.step"), seed)
    random = np.random.default_rng([seed, 1])
    pull, turn = random.uniform(500, 2000), random.uniform(0, 2 * math.pi)
    moment = 4e3 * np.array([random.uniform(0, 1), math.cos(turn), math.sin(turn)])
    ends = [
        {"on": {"x": x}, "force": [sign * pull, 0, 0], "moment": (sign * moment).tolist()}
        | {"at": [x, 0, 0]}
        for x, sign in ((100, 1), (0, -1))
    ]
    return KINDS[seed % len(KINDS)].__name__, {
        "part": {"file": str(file)},
        "material": {"name": "S355"},
        "load": [{"name": "ends", **ends[0], "also": [ends[1]]}],
    }


def governing(case):
    """The von Mises stress where the utilisation is highest, its stated error, and the part."""
    [part] = notchwise.run(case, cache=False).parts
    point = max((p for p in part.points if not p.singular), key=lambda p: p.utilisation)
    return point.steps[0].mises, point.mesh_error, part
