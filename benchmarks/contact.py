"""Contact against its references, and against CalculiX's contact on the exported deck.

python benchmarks/contact.py [references] [lug] [rotor] [cycle]

`lug` and `rotor` solve one state on one mesh, here and in CalculiX, on one thread each. The times
are CPU seconds from the mesh to the displacements.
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
from cases.context import Context
from cases.part.solving import solve_part
from cases.store import Store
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
    _beside_calculix("lug", tables, folder)


def _journal(**seat: Any) -> dict[str, Any]:
    """Like the ball valve's."""
    shape = {"shape": "shaft-shoulder", "diameter": 400, "shoulder_diameter": 800}
    shape |= {"fillet_radius": 16, "length": 400, "shoulder_length": 600}
    return {
        "part": shape | {"bearing_position": 200, "bearing_length": 300},
        "support": [{"on": "root", "symmetry": True}, {"on": "bearing", **seat}],
        "load": [{"name": "y", "on": "root", "force": [0, 2e6, 0]}],
    }


def rotor(folder: Path) -> None:
    _beside_calculix("rotor", _journal(contact=True, clearance=0.2, stiffness=4000), folder)


def cycle(_: Path) -> None:
    """A whole turn in the bush against a linear run on springs, each refined and assessed."""
    seconds = []
    springs = {"bearing": "held", "stiffness": 2000}
    for seat in (springs, {"contact": True, "clearance": 0.2, "stiffness": 4000}):
        tables: dict[str, Any] = _journal(**seat)
        tables |= {"material": {"name": "S355"}, "fatigue": {"cycles": 1e5}}
        tables["load"].append({"name": "z", "on": "root", "force": [0, 0, 2e6]})
        tables["step"] = [{"name": "turn", "turn": ["y", "z"]}]
        start = _cpu()
        solve_part(part_case(tables, "cycle"), Context(store=Store(None)), elastic=True)
        seconds.append(_cpu() - start)
    print(f"36 states in the bush take {seconds[1] / seconds[0]:.1f} linear runs")


def _beside_calculix(name: str, tables: dict[str, Any], folder: Path) -> None:
    tables |= {"material": {"name": "S355"}, "mesh": {"max_refinements": 0}}
    solved = solve_part(part_case(tables, name), Context(store=Store(None)), elastic=True)
    solved.write_deck(deck := folder / f"{name}.inp")
    start = _cpu()
    ours = solve(solved.problem).displacement
    between = _cpu()
    theirs = contacts.run_calculix(deck)
    ratio = (_cpu() - between) / (between - start)
    print(f"{name}, {solved.mesh.unknowns:,} unknowns: CalculiX takes {ratio:.1f} times as long")
    for label, measure in (("von Mises", mises), ("σ1", lambda s: principal_values(s)[..., 0])):
        peaks = [contacts.peak_stresses(solved.problem, u, measure)[0] for u in (ours, theirs)]
        for body, (own, other) in enumerate(np.column_stack(peaks), 1):
            off = f"{100 * (own / other - 1):+.1f} %"
            print(f"  {label} in body {body}: {own:.1f} MPa for its {other:.1f}, {off}")


def _cpu() -> float:
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


if __name__ == "__main__":
    studies = {study.__name__: study for study in (references, lug, rotor, cycle)}
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or studies:
            studies[name](Path(scratch))
