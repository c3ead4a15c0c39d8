"""The rules for welds, with the material, the safety factors and the service of one case."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

import fatigue
from cases.casefile.schema.weld import Weld
from cases.context import blaming
from cases.part.assessor import Assessor
from cases.part.welds.seams import Seam
from fatigue.concept import AMPLITUDE_LIMIT
from fatigue.ledger import Ledger
from fatigue.load_path import outer_states
from fatigue.safety import fatigue_safety, static_safety
from fatigue.strength import strength_of
from fatigue.welds import curves, fkm
from fatigue.welds.spectra import Endurance
from fatigue.welds.static import WeldedSteel, welded_steel
from geometry.mesh import Floats

RULES = ("FKM", "IIW", "EN 1993-1-9")

_LARGEST_RANGE = {"IIW": 2.0, "EN 1993-1-9": 1.5}
"""In yield strengths."""


@dataclass(frozen=True, eq=False)
class WeldRules:
    table: Weld
    assessor: Assessor
    steel: WeldedSteel
    """The weakest that the weld joins."""
    static_safety: float
    """j_ges."""
    safety: dict[str, float]
    """In fatigue, by rules: j_D or γ_Mf, with the temperature."""

    @classmethod
    def of(cls, seam: Seam, assessor: Assessor) -> WeldRules:
        settings, found = assessor.case.fkm_settings(None), []
        ledger = Ledger(settings.overrides)
        with blaming(seam.key):
            for body in np.unique(seam.toes.body).tolist():
                material = assessor.setup.materials[body]
                strengths = fatigue.component_strengths(material, settings)
                found.append((welded_steel(material, *strengths), material))
            steel, material = min(found, key=lambda pair: pair[0].yielding)
            strength, safety = strength_of(material, settings, ledger), {}
            for name in RULES if assessor.loading.duties else ():
                basic = fkm.material_safety if name == "FKM" else curves.partial_factor
                tabled = settings.overrides.get("load_factor", 1.0) * basic(settings)
                factor = seam.table.safety_factor or settings.fatigue_factor or tabled
                own = replace(settings, fatigue_factor=factor)
                safety[name] = float(fatigue_safety(replace(strength, settings=own), ledger))
            return cls(seam.table, assessor, steel, float(static_safety(strength, ledger)), safety)

    @cached_property
    def states(self) -> Floats:
        """(states, loads): those in which a static check can be highest."""
        return outer_states(self.assessor.loading.states)

    def ranges(self, stress: Floats) -> Floats:
        """(places, n): the largest range of each of (places, loads, n) stresses."""
        spans = [np.ptp(states @ stress, axis=1) for states in self._cycled]
        return np.max([np.zeros(stress[:, 0].shape), *spans], axis=0)  # type: ignore[no-any-return]

    @cached_property
    def _cycled(self) -> list[Floats]:
        return [outer_states(duty.factors) for duty in self.assessor.loading.duties]

    def endurance(
        self, name: str, stress: Floats, classes: Floats, room: Floats, *, at_root: bool
    ) -> Endurance:
        """By the rules of this name. `room` multiplies the largest stress that they allow."""
        duties, safety, steel = self.assessor.loading.duties, self.safety[name], self.steel
        if name == "FKM":
            cap = room * AMPLITUDE_LIMIT * steel.yielding * steel.weld_factor
            # The sign of a root's mean stress is not known, so it gets no relief.
            residual = "high" if at_root else self.table.residual_stress
            overload = self.assessor.case.fkm_settings(None).overload_case
            return fkm.FkmEndurance(stress, classes, duties, safety, cap, residual, overload)
        kind = curves.IiwEndurance if name == "IIW" else curves.EnEndurance
        return kind(stress, classes, duties, safety, room * _LARGEST_RANGE[name] * steel.yielding)
