"""The governing stress of seeded CAD parts and its stated error, beside a much finer run.

    python benchmarks/seeded_parts.py [FIRST [LAST]]

The finer run is our own. It starts from a finer first mesh and has a quarter of the tolerance.
"""

from __future__ import annotations

import sys
import tempfile
import time
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))

from tests.validation.seeded_parts import FINER, governing, seeded_case


def main(first: int = 0, last: int = 29) -> None:
    print("seed kind                    MPa    finer deviation  stated  (finer)  meshes unknowns")
    missed = []
    for seed in range(first, last + 1):
        with tempfile.TemporaryDirectory() as folder:
            kind, case = seeded_case(seed, Path(folder))
            start = time.perf_counter()
            ours, error, part = governing(case)
            seconds = time.perf_counter() - start
            finer, own_error, _ = governing(case | {"mesh": FINER})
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
    main(*map(int, sys.argv[1:]))
