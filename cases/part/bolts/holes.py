"""The holes that each [[bolt]] fills."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from cases.casefile.schema.bolt import Bolt
from cases.casefile.schema.part import PartCase
from cases.context import blaming
from cases.errors import InputError
from cases.part.selecting import select
from geometry.holes import Hole, find_holes
from geometry.mesh import Mesh
from geometry.wording import place
from handcalc.threads import MetricBolt, metric_bolt


def bolt_of(table: Bolt) -> MetricBolt:
    bolt = metric_bolt(table.size, table.grade)
    return replace(bolt, head_diameter=table.head_diameter or bolt.head_diameter)


def bolted_holes(case: PartCase, mesh: Mesh) -> list[list[Hole]]:
    """For each table, in the order of their coordinates."""
    found: list[list[Hole]] = []
    owner: dict[int, int] = {}
    for number, table in enumerate(case.bolt, 1):
        user, bolt = f"bolt {number}", bolt_of(table)
        on = select(mesh, table.on, user)
        with blaming(user):
            holes = find_holes(mesh, on, bolt.diameter, bolt.head_diameter)
        for hole in holes:
            if owner.setdefault(min(hole.faces), number) != number:
                raise InputError(
                    f"{user}, on: the hole at {place(hole.ends[0].centre)} has a bolt of table "
                    f"{owner[min(hole.faces)]} already. Pick holes with `near`, or by number."
                )
        found.append(sorted(holes, key=lambda hole: np.round(hole.ends[0].centre, 2).tolist()))
    return found
