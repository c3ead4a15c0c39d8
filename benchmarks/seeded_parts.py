"""The governing stress of seeded CAD parts and its stated error, beside a much finer run.

    python benchmarks/seeded_parts.py [--keep FOLDER] [SEED]...

The finer run is our own. It starts from a finer first mesh and has a quarter of the tolerance.
It takes most of the time, so FOLDER keeps its results for the next run.
"""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
import time
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))

from tests.validation.seeded_parts import FINER, governing, seeded_case


def finer_run(case: dict, kept: Path) -> list[float]:
    """The governing stress in MPa, and its own error."""
    if not kept.exists():
        kept.write_text(json.dumps(governing(case | {"mesh": FINER})[:2]), encoding="utf-8")
    return list(json.loads(kept.read_bytes()))


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--keep", type=Path)
    parser.add_argument("seeds", type=int, nargs="*", default=range(30))
    given = parser.parse_args()
    print("seed kind                    MPa    finer deviation  stated  (finer)  meshes unknowns")
    missed = []
    for seed in given.seeds:
        with tempfile.TemporaryDirectory() as folder:
            kind, case = seeded_case(seed, Path(folder))
            start = time.perf_counter()
            ours, error, part = governing(case)
            seconds = time.perf_counter() - start
            finer, own_error = finer_run(case, Path(given.keep or folder, f"{seed}.json"))
        deviation = ours / finer - 1
        if abs(deviation) > error:
            missed.append(seed)
        print(
            f"{seed:4} {kind:18} {ours:8.3f} {finer:8.3f} {100 * deviation:+7.2f} % "
            f"{100 * error:5.2f} % ({100 * own_error:4.2f} %) {len(part.meshes):5} "
            f"{part.unknowns:9,} {seconds:5.1f} s {'MISSED' if seed in missed else ''}",
            flush=True,
        )
    if missed:
        sys.exit(f"Outside the stated error: seeds {missed}")


if __name__ == "__main__":
    main()
