"""Contact against its references, and against CalculiX's contact on the exported deck.

python benchmarks/contact.py [references] [lug] [flush] [rotor] [cycle]

`lug`, `flush` and `rotor` solve one state on one mesh, here and in CalculiX, on one thread
each. The times are CPU seconds from the mesh to the displacements.
"""

from __future__ import annotations

import os
import resource
import sys
import tempfile
from pathlib import Path
from typing import Any

os.environ["OMP_NUM_THREADS"] = "1"
sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import numpy as np

from cases.casefile.derived import part_case
from cases.casefile.schema.part import PartCase
from cases.context import Context
from cases.loader import load_case
from cases.part.solving import solve_part
from cases.store import Store
from cases.structures.ball_valve.loads import NotchLoads, build_cycles
from cases.structures.ball_valve.models import (
    BearingModel,
    ContactBearing,
    FreeBearing,
    HeldBearing,
    rotor_case,
)
from cases.structures.ball_valve.schema import BallValveCase, Tilt
from postproc.tensors import mises, principal_values
from solver.solve import solve
from tests.geometry import parts
from tests.validation import contacts


def references(_: Path) -> None:
    model, _width, peak = contacts.hertz()
    contact = solve(model).contact
    assert contact
    found = contact.zones[0].pressure.max()
    print(f"Hertz's cylinder: {found:.0f} MPa for {peak:.0f}, {100 * (found / peak - 1):+.1f} %")
    model = contacts.persson()
    rows = zip(contacts.PERSSON.items(), contacts.persson_found(model, solve(model)), strict=True)
    for (ratio, (angle, pressure)), (our_angle, ours) in rows:
        off = f"{our_angle - angle:+.1f}°, {100 * (ours / pressure - 1):+.1f} %"
        print(f"Persson's pin, E′ΔR/Q = {ratio:g}: {off}")


def lug(folder: Path) -> None:
    tables = {
        "part": {"file": str(parts.write_cad(contacts.lug_and_pin, folder / "lug.step"))},
        "support": [{"on": {"x": -120}, "pivot": "xyz"}],
        "contact": [{"on": {"cylinder": 30}, "kind": "sliding"}],
        "load": [{"name": "pull", "on": [{"z": -10}, {"z": 25}], "force": [4e4, 0, 0]}],
    }
    tables |= {"material": {"name": "S355"}, "mesh": {"max_refinements": 0}}
    _beside_calculix("lug", part_case(tables, "lug"), folder)


def flush(folder: Path) -> None:
    """A quarter of the same lug on a pin that does not stand out, so no sharp edge presses."""
    tables = {
        "part": {"file": str(parts.write_cad(contacts.flush_lug, folder / "flush.step"))},
        "material": {"name": "S355"},
        "mesh": {"size_factor": 1.3, "max_refinements": 0},
        "support": [
            {"on": {"x": -120}, "fix": "x"},
            {"on": [{"y": 0}, {"z": 7.5}], "symmetry": True},
        ],
        "contact": [{"on": {"cylinder": 30}, "kind": "sliding"}],
        "load": [{"name": "pull", "on": {"near": [0, 5, 15]}, "force": [1e4, 0, 0]}],
    }
    _beside_calculix("flush", part_case(tables, "flush"), folder)


def _rotors(settings: dict[str, Any]) -> dict[str, PartCase]:
    """The ball valve's own, through the cycle of its high head."""
    valve = load_case("ball-valve", settings).case
    assert isinstance(valve, BallValveCase) and valve.bearing.clearance is not None
    notch, stiffness = (
        NotchLoads(build_cycles(valve)[0], "drive-side"),
        valve.bearing.bush_stiffness,
    )
    models: dict[Tilt, BearingModel] = {
        "free": FreeBearing.carrying([notch]),
        "held": HeldBearing(stiffness),
        "contact": ContactBearing(stiffness, valve.bearing.clearance),
    }
    return {tilt: rotor_case(valve, tilt, model, notch) for tilt, model in models.items()}


def rotor(folder: Path) -> None:
    """At standstill."""
    case = _rotors({"mesh.max_refinements": 0, "mesh.size_factor": 1.3})["contact"]
    _beside_calculix(
        "rotor", case.model_copy(update={"step": case.step[:1], "fatigue": None}), folder
    )


def cycle(_: Path) -> None:
    """Each model is refined and assessed. The first run only loads the libraries."""
    cases, seconds = _rotors({}), {}
    for tilt in ("held", *cases):
        start = _cpu()
        solve_part(cases[tilt], Context(store=Store(None)), elastic=True)
        seconds[tilt] = _cpu() - start
    free, held = (seconds["contact"] / seconds[tilt] for tilt in ("free", "held"))
    print(
        f"{len(cases['contact'].step)} steps in the bush take {free:.1f} linear runs of the free "
        f"rotor, or {held:.1f} of that on springs"
    )


def _beside_calculix(name: str, case: PartCase, folder: Path) -> None:
    solved = solve_part(case, Context(store=Store(None)), elastic=True)
    solved.write_deck(deck := folder / f"{name}.inp")
    start = _cpu()
    solve(solved.problem, method="solid")
    between = _cpu()
    theirs = contacts.run_calculix(deck)
    ratio = (_cpu() - between) / (between - start)
    print(f"{name}, {solved.mesh.unknowns:,} unknowns: CalculiX takes {ratio:.1f} times as long")
    ours = solved.fe.displacement
    for label, measure in (("von Mises", mises), ("σ1", lambda s: principal_values(s)[..., 0])):
        peaks = [contacts.peak_stresses(solved.problem, u, measure)[0] for u in (ours, theirs)]
        for body, (own, other) in enumerate(np.column_stack(peaks), 1):
            off = f"{100 * (own / other - 1):+.1f} %"
            print(f"  {label} in body {body}: {own:.1f} MPa for its {other:.1f}, {off}")


def _cpu() -> float:
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


if __name__ == "__main__":
    studies = {study.__name__: study for study in (references, lug, flush, rotor, cycle)}
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or studies:
            studies[name](Path(scratch))
