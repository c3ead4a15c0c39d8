"""The same rotor models by the axisymmetric method, as a check on the solid ones."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from cases.context import Context
from cases.part.loading import LoadState
from cases.results.records import Table
from cases.structures.ball_valve.rotor import RotorStudy
from cases.structures.ball_valve.side_study import fillet_peak, side_study
from postproc.digits import percent


def method_peaks(study: RotorStudy, context: Context) -> Iterator[tuple[str, str, float, float]]:
    """Model, load, and the peak stress by the solid and by the axisymmetric method."""
    case = study.rater.case
    for rotor in study.models.values():
        if rotor.chapter.parts[0].meshes[-1].method != "solid" or rotor.survey:
            continue
        other = side_study(case, rotor.model.tables, context)
        steps = rotor.model.factors(rotor.notch.resultants)
        torque = np.append(np.zeros(steps.shape[1] - 1), np.abs(steps[:, -1]).max())
        for load, factors in (("standstill", steps[0]), ("largest torque alone", torque)):
            if factors.any():
                state = LoadState(load, factors)
                yield rotor.label, load, fillet_peak(rotor.solved, state), fillet_peak(other, state)


def agreement_table(peaks: list[tuple[str, str, float, float]]) -> Table:
    return Table(
        title="Solid against axisymmetric method",
        columns=("Journal", "Load", "Solid (MPa)", "Axisymmetric (MPa)", "Difference"),
        rows=tuple((*row, percent(row[2] / row[3] - 1, signed=True)) for row in peaks),
        note="Largest principal stress in the fillet. Each method refines its own mesh.",
    )
