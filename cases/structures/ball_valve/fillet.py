"""The few numbers that side studies need from the fillet of an FE model."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

import fatigue
from cases.casefile.derived import part_case
from cases.context import Context
from cases.part.assessor import in_surface_axes
from cases.part.solved import SolvedPart
from cases.part.solving import solve_part
from cases.structures.ball_valve.models import FILLET, Tables, shape_table
from cases.structures.ball_valve.schema import BallValveCase
from geometry.mesh import Floats
from postproc import tensors


class Fillet(NamedTuple):
    """Nodes of the fillet, in surface axes."""

    stress: Floats
    """(nodes, loads, 6)."""
    slope: Floats
    converged: bool

    def peak(self, factors: Floats) -> float:
        """The largest principal stress under one set of factors."""
        return float(_tension(factors @ self.stress).max())

    def at(self, nodes: np.ndarray | list[int]) -> Fillet:
        return Fillet(self.stress[nodes], self.slope[nodes], self.converged)

    def most_stretched(self, factors: Floats) -> Fillet:
        return self.at([int(_tension(factors @ self.stress).argmax())])

    def contenders(self, factors: Floats) -> Fillet:
        """The nodes with the most tension, compression and range under these steps."""
        steps = factors @ self.stress
        trace = steps[..., 0] + steps[..., 1]
        measures = (
            trace.max(axis=1),
            -trace.min(axis=1),
            tensors.mises(steps[:, -1]),
            np.ptp(trace[:, :-1], axis=1) * (trace[:, 0] > 0),
            tensors.mises(steps[:, :-1] - steps[:, :1]).max(axis=1),
        )
        return self.at(np.unique([np.argsort(-measure)[:2] for measure in measures]))

    def local(self, case: BallValveCase) -> fatigue.LocalStresses:
        if case.notch.gradient is None:
            return fatigue.LocalStresses(self.stress, slope=self.slope)
        return fatigue.LocalStresses(self.stress, gradient=case.notch.gradient)


def fillet_of(solved: SolvedPart) -> Fillet:
    stresses = solved.fe.stresses
    nodes = stresses.surface.nodes_of(solved.fe.mesh, solved.setup.points[FILLET])
    local = in_surface_axes(
        stresses.stress[nodes], stresses.slope[nodes], stresses.surface.normal[nodes]
    )
    return Fillet(*local, converged=solved.points[0].status == "converged")


def axisymmetric_fillet(
    case: BallValveCase,
    material: fatigue.Material,
    conditions: Tables,
    fillet_radius: float,
    context: Context,
) -> Fillet:
    """Solved on the meridian. Keeps the nodes where each unit load, or its opposite, peaks."""
    name = f"side study, r = {fillet_radius:g} mm"
    data = {
        **conditions,
        "part": {"name": name, **shape_table(case, fillet_radius)},
        # Only its elasticity counts here.
        "material": {
            "name": "S235",
            "youngs_modulus": material.youngs_modulus,
            "poisson_ratio": material.poisson_ratio,
        },
        "mesh": {"method": "axisymmetric", "tolerance": case.mesh.tolerance},
        "step": [{"name": x["name"], "factors": {x["name"]: 1}} for x in conditions["load"]],
        "point": [{"name": FILLET, "on": "fillet"}],
    }

    def solve() -> tuple[Floats, Floats, bool]:
        fillet = fillet_of(solve_part(part_case(data, name), context))
        peaks = [_tension(sign * fillet.stress).argmax(axis=0) for sign in (1, -1)]
        stress, slope, converged = fillet.at(np.unique(peaks))
        return stress, slope, converged

    return Fillet(*context.store.fetch(("fillet peaks", data), solve))


def _tension(stress: Floats) -> Floats:
    """The larger principal stress in the surface."""
    xx, yy, xy = stress[..., 0], stress[..., 1], stress[..., 3]
    return (xx + yy) / 2 + np.hypot((xx - yy) / 2, xy)  # type: ignore[no-any-return]
