"""Writes a body of revolution as a STEP file."""

from __future__ import annotations

import math
from pathlib import Path

from geometry.swept.strokes import Loop
from geometry.worker import run_isolated


def write_revolved(outline: Loop, path: str | Path) -> None:
    """Revolve the outline about x and save the solid, in mm."""
    Path(path).write_bytes(run_isolated(_step_text, outline, timeout=60))


def _step_text(outline: Loop) -> bytes:
    import tempfile

    import gmsh

    occ = gmsh.model.occ
    corners = [occ.addPoint(curve.start.real, curve.start.imag, 0) for curve in outline]
    wire = []
    for curve, start, end in zip(outline, corners, corners[1:] + corners[:1], strict=True):
        if curve.turn:
            middle = complex(curve.at(0.5))
            through = occ.addPoint(middle.real, middle.imag, 0)
            wire.append(occ.addCircleArc(start, through, end, center=False))
            occ.remove([(0, through)])
        else:
            wire.append(occ.addLine(start, end))
    section = (2, occ.addPlaneSurface([occ.addCurveLoop(wire)]))
    occ.revolve([section], 0, 0, 0, 1, 0, 0, 2 * math.pi)
    occ.remove([section], recursive=True)
    occ.synchronize()
    # gmsh picks the format by the suffix, and fails without a reason on a path it cannot write.
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "part.step")
        gmsh.write(str(file))
        return file.read_bytes()
