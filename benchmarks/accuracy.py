"""Reference values beside ours, with the error that we estimate.

python benchmarks/accuracy.py [axisymmetric] [solid] [step] [nafems]
"""

from __future__ import annotations

import os
import sys
import tempfile
import time
from pathlib import Path

import notchwise
from cases.results.part import Point
from geometry.shapes import ShaftShoulder

sys.path.append(str(Path(__file__).parents[1]))

from tests.validation import nafems, shoulders


def show(name: str, reference: float, ours: float, point: Point, remark: str = "") -> None:
    deviation, estimate = 100 * (ours / reference - 1), 100 * (point.mesh_error or 0)
    print(
        f"{name:42} {reference:7.4g} {ours:8.4g} {deviation:+6.2f} % {estimate:5.2f} % "
        f"{point.status} {remark}",
        flush=True,
    )


def shoulder_table(method: str, folder: Path) -> None:
    """The first load of each geometry meshes and solves all three; the others reuse that."""
    for size, expected in shoulders.KT.items():
        options: dict[str, object] = {"method": method}
        if method == "step":
            if size[0] != 50:  # The finer fillets take many minutes from STEP.
                continue
            ShaftShoulder(**shoulders.shoulder(*size)).write_step(folder / "shoulder.step")
            options = {"file": folder / "shoulder.step"}
        for load, reference in zip(shoulders.LOADS, expected, strict=True):
            start = time.perf_counter()
            ours, part, point = shoulders.peak(shoulders.shoulder_case(*size, load, **options))
            remark = f"{part.unknowns:8,} unknowns {time.perf_counter() - start:6.2f} s"
            show(f"{method} {'/'.join(map(str, size))} {load}", reference, ours, point, remark)


def main(chosen: list[str]) -> None:
    print(f"{'':40} reference     ours deviation estimate")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["NOTCHWISE_CACHE"] = scratch
        for method in ("axisymmetric", "solid", "step"):
            if method in chosen:
                shoulder_table(method, Path(scratch))
        if "nafems" in chosen:
            for name, case, target in (
                ("NAFEMS LE1", nafems.le1_case, nafems.LE1_TARGET),
                ("NAFEMS LE10", nafems.le10_case, nafems.LE10_TARGET),
            ):
                point = notchwise.run(case(Path(scratch))).parts[0].point("D")
                show(name, target, point.steps[0].stress[1], point)


if __name__ == "__main__":
    main(sys.argv[1:] or ["axisymmetric", "solid", "step", "nafems"])
