"""Whole runs beside those of another release, from an empty cache and with the report.

    python benchmarks/beside.py --beside FOLDER [--samples FOLDER] [CASE]...

FOLDER holds the other release's source. A CASE is a built-in, a case file, or `pair`: two runs
side by side against one, of `weir-drive` or as pair=FILE. Where the other release does not know a
case's keys, write NEW=OLD with the nearest case that it accepts. `--samples` adds
the CAD files of tests/validation/samples.py.
"""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from solving.measure import Run, compile_bytecode, measure

from cases.catalogue import STRUCTURES

OURS = Path(__file__).resolve().parents[1]
THREADS = 2

sys.path.append(str(OURS))

from tests.validation.samples import CAD, sample_case  # noqa: E402


def timed(source: Path, case: str) -> tuple[Run, dict[str, Any]]:
    """The run and its result.json."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        command = [sys.executable, "-m", "notchwise", "run", case, "-o", "out"]
        settings = {"PYTHONPATH": str(source), "NOTCHWISE_CACHE": str(folder / "cache")}
        run = measure(command, folder, THREADS, **settings)
        return run, json.loads((folder / "out" / "result.json").read_bytes())


def compare(other: Path, ours: str, theirs: str) -> None:
    runs = [
        timed(source, case if case in STRUCTURES else str(Path(case).resolve()))
        for source, case in ((other, theirs), (OURS, ours))
    ]
    shown = (f"{run.seconds:6.1f} s {run.gigabytes:5.2f} GB {of['verdict']:10}" for run, of in runs)
    ratio = runs[0][0].seconds / runs[1][0].seconds
    print(f"{Path(ours).stem:28} {' | '.join(shown)} {ratio:5.1f} times as fast", flush=True)


def pair(case: str) -> None:
    alone = timed(OURS, case)[0].seconds
    with ThreadPoolExecutor(2) as pool:
        both = max(run.seconds for run, _ in pool.map(timed, [OURS] * 2, [case] * 2))
    print(
        f"two of {Path(case).stem} side by side take {both / alone:.1f} times as long as one",
        flush=True,
    )


def as_toml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {as_toml(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    return json.dumps(value)


def write_case(case: dict[str, Any], file: Path) -> Path:
    lines = (f"{key} = {as_toml(value)}\n" for key, value in ({"format": 1} | case).items())
    file.write_text("".join(lines), encoding="utf-8")
    return file


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--beside", type=Path, required=True)
    parser.add_argument("--samples", type=Path)
    parser.add_argument("cases", nargs="*")
    given = parser.parse_args()
    for source in (OURS, given.beside):
        compile_bytecode(source)
    print(f"{'':28} {'the other release':28} | this one")
    for case in given.cases:
        ours, _, theirs = case.partition("=")
        if ours == "pair":
            pair(str(Path(theirs).resolve()) if theirs else "weir-drive")
        else:
            compare(given.beside.resolve(), ours, theirs or ours)
    for name in CAD if given.samples else ():
        with tempfile.TemporaryDirectory() as scratch:
            case = sample_case(given.samples.resolve() / name)
            file = write_case(case, Path(scratch, name).with_suffix(".toml"))
            compare(given.beside.resolve(), str(file), str(file))


if __name__ == "__main__":
    main()
