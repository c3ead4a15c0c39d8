"""A stand-in for the FE analysis, with which the built-in structures run in a moment."""

from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import numpy as np

import notchwise
from cases.context import Context
from cases.part.assessor import Rating
from cases.part.buckling.chapter import Stability
from cases.part.loading import LoadState
from cases.results.chapter import Chapter
from cases.results.records import Section
from cases.results.service import ageing_of
from cases.results.working import compare
from cases.run import run_case
from cases.store import Store

SOLVERS = (
    "structures.ball_valve.side_study", "structures.ball_valve.rotor", "kinds.vessel.hoop",
    "structures.bascule_bridge.analysis", "structures.riveted_vessel.peaks",
    "structures.weir_drive.analysis", "structures.weir_drive.load_split",
)  # fmt: skip
REPORTERS = (
    "ball_valve.rotor", "bascule_bridge.analysis", "riveted_vessel.peaks", "weir_drive.analysis",
)  # fmt: skip
POINTS = ("fillet", "hole", "span", "knuckle", "bore")


class OtherModel(Exception):
    """The FE analysis was handed another part case than expected."""


class Recorder:
    """Keeps the part cases, and answers each with the same passing part."""

    def __init__(self, monkeypatch):
        self.cases, self.expected = [], None
        for module in SOLVERS:
            monkeypatch.setattr(f"cases.{module}.solve_part", self._solve)
        patches = {f"{module}.part_chapter": _chapter for module in REPORTERS}
        # What reads the stress field gets fixed figures.
        patches |= {
            "bascule_bridge.findings.standing_comparisons": lambda *_: [],
            "bascule_bridge.findings.pad_chapter": lambda *_: Chapter.of(Section(title="Pads")),
            "weir_drive.findings._hoop_stress": lambda *_: 600.0,
            "weir_drive.load_split._strip_shares": lambda *_: (0.5, 0.2),
            "weir_drive.load_split._strip_movement": lambda *_: np.eye(4, 2) * 1e-6,
        }
        patches["ball_valve.rotor.reassess"] = lambda _solved, case, **_: self._solve(case)
        for module in ("rotor", "side_study"):
            patches[f"ball_valve.{module}.solve_first_mesh"] = self._solve
        patches["ball_valve.rotor.check_buckling"] = lambda _: Stability(Chapter())
        patches["bascule_bridge.girder._SWEEP"] = 3  # The search for the worst position is slow.
        for name, stand_in in patches.items():
            monkeypatch.setattr(f"cases.structures.{name}", stand_in)

    def run(self, loaded, expected=None):
        """The summary, or None as soon as a part case differs from `expected`."""
        self.cases, self.expected = [], expected
        with suppress(OtherModel):
            return run_case(loaded, Context(store=Store(None), keep_fields=False)).summary

    def _record(self, case):
        self.cases.append(case)
        if self.expected and self.expected[len(self.cases) - 1 :][:1] != [case]:
            raise OtherModel

    def _solve(self, case, _context=None, **_):
        self._record(case)
        return SimpleNamespace(
            name=case.part.name,
            case=case,
            points=_stored_part().points,
            mesh=SimpleNamespace(groups={"fillet": None}),
            loading=SimpleNamespace(
                listed_states=[LoadState("design", np.ones(1))], state_with=LoadState
            ),
            reserve_under=lambda _: None,
            cut=lambda *_: SimpleNamespace(membrane_stress=lambda _state: 1.0),
            stress=lambda _on, state: np.eye(1, 6) * 50 * np.abs(state.factors).sum(),
            rate=lambda other, *_: self._record(other) or Rating(0.5, 0.6, 1e6),
        )


def _chapter(solved, decisive=True, **_):
    part = replace(_stored_part(), name=solved.name, decisive=decisive)
    crown = compare("Membrane stress in the crown", 70.0, 71.0, "MPa", "nominal stress")
    return Chapter(parts=(part,), comparisons=(crown,), ageing=(ageing_of(part),) * decisive)


@cache
def _stored_part():
    [part] = notchwise.load_result(Path(__file__).parents[1] / "format_1" / "result").parts
    point = part.points[0]
    step = replace(point.steps[0], name="design", mises=700.0)
    points = tuple(replace(point, name=name, steps=(step,), status="converged") for name in POINTS)
    meshes = (replace(part.meshes[-1], method="axisymmetric"),)
    return replace(
        part, points=points, governing_point="hole", verdict="pass", reasons=(), meshes=meshes
    )
