"""The stresses of a result file as the loads and steps of a case."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from cases.casefile.schema.geometry import FilePart
from cases.casefile.schema.part import PartCase
from cases.casefile.units.conversion import ratio
from cases.context import blaming
from cases.errors import InputError
from cases.part.fe_result import FeResult
from geometry.files import read_results
from geometry.files.raw import State
from geometry.files.solid_cells import LINEAR_ELEMENTS
from geometry.mesh import Floats, Mesh
from geometry.wording import listing
from postproc.plausibility import better_order, share_of_elastic_stress
from postproc.recovery import from_nodal_stress
from postproc.tensors import COMPONENTS
from solver.problem import Problem

if TYPE_CHECKING:
    from geometry.files.result_files import Results

_SAME = 1e-3
_ALIKE = 0.1
"""Shares of the peak stress by which two fields differ."""

_LEAST_SHARE, _LEAST_SHARE_IF_LINEAR = 0.8, 0.3
"""Of the stress by Hooke's law. Coarse elastic meshes gave 0.97, and 0.5 with linear elements."""


class GivenStresses:
    """The fields of a result file, one for each load."""

    def __init__(self, case: PartCase) -> None:
        part = case.part
        assert isinstance(part, FilePart) and part.results
        try:
            scale = float(ratio(part.stress_unit or "", "MPa"))
        except ValueError as error:
            raise InputError(f"part.stress_unit: {error}") from None
        fields = {
            load.name: f"step {load.field}" if isinstance(load.field, int) else load.field or ""
            for load in case.load
        }
        with blaming("part.results"):
            results = read_results(part.results, part.unit, fields or None, part.stress_order)
        self.names: tuple[str, ...] = results.names
        self.steps: dict[str, Floats] | None = None
        """With no loads named, each load state of the file is a step of its own."""
        notes: list[str] = []
        doubts = list(_order_doubts(results, part.stress_order or COMPONENTS))
        if not case.load:
            self.names, self.steps = _own_steps(results, cyclic=case.fatigue is not None)
            notes += _step_notes(results, self.steps)
        self._stress: Floats = scale * results.stresses[[*map(results.names.index, self.names)]]
        self._displacements = results.displacements
        if self.steps and case.fatigue and _may_be_one_state(self.names, self._stress):
            doubts.append(
                f"The fields {_quoted(self.names)} differ so little that they may be one load "
                "state written twice, which makes no cycle. Name the states in [[load]] and "
                "[[step]] tables."
            )
        if len(results.materials) > 1 and not case.body:
            doubts.append(
                f"The file has the materials {_quoted(results.materials)}, but all bodies are "
                "assessed with [material]. Add a [[body]] table for each other one, such as "
                f'on = "{results.materials[-1]}".'
            )
        mesh = results.mesh
        self.mesh: Mesh = replace(mesh, notes=(*mesh.notes, *notes), doubts=(*mesh.doubts, *doubts))

    def fe_result(self, problem: Problem) -> FeResult:
        still = np.zeros_like(self.mesh.points)
        displacement = np.array([self._displacements.get(name, still) for name in self.names])
        shares = share_of_elastic_stress(self.mesh, problem.materials, displacement, self._stress)
        linear = LINEAR_ELEMENTS in self.mesh.doubts
        if shares.min() < (_LEAST_SHARE_IF_LINEAR if linear else _LEAST_SHARE):
            doubt = (
                f'The stresses of "{self.names[shares.argmin()]}" are only '
                f"{100 * shares.min():.2g} % of what its displacements cause in the elastic "
                "material. Solve without plasticity and creep, or correct the units or the "
                "material's modulus."
            )
            problem = replace(problem, mesh=replace(self.mesh, doubts=(*self.mesh.doubts, doubt)))
        stresses = from_nodal_stress(self.mesh, self._stress)
        return FeResult(problem, displacement, stresses, lambda: self._stress)


def _quoted(names: tuple[str, ...] | list[str]) -> str:
    return listing((f'"{name}"' for name in names), 6)


def _own_steps(results: Results, cyclic: bool) -> tuple[tuple[str, ...], dict[str, Floats]]:
    """The fields that count, and the steps as factors on them."""
    states = results.states
    names = [name for name in results.names if states[name] is not State.ON_THE_WAY]
    instants = [name for name in names if states[name] is State.TRANSIENT]
    if cyclic and instants and len(results.names) > 1:
        raise InputError(
            f"part.results: {_quoted(instants)} are instants of a transient or incremental "
            "analysis, and do not tell which cycle fatigue.cycles counts. Name the instants that "
            "matter in [[load]] tables, and the cycle in [[step]] tables."
        )
    if _spread(results.stresses[[*map(results.names.index, names)]]) < _SAME:
        names = names[:1]
    steps = dict(zip(names, np.eye(len(names)), strict=True))
    increments = sum(states[name] is State.OFF_THE_WAY for name in names)
    if cyclic and increments and increments == len(names) - 1:
        # A lone step starts from rest, which the file does not hold.
        steps = {"unloaded": np.zeros(len(names)), **steps}
    return tuple(names), steps


def _step_notes(results: Results, steps: dict[str, Floats]) -> Iterator[str]:
    if left_out := [name for name in results.names if name not in steps]:
        yield f"Left out, since they only repeat or lead up to a load state: {_quoted(left_out)}."
    if turning := [name for name in steps if results.states.get(name) is State.OFF_THE_WAY]:
        yield (
            f"The stresses rise and fall within a step, so these count as steps too: "
            f"{_quoted(turning)}. One pass through all steps is one cycle."
        )


def _spread(stresses: Floats) -> float:
    """The largest range of a component between the fields, as a share of the peak."""
    return float(np.ptp(stresses, axis=0).max() / (np.abs(stresses).max() or 1))


def _may_be_one_state(names: tuple[str, ...], stresses: Floats) -> bool:
    """Such as an averaged and a smoothed stress. Names that differ in a number are steps."""
    stems = {"".join(filter(str.isalpha, name)).removesuffix("increment") for name in names}
    return len(stems) > 1 and _spread(stresses) < _ALIKE


def _order_doubts(results: Results, read_as: tuple[str, ...]) -> Iterator[str]:
    for name in results.unlabelled:
        columns = [COMPONENTS.index(component) for component in read_as]
        written = results.stresses[results.names.index(name)][:, columns]
        if order := better_order(results.mesh, written, read_as):
            spelt = ", ".join(f'"{component}"' for component in order)
            yield (
                f'The components of "{name}" seem to be swapped: in the order '
                f"{', '.join(read_as)}, they put traction on faces that another order leaves free. "
                f"Set part.stress_order = [{spelt}] if that is the solver's order, or name the "
                "components in the file."
            )
