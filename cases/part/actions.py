"""From the [[load]] tables of a part case to the solver's loads."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from cases.casefile.schema import conditions
from cases.casefile.schema.selectors import On
from cases.errors import InputError
from geometry.measures import unit
from geometry.mesh import Selection
from solver import problem

STANDARD_GRAVITY = 9806.65
"""mm/s²."""

_TONNES_PER_MM3 = 1e-12
"""Of 1 kg/m³."""


def build_loads(
    tables: Sequence[conditions.Load], select: Callable[[On, str], Selection]
) -> tuple[tuple[problem.Load, ...], tuple[problem.Fixed, ...]]:
    """The loads, and the supports that hold what their displacements move.

    Displacements on one selection share one support, so that they add up.
    """
    loads, held = [], dict[Selection, dict[str, str]]()
    for table in (table for table in tables if table.actions):
        actions: list[problem.Action] = []
        for action in table.actions:
            actions += _everywhere(action)
            if action.on is None:
                continue
            on = select(action.on, f'load "{table.name}"')
            actions += _on_faces(action, on)
            if liquid := action.hydrostatic:
                up = liquid.up or _against_gravity(tables, table.name)
                weight = liquid.density * _TONNES_PER_MM3 * STANDARD_GRAVITY
                actions.append(problem.Hydrostatic(on, liquid.level, up, weight))
            if action.displacement:
                axes = held.setdefault(on, {})
                axes[table.name] = axes.get(table.name, "") + "".join(
                    action.displacement.given(*"xyz")
                )
        loads.append(problem.Load(table.name, tuple(actions)))
    supports = (
        problem.Fixed(" and ".join(axes), on, "".join(sorted({*"".join(axes.values())})), True)
        for on, axes in held.items()
    )
    return tuple(loads), tuple(supports)


def _everywhere(action: conditions.Action) -> Iterator[problem.BodyForce]:
    if action.gravity is not None:
        yield problem.Gravity(action.gravity)
    if rotation := action.rotation:
        yield problem.Rotation(rotation.speed * math.pi / 30, rotation.axis, rotation.through)


def _on_faces(action: conditions.Action, on: Selection) -> Iterator[problem.Action]:
    if action.force or action.moment:
        force, moment = action.force or problem.ZERO, action.moment or problem.ZERO
        yield problem.Resultant(on, force, moment, action.at)
    if action.pressure is not None:
        yield problem.Pressure(on, action.pressure)
    if action.bearing_force:
        yield problem.BearingPressure(on, action.bearing_force)
    if moved := action.displacement:
        yield problem.Displacement(on, (moved.x or 0.0, moved.y or 0.0, moved.z or 0.0))


def _against_gravity(tables: Sequence[conditions.Load], name: str) -> problem.Vector:
    """What is up, by the gravity of the case; z if it has none."""
    given = [each.gravity for table in tables for each in table.actions if each.gravity]
    ups = [-unit(np.array(gravity)) for gravity in given if any(gravity)]
    if not ups:
        return 0.0, 0.0, 1.0
    if not np.allclose(ups, ups[0]):
        raise InputError(
            f'load "{name}", hydrostatic.up is missing: the case has gravity in several '
            'directions. Add it, such as up = "z".'
        )
    x, y, z = (ups[0] + 0.0).tolist()
    return x, y, z
