"""The stresses of a part on one mesh, which can be read and rated without a full assessment."""

from __future__ import annotations

from dataclasses import dataclass, replace

from cases.casefile.schema.part import PartCase
from cases.part.assessor import Assessor, Rating, Reserve
from cases.part.fe_result import FeResult
from cases.part.loading import Loading, LoadState
from cases.part.setup import Setup, set_up
from cases.part.sources import loading_of
from geometry.mesh import Floats, Mesh, Selection
from geometry.model import Model
from postproc.tensors import principal_values


@dataclass(frozen=True, eq=False)
class SolvedMesh:
    model: Model | None
    """None for stresses from a result file."""
    setup: Setup
    loading: Loading
    fe: FeResult
    """The last and finest mesh."""

    @property
    def mesh(self) -> Mesh:
        return self.fe.mesh

    def stress(self, on: Selection, state: LoadState) -> Floats:
        """(nodes, 6): the stress at each surface node of the selection."""
        stresses = self.fe.stresses
        return state.factors @ stresses.stress[stresses.surface.nodes_of(self.mesh, on)]

    def rate(
        self,
        case: PartCase,
        on: Selection,
        peak_in: LoadState | None = None,
        reserve: Reserve | None = None,
    ) -> Rating:
        """One face, or its most stretched node in `peak_in`, under other steps or FKM settings.

        `reserve` is that of a like part under the steps of `case`; by default, its own.
        """
        nodes = self.fe.stresses.surface.nodes_of(self.mesh, on)
        if peak_in:
            nodes = nodes[[principal_values(self.stress(on, peak_in))[:, 0].argmax()]]
        assessor = self.assessor_for(case)
        if assessor.setup.states != self.setup.states:
            raise ValueError("with contact, only solved states can be rated; reassess the part")
        assessor = replace(assessor, reserve=reserve or self._reserve(assessor.loading))
        return assessor.rating(self.fe.stresses, nodes)

    def assessor_for(self, case: PartCase) -> Assessor:
        loading = loading_of(case, self.setup.states)
        return Assessor(case, set_up(case, self.model, self._first_mesh, loading.solved), loading)

    @property
    def _first_mesh(self) -> Mesh:
        return self.mesh

    def _reserve(self, loading: Loading) -> Reserve | None:
        return None
