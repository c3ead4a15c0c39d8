"""A welded frame with 20 seams, from an empty cache and with its report.

    python benchmarks/welds.py [--keep FOLDER]

It must take under 2 minutes and 4 GB on two cores.
"""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
from pathlib import Path

from beside import OURS, THREADS, as_toml
from solving.measure import measure

from tests.validation.welded_parts import frame


def run(folder: Path) -> None:
    case = frame(folder / "frame.step")
    lines = (f"{key} = {as_toml(value)}" for key, value in case.items())
    (folder / "frame.toml").write_text("\n".join(lines), encoding="utf-8")
    command = [sys.executable, "-m", "notchwise", "run", "frame.toml", "-o", "out"]
    settings = {"PYTHONPATH": str(OURS), "NOTCHWISE_CACHE": str(folder / "cache")}
    measured = measure(command, folder, THREADS, **settings)
    result = json.loads((folder / "out" / "result.json").read_bytes())
    [part] = result["parts"]
    for weld in part["welds"]:
        print(
            f"{weld['name']:18} {weld['hot_spot_range']:6.1f} MPa  toe "
            f"{weld['toe_utilisation']:.2f}  root {weld['root_utilisation']:.2f}  "
            f"error {weld['mesh_error']:.1%}"
        )
    unknowns = ", ".join(f"{mesh['unknowns']:,}" for mesh in part["meshes"])
    print(f"{result['verdict']}: {measured.seconds:.0f} s, {measured.gigabytes:.2f} GB; {unknowns}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="an empty folder for the case and its report")
    with tempfile.TemporaryDirectory() as scratch:
        run((parser.parse_args().keep or Path(scratch)).resolve())


if __name__ == "__main__":
    main()
