"""FKM ratings of the rotor's notch: by nominal stresses, and at published points."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

import fatigue
from cases.context import blaming
from cases.part.assessor import Rating
from cases.structures.ball_valve.loads import NotchLoads
from cases.structures.ball_valve.schema import BallValveCase
from geometry.mesh import Floats
from handcalc.notches import Notch, shoulder
from handcalc.sections import round_bar

_POSITIONS = np.radians(np.arange(0, 360, 5))
"""Material points round the notch."""


@dataclass(frozen=True)
class Rater:
    case: BallValveCase
    material: fatigue.Material

    def with_roughness(self, roughness: float) -> Rater:
        material = self.case.material.model_copy(update={"roughness": roughness})
        return replace(self, case=self.case.model_copy(update={"material": material}))

    @property
    def settings(self) -> fatigue.Settings:
        return self.case.fkm_settings(self.case.material.roughness)

    def shoulder(self, radius: float | None = None) -> Notch:
        rotor = self.case.rotor
        with blaming("rotor"):
            return shoulder(
                rotor.journal_diameter, rotor.body_diameter, radius or rotor.fillet_radius
            )

    def nominal(self, notch: NotchLoads, radius: float | None = None) -> Rating:
        with blaming("assessment"):
            return Rating.of(fatigue.assess_surface(*self._arguments(notch, radius)))

    def nominal_chain(self, notch: NotchLoads) -> fatigue.PointResult:
        """At the most utilised point round the notch."""
        arguments = self._arguments(notch, None)
        with blaming("assessment"):
            found = fatigue.assess_surface(*arguments).fatigue
            assert found
            return fatigue.assess_point(*arguments, node=int(found.utilisation.argmax()))

    def published(
        self, closed: Sequence[float], opening: Sequence[float], cycles: float
    ) -> fatigue.ComponentResult:
        """The first principal stress alone, with the publication's support number and K_p."""
        assert self.case.published
        stress = np.zeros((1, 2, 6))
        stress[0, :, :2] = closed, opening
        overrides = {
            **self.settings.overrides,
            "support_number": self.case.published.support_number,
        }
        journal = round_bar(self.case.rotor.journal_diameter)
        notch = self.case.notch.plastic_notch_factor or journal.plastic_bending_factor
        with blaming("published"):
            found = fatigue.assess_point(
                fatigue.LocalStresses(stress),
                self.material,
                replace(self.settings, overrides=overrides, plastic_notch_factor=notch),
                [fatigue.Duty("start-stop", np.eye(2), cycles)],
            ).fatigue
        assert found
        return found.components[0]

    def _arguments(
        self, notch: NotchLoads, radius: float | None
    ) -> tuple[
        fatigue.NominalStresses, fatigue.Material, fatigue.Settings, list[fatigue.Duty], Floats
    ]:
        """The surge, which is the last step, counts statically alone."""
        cycles, steps = self.case.service.required_cycles, notch.resultants
        duty = fatigue.Duty("start-stop", steps[:-1], cycles, notch.step_names[:-1])
        return self._nominal_stresses(radius), self.material, self.settings, [duty], steps

    def _nominal_stresses(self, radius: float | None) -> fatigue.NominalStresses:
        """Per unit of `NotchLoads.resultants`."""
        journal, notch = round_bar(self.case.rotor.journal_diameter), self.shoulder(radius)
        bending, torsion = map(fatigue.LOAD_TYPES.index, ("bending", "torsion"))
        stress = np.zeros((len(_POSITIONS), 3, 4))
        around = np.column_stack([np.cos(_POSITIONS), np.sin(_POSITIONS)])
        stress[:, :2, bending] = -around * self.case.rotor.lever / journal.modulus
        stress[:, 2, torsion] = 1 / journal.torsion_modulus
        types = {load: notch[load] for load in ("bending", "torsion")}
        return fatigue.NominalStresses(
            stress,
            stress_concentration={load: each.kt for load, each in types.items()},
            notch_gradient={load: each.gradient for load, each in types.items()},
            section_gradient={load: each.section_gradient for load, each in types.items()},
            plastic_notch_factor={
                "bending": journal.plastic_bending_factor,
                "torsion": journal.plastic_torsion_factor,
            },
        )
