"""The state of each face's surface, and of the material inside a body."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import asdict, dataclass, replace

import fatigue

_LAYER = ("surface_treatment_factor", "coating_factor")


@dataclass(frozen=True)
class Finish:
    roughness: float | None
    """Rz in µm; None is a raw skin."""
    surface_treatment_factor: float = 1.0
    coating_factor: float = 1.0
    surface_hardened: bool = False

    def applied_to(self, settings: fatigue.Settings) -> fatigue.Settings:
        return replace(settings, **asdict(self))


def best_of(finishes: Collection[Finish]) -> Finish:
    """For a plane of symmetry, which is no surface: the real faces along its rim must govern."""
    given = [each.roughness for each in finishes if each.roughness]
    return Finish(
        min(given, default=None),
        max(each.surface_treatment_factor for each in finishes),
        max(each.coating_factor for each in finishes),
        all(each.surface_hardened for each in finishes),
    )


def inside(finishes: Collection[Finish], settings: fatigue.Settings) -> fatigue.Settings:
    """No layer reaches inside a body. The roughest of all faces stands in for its defects."""
    roughness = [each.roughness for each in finishes]
    roughest = None if None in roughness else max(filter(None, roughness))
    overrides = {key: value for key, value in settings.overrides.items() if key not in _LAYER}
    return replace(Finish(roughest).applied_to(settings), overrides=overrides)
