"""Parts of our own with as many faces as a design office's, for benchmarks/cad_parts.py."""

from __future__ import annotations

import math
from typing import Any


def _fused(occ: Any, first: int, others: list[int]) -> list[tuple[int, int]]:
    return list(occ.fuse([(3, first)], [(3, each) for each in others])[0])


def housing(path: str) -> None:
    """An open gearbox on a flange, with bearing bosses, ribs, pockets and holes; no fillets."""
    import gmsh

    occ = gmsh.model.occ
    added = [occ.addBox(-80, -50, 0, 160, 100, 90)]
    removed = [occ.addBox(-74, -44, 8, 148, 88, 90)]
    for x, radius in ((-35, 26), (38, 22)):
        added.append(occ.addCylinder(x, -62, 55, 0, 124, 0, radius))
        removed.append(occ.addCylinder(x, -70, 55, 0, 140, 0, radius - 10))
        for side in (-1, 1):
            added.append(occ.addBox(x - 3, side * 54 - 6, 5, 6, 12, 35))
            for turn in (0.25, 0.75, 1.25, 1.75):
                dx, dz = ((radius - 5) * f(math.pi * turn) for f in (math.cos, math.sin))
                removed.append(occ.addCylinder(x + dx, side * 62, 55 + dz, 0, -side * 9, 0, 2))
    for side in (-1, 1):
        for y in (-30, 0, 30):
            corners = ((79, 11), (99, 11), (79, 70))
            points = [occ.addPoint(side * x, y - 2.5, z) for x, z in corners]
            sides = [occ.addLine(points[i - 1], points[i]) for i in range(3)]
            outline = occ.addPlaneSurface([occ.addCurveLoop(sides)])
            added += [tag for dim, tag in occ.extrude([(2, outline)], 0, 5, 0) if dim == 3]
        for x in (-88, 0, 88):
            added.append(occ.addCylinder(x, side * 62, 5, 0, 0, 11, 9))
            removed.append(occ.addCylinder(x, side * 62, -1, 0, 0, 20, 4.5))
    removed += [occ.addBox(x, y, 4, 28, 32, 5) for x in (-68, -32, 4, 40) for y in (-36, 4)]
    whole = _fused(occ, occ.addBox(-105, -75, 0, 210, 150, 12), added)
    occ.cut(whole, [(3, each) for each in removed])
    occ.synchronize()
    gmsh.write(path)


def pulley(path: str) -> None:
    """A hub with a keyway, a web with holes and ribs, and a toothed rim; the web has fillets."""
    import gmsh

    occ = gmsh.model.occ
    rim = occ.cut(*([(3, occ.addCylinder(0, 0, -15, 0, 0, 30, r))] for r in (90, 78)))[0][0][1]
    web, hub = occ.addCylinder(0, 0, -4, 0, 0, 8, 80), occ.addCylinder(0, 0, -22, 0, 0, 44, 26)
    [(_, wheel)] = _fused(occ, rim, [web, hub])
    occ.synchronize()
    box = (-79, -79, -4.1, 79, 79, 4.1)
    rings = [tag for _, tag in gmsh.model.getEntitiesInBoundingBox(*box, dim=1)]
    whole = occ.fillet([wheel], [tag for tag in rings if occ.getMass(1, tag) > 100], [3])

    def round_the_axis(solid: int, count: int) -> list[tuple[int, int]]:
        copies = [occ.copy([(3, solid)])[0] for _ in range(count)]
        for number, copy in enumerate(copies):
            occ.rotate([copy], 0, 0, 0, 0, 0, 1, 2 * math.pi * (number + 0.25) / count)
        occ.remove([(3, solid)], recursive=True)
        return copies

    whole = occ.fuse(whole, round_the_axis(occ.addBox(20, -2.5, 0, 62, 5, 11), 6))[0]
    removed = round_the_axis(occ.addCylinder(45, 26, -20, 0, 0, 40, 11), 6)
    removed += round_the_axis(occ.addBox(85.5, -3, -20, 10, 6, 40), 36)
    removed += [
        (3, occ.addCylinder(0, 0, -30, 0, 0, 60, 15)),
        (3, occ.addBox(-4, 0, -30, 8, 18.3, 60)),
    ]
    occ.cut(whole, removed)
    occ.synchronize()
    gmsh.write(path)


def drilled_pulley(path: str) -> None:
    """The pulley with 48 holes along its rim, which bring it above 250 faces."""
    import gmsh

    pulley(path)
    occ, angles = gmsh.model.occ, [2 * math.pi * k / 48 for k in range(48)]
    holes = [occ.addCylinder(82 * math.cos(a), 82 * math.sin(a), -16, 0, 0, 32, 2) for a in angles]
    wheel = [each for each in occ.getEntities(3) if each[1] not in holes]
    occ.cut(wheel, [(3, hole) for hole in holes])
    occ.synchronize()
    gmsh.write(path)
