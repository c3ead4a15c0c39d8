"""The rotor's fillet on other bearings or with another radius, solved on the meridian."""

from __future__ import annotations

from cases.casefile.derived import part_case
from cases.casefile.schema.part import PartCase
from cases.context import Context
from cases.part.loading import LoadState
from cases.part.solved import SolvedPart
from cases.part.solved_mesh import SolvedMesh
from cases.part.solving import solve_first_mesh, solve_part
from cases.structures.ball_valve.models import FILLET, Tables, shape_table
from cases.structures.ball_valve.schema import BallValveCase
from postproc.tensors import principal_values


def side_study(case: BallValveCase, conditions: Tables, context: Context) -> SolvedPart:
    """Refined for each load of `conditions` alone, so that its meshes serve every head."""
    studied = _side_case(case, conditions, case.rotor.fillet_radius)
    return solve_part(studied, context, elastic=True)


def rough_study(
    case: BallValveCase, conditions: Tables, fillet_radius: float, context: Context
) -> SolvedMesh:
    """On the first mesh alone."""
    return solve_first_mesh(_side_case(case, conditions, fillet_radius), context)


def _side_case(case: BallValveCase, conditions: Tables, fillet_radius: float) -> PartCase:
    name = f"side study, r = {fillet_radius:g} mm"
    data = {
        **conditions,
        "part": {"name": name, **shape_table(case, fillet_radius)},
        "material": case.material,
        "mesh": {
            "method": "axisymmetric",
            "tolerance": case.mesh.tolerance,
            "assembly": case.mesh.assembly,
        },
        "step": [{"name": x["name"], "factors": {x["name"]: 1}} for x in conditions["load"]],
        "point": [{"name": FILLET, "on": FILLET}],
    }
    return part_case(data, name)


def fillet_peak(solved: SolvedMesh, state: LoadState) -> float:
    """The largest principal stress in the fillet, in MPa."""
    return float(principal_values(solved.stress(solved.mesh.groups[FILLET], state))[:, 0].max())
