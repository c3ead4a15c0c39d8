"""A solved and assessed part, for whatever is still to be read from its field."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cases.casefile.schema.part import PartCase
from cases.part.assessor import Assessor, SurfaceUtilisation
from cases.part.levels import Level
from cases.part.loading import Loading
from cases.part.refining import Refined
from cases.part.setup import Setup
from cases.results.part import Point
from geometry.mesh import Floats
from geometry.model import Model
from postproc.fields import Fields
from postproc.stress_points import Site


@dataclass(frozen=True, eq=False)
class SolvedPart:
    name: str
    case: PartCase
    model: Model | None
    """None for stresses from a result file."""
    setup: Setup
    loading: Loading
    assessor: Assessor
    level: Level
    """The last and finest mesh."""
    utilisation: SurfaceUtilisation
    points: tuple[Point, ...]
    sites: tuple[Site, ...]
    """One for each point."""
    refined: Refined
    tolerance: float | None
    """None for a mesh that is solved as it is."""
    seconds: dict[str, float]

    def write_deck(self, path: Path) -> bool:
        """For CalculiX. Stresses from a result file have no model to write."""
        from solver.calculix import write_deck

        if self.level.solution:
            write_deck(self.level.problem, self.loading.factors, path, self.loading.names)
        return self.level.solution is not None

    def fields(self) -> Fields:
        """A node on several faces shows the most utilised of them."""
        mesh, stresses, utilisation = self.level.mesh, self.level.stresses, self.utilisation
        node = stresses.surface.node
        priority = utilisation.highest.copy()
        priority[[site.node for site in self.sites if site.node is not None]] = np.inf
        order = np.lexsort((priority, node))
        shown = order[np.append(np.diff(node[order]) > 0, True)]
        stress = self.level.nodal_stress.copy()
        stress[:, node[shown]] = stresses.stress[shown].swapaxes(0, 1)

        def on_mesh(values: Floats) -> Floats:
            spread = np.full(len(mesh.points), np.nan)
            spread[node[shown]] = values[shown]
            return spread

        assessed = {
            "static_utilisation": utilisation.static,
            "fatigue_utilisation": utilisation.fatigue,
            "life_cycles": utilisation.life,
        }
        return Fields(
            points=mesh.points,
            cells=mesh.cells,
            cell_body=mesh.cell_body,
            facets=mesh.facets,
            facet_face=mesh.facet_face,
            loads=self.loading.loads,
            stress=stress,
            displacement=self.level.displacement,
            assessed={key: on_mesh(each) for key, each in assessed.items() if each is not None},
        )
