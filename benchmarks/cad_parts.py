"""CAD parts from first mesh to report, with no mesh settings: each must pass at a light load and
fail at a heavy one.

    python benchmarks/cad_parts.py [--samples FOLDER] [--keep FOLDER] [NAME]...

The housing and the pulley are our own. `--samples` adds the single parts that
tests/validation/samples.py names; they are not part of the project. `--keep` keeps the case files.
A NAME is any piece of a run's name, such as `yoke` or `heavy`.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import large_parts
from beside import OURS, timed, write_case
from solving.measure import compile_bytecode

from geometry.worker import run_isolated
from tests.validation.samples import on_springs, sample_case

Case = dict[str, Any]

HEAVY = 5
"""Times the light load."""

LIGHT = {
    "bracket_onshape_metres.step": 0.6,
    "clamp_bracket_inventor.step": 0.6,
    "shaft_disc_inventor.step": 0.8,
    "yoke_lugs_cobalt_inch.stp": 3.0,
    "nafems_le10.step": 8.0,
    "housing.step": 0.3,
    "pulley.step": 0.14,
}
"""Factors on each case's load, for a utilisation of about a half."""

OWN: dict[str, Case] = {
    "housing.step": {
        "support": on_springs({"z": 0}),
        "load": [
            {
                "name": "force",
                "on": {"cylinder": 32},
                "bearing_force": (8e3, 0, 2e4),
                "also": [{"on": {"cylinder": 24}, "bearing_force": (-8e3, 0, -2e4)}],
            }
        ],
    },
    "pulley.step": {
        "support": on_springs({"cylinder": 30}),
        "load": [{"name": "force", "on": {"cylinder": 180}, "moment": (3e5, 0, 5e5)}],
    },
}


def cases(folder: Path, samples: Path | None) -> Iterator[tuple[str, Case]]:
    for name in LIGHT:
        if name in OWN:
            run_isolated(getattr(large_parts, Path(name).stem), str(folder / name))
            material = {"name": "S355", "roughness": 25}
            yield name, {"part": {"file": name}, "material": material} | OWN[name]
        elif samples:
            case = sample_case(samples.resolve() / name)
            # The edge of a clamp has no finite stress, so a user is told to take springs.
            yield name, case | {"support": on_springs(case["support"][0]["on"])}


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--samples", type=Path)
    parser.add_argument("--keep", type=Path)
    parser.add_argument("names", nargs="*", default=[""])
    given, wrong = parser.parse_args(), []
    compile_bytecode(OURS)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(given.keep or scratch).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        for name, case in cases(folder, given.samples):
            for load, factor, expected in (("light", 1, "pass"), ("heavy", HEAVY, "fail")):
                case["part"]["edge_radius"] = 0.5
                case["block"] = [{"amplitude": {"force": factor * LIGHT[name]}, "count": 1e6}]
                file = write_case(case, folder / f"{Path(name).stem}-{load}.toml")
                if not any(piece in file.stem for piece in given.names):
                    continue
                run, result = timed(OURS, str(file))
                [part] = result["parts"]
                [point] = (p for p in part["points"] if p["name"] == part["governing_point"])
                utilisation = max(point["static_utilisation"], point["fatigue_utilisation"])
                print(
                    f"{file.stem:30} {run.seconds:5.1f} s {run.gigabytes:5.2f} GB, "
                    f"{len(part['meshes'])} meshes up to {part['meshes'][-1]['unknowns']:7,} "
                    f"unknowns, {result['verdict']} at {utilisation:.2f}",
                    flush=True,
                )
                if result["verdict"] != expected:
                    wrong.append(file.stem)
    if wrong:
        sys.exit(f"Not the expected verdict: {', '.join(wrong)}")


if __name__ == "__main__":
    main()
